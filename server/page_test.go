//go:build clients

package server

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

const markup = `<img src=x onerror="document.title='run'"><b>bold</b></td>`

// press clicks a button and waits for what it starts.
func (b *browser) press(selector string) {
	b.eval(fmt.Sprintf("document.querySelector(%q).click()", selector))
	b.await(selector, func() bool { return b.eval(`$("stop").hidden`) == true })
}

func (b *browser) enter(query string) {
	b.eval(`editor.focus(); editor.select()`)
	b.call("Input.insertText", object{"text": query})
}

func TestPage(t *testing.T) {
	db := newDB(t, numbers(250)+fmt.Sprintf(`:s0 :label %q . :s1 :label "Zoë"@de . :s2 :label "2020-01-01"^^<http://www.w3.org/2001/XMLSchema#date> .
		:s0 a :Student . :Student <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Person .`, markup))
	check(t, db.EnableRegime(t.Context(), store.RDFS))
	s := serve(t, db, http.StripPrefix("/rdf", newHandler(t, db, Options{Token: "sesame"})))
	b := newBrowser(t)
	b.visit(s.URL + "/rdf/")

	b.enter("SELECT ?s ?n ?label\nWHERE {\n  ?s <urn:n> ?n\n  OPTIONAL { ?s <urn:label> ?label }\n}\nORDER BY ?n")
	b.press("#run")
	b.want(`document.activeElement.id`, "token")
	b.call("Input.insertText", object{"text": "sesame"})
	b.press("#run")
	b.want(`document.querySelectorAll("td")[2].textContent`, markup)
	b.want(`document.querySelectorAll("img, b").length + " " + document.title`, "0 rdfstore")
	b.screenshot("results")
	b.press("#next")
	b.press("#next")
	b.want(`$("range").textContent + " " + document.querySelector("td").textContent + " " + $("next").disabled`, "201–250 of 250 <urn:s200> true")

	folder := t.TempDir()
	b.call("Browser.setDownloadBehavior", object{"behavior": "allow", "downloadPath": folder})
	b.press("#downloads button")
	b.await("the download", func() bool {
		csv, _ := os.ReadFile(filepath.Join(folder, "result.csv"))
		return strings.Count(string(csv), "\r\n") == 251
	})

	b.press("#analyze")
	b.want(`document.querySelector("#plan .note").textContent.startsWith("250 rows") && !!document.querySelector("#plan li li")`, true)
	b.screenshot("plan")

	b.enter("SELECT *\nWHERE { '👪' ?p oops }")
	b.press("#run")
	b.want(`editor.value.slice(editor.selectionStart, editor.selectionEnd) + " " + $("error").hidden`, "oops false")
	b.screenshot("error")

	b.enter("SELECT ?s ?lable\nWHERE { ?s <urn:label> ?label FILTER(?label > 1) }")
	b.press("#run")
	b.want(`$("warnings").children.length + " " + $("warnings").firstChild.textContent`, "2 Warning: nothing binds ?lable; did you mean ?label?")
	b.screenshot("warnings")

	b.enter("ASK { <urn:s0> a <urn:Person> }")
	for regime, want := range map[string]string{"simple": "false", "rdfs": "true"} {
		b.eval(`$("regime").value = "` + regime + `"`)
		b.press("#run")
		b.want(`document.querySelector("td").textContent`, want)
	}
	b.want(`$("warnings").children.length`, 0.0)
	b.enter("CONSTRUCT WHERE { <urn:s0> <urn:label> ?o }")
	b.press("#run")
	b.want(`document.querySelectorAll("td")[2].textContent`, markup)
	b.enter(endless)
	b.press("#run")
	b.want(`$("range").textContent`, "1–100 of 10,000; a download has the rest")
}

func TestPagesOfOtherOrigins(t *testing.T) {
	other := serve(t, nil, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<p>Another site") }))
	closed := newSite(t, Options{AllowUpdate: true}, ":a :p 1 .")
	open := newSite(t, Options{AllowUpdate: true, AllowOrigins: []string{other.URL}}, ":a :p 1 .")
	b := newBrowser(t)
	read := func(base string) string {
		return fmt.Sprintf(`fetch(%q).then(r => String(r.status), () => "blocked")`, base+queryPath("ASK {}"))
	}
	write := func(base string) {
		b.eval(fmt.Sprintf(`fetch(%q, {method: "POST", mode: "no-cors", body: new URLSearchParams({update: "CLEAR ALL"})})`, base+"/sparql"))
	}
	b.visit(other.URL + "/")
	b.want(read(closed.URL), "blocked")
	b.want(read(open.URL), "200")
	write(closed.URL)
	write(open.URL)

	b.visit(strings.Replace(closed.URL, "127.0.0.1", "rebound.test", 1) + "/healthz")
	b.want(read(""), "403")
	write("")
	closed.wantAsk(":a :p 1", true)
	open.wantAsk(":a :p 1", true)
}
