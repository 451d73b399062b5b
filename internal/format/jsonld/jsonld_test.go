package jsonld

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// collect returns a sink that appends to quads.
func collect(quads *rdf.Dataset) turtle.Sink {
	term := func(key []byte) rdf.Term { return termkey.Term(string(key)) }
	return turtle.SinkFunc(func(s, p, o, g []byte) error {
		*quads = append(*quads, rdf.Quad{Subject: term(s), Predicate: term(p), Object: term(o), Graph: term(g)})
		return nil
	})
}

func parse(text string, o Options) (quads rdf.Dataset, warnings []string, err error) {
	o.OnWarning = func(message string) { warnings = append(warnings, message) }
	err = Parse(context.Background(), strings.NewReader(text), o, collect(&quads))
	return quads, warnings, err
}

func withValue(value string) string {
	return `{"@context": {"@version": 1.1, "@base": "http://b/x%20y/doc"}, "@id": "e:s", "e:p": ` + value + `}`
}

var valueCases = map[string]rdf.Term{
	`9007199254740993`:               rdf.Integer(9007199254740993),
	`123456789012345678901234567890`: rdf.Literal("123456789012345678901234567890", vocab.XSDInteger),
	`-1.50e2`:                        rdf.Integer(-150),
	`0.30000000000000004`:            rdf.Literal("3.0000000000000004E-1", vocab.XSDDouble),
	`1e21`:                           rdf.Literal("1.0E21", vocab.XSDDouble),
	`{"@value": 5, "@type": "` + vocab.XSDDouble + `"}`: rdf.Literal("5.0E0", vocab.XSDDouble),
	`{"@value": "+05", "@type": "e:t%41"}`:              rdf.Literal("+05", "e:t%41"),
	`"100% \ufffd \ud83d\ude00 #"`:                      rdf.String("100% \uFFFD 😀 #"),
	`{"@value": "a", "@language": "en-GB"}`:             rdf.LangString("a", "en-gb"),
	`{"@set": [true]}`:                                  rdf.Boolean(true),
	`{"@id": "café/%C3%A9%7e"}`:                         rdf.IRI("http://b/x%20y/café/%C3%A9%7e"),
	`{"@id": "to/http://a///b"}`:                        rdf.IRI("http://b/x%20y/to/http://a///b"),
	`{"@context": {"@base": "urn:a:b"}, "@id": "#c"}`:   rdf.IRI("urn:a:b#c"),
	`{"@id": "other#"}`:                                 rdf.IRI("http://b/x%20y/other#"),
	`{"@id": "http://localhost:1/100%"}`:                rdf.IRI("http://localhost:1/100%"),
	`{"@type": "@json", "@value": {"b": {"@set": [1.0]}, "a": ["%\n<", null, 9007199254740993]}}`: rdf.Literal(
		`{"a":["%\n<",null,9007199254740993],"b":{"@set":[1]}}`, vocab.RDFJSON),
}

func TestValuesAreKept(t *testing.T) {
	for value, want := range valueCases {
		quads, warnings, err := parse(withValue(value), Options{})
		if err != nil || warnings != nil || len(quads) != 1 || quads[0].Object != want {
			t.Errorf("%s: got %v, %q, %v; want %v", value, quads, warnings, err, want)
		}
	}
}

var errorCases = map[string]string{
	withValue(`{"@id": "e:a b"}`):                      "(invalid statement)",
	withValue("\n" + `{"@id": "a", "@id": "b"}`):       "line 2, column 14",
	withValue(`{"@value": "a", "@language": "en_US"}`): "language tag",
	withValue(`{"@list": [1, {"@id": 2}]}`):            "not valid JSON-LD",
	withValue(`{"@set": [1, {"@id": 2}]}`):             "not valid JSON-LD",
	withValue(`{"_:p": 1}`):                            "predicate",
	withValue(`"\ud800"`):                              "surrogate",
	withValue("\n\"caf\xe9\""):                         "line 2, column 5",
	withValue("\n[1,\n]"):                              "line 3",
	withValue(`1e999999999`):                           "out of range",
	`{"@id": "relative", "e:p": 1}`:                    "no base",
	`{"e:p": [1`:                                       "the input ends",
	`{"e:p": 1} x`:                                     "expected a JSON object",
}

func TestNothingIsDroppedSilently(t *testing.T) {
	for text, want := range errorCases {
		_, _, err := parse(text, Options{})
		if _, ok := errors.AsType[*errs.SyntaxError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", text, err, want)
		}
	}
	for text, want := range map[string]string{
		`{"name": "Ada"}`: "no @context",
		`{"@context": {"name": "e:name"}, "name": "Ada", "nick": "Ada"}`: `does not define "nick"`,
		withValue(`{"@list": [{"age": 1}]}`):                             `does not define "age"`,
		`[{"@id": "e:s", "e:p": 1}, {"@value": 2}]`:                      "belongs to no property",
		withValue(`{"@value": "a", "@direction": "rtl"}`):                "@direction",
	} {
		if _, warnings, err := parse(text, Options{}); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("%s: got %q, %v; want a warning with %s", text, warnings, err, want)
		}
	}
}

func TestErrorsHaveTheirLineAndCause(t *testing.T) {
	for value, want := range map[string]string{
		`{"@id": "e:o", "@type": "@id"}`:         "belongs in a term's definition",
		`{"@value": "e:o", "@type": "@id"}`:      "belongs in a term's definition",
		`{"@id": 1}`:                             "invalid @id value",
		`{"@id": "e:s b"}`:                       "is not an IRI",
		`{"@value": "a", "@language": "e:s"}`:    "language tag",
		`{"@value": 1, "e:p": 2}`:                "invalid value object",
		`{"@context": {"a": {"@type": "@id"}}}`:  "no @id",
		`{"@context": {"a": "b:c", "b": "a:c"}}`: "cyclic",
		`{"@context": "https://absent.example"}`: "not fetched",
	} {
		_, _, err := parse(withValue(`[{"@id": "e:s"},`+strings.Repeat("\n", 102)+value+"\n]"), Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "line 103") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", value, err, want)
		}
	}
}

func TestValuesLikeKeywordsAreDropped(t *testing.T) {
	const context = `"@context": {"ref": {"@id": "e:p", "@type": "@id"}, "word": {"@id": "e:p", "@type": "@vocab"}}`
	for _, entry := range []string{
		`"ref": "@handle"`, `"word": ["@handle"]`, `"e:p": {"@id": "@handle"}`, `"@type": "@handle"`,
		`"e:p": {"@value": 1, "@type": "@handle"}`, `"@reverse": {"ref": "@handle"}`,
	} {
		quads, warnings, err := parse(`{`+context+`, "@id": "e:s", "e:q": "@kept",`+"\n"+entry+`}`, Options{})
		if err != nil || len(quads) != 1 || len(warnings) != 1 || !strings.HasPrefix(warnings[0], "line 2") {
			t.Errorf("%s: got %v, %q, %v", entry, quads, warnings, err)
		}
	}
}

func TestContextsInManyLayers(t *testing.T) {
	contexts := `{"first": "e:first", "hidden": "e:hidden"}, {"hidden": null}`
	for i := range 100 {
		contexts += fmt.Sprintf(`, {"last": "e:%d"}`, i)
	}
	quads, _, err := parse(`{"@context": [`+contexts+`], "first": 1, "hidden": 2, "last": 3}`, Options{})
	if err != nil || len(quads) != 2 || quads[0].Predicate != rdf.IRI("e:first") || quads[1].Predicate != rdf.IRI("e:99") {
		t.Errorf("got %v, %v", quads, err)
	}
}

func TestLimits(t *testing.T) {
	var chain strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&chain, `"t%d": "t%d", `, i, i+1)
	}
	dir, doubling := t.TempDir(), map[string]string{}
	for i := range 40 {
		text := fmt.Sprintf(`{"@context": [{}, "e:%d", "e:%[1]d"]}`, i+1)
		if i == 39 {
			text = `{"@context": [` + strings.Repeat("null, ", 1000) + `null]}`
		}
		url, path := fmt.Sprint("e:", i), filepath.Join(dir, fmt.Sprint(i))
		if doubling[url] = path; os.WriteFile(path, []byte(text), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
	}
	long := strings.Repeat("a", 10_000)
	for want, text := range map[string]string{
		"JSON nesting depth":         strings.Repeat("[", 1<<20),
		"JSON-LD term nesting":       `{"@context": {` + chain.String() + `"t2000": "e:p"}}`,
		"JSON-LD context processing": using("e:0"),
		"JSON-LD expansion":          `{"@context": {"@vocab": "e:` + long + `"}, "@type": [` + strings.Repeat(`"a", `, 10_000) + `"a"]}`,
		"prefix or base IRI size":    `{"@context": {"a": "e:` + long + `/", "b": "a:` + long + `"}}`,
	} {
		_, _, err := parse(text, Options{Contexts: doubling})
		if limit, ok := errors.AsType[*errs.LimitError](err); !ok || limit.Limit != want {
			t.Errorf("got %v, want the %s limit", err, want)
		}
	}
}

const nameContext = `{"@context": {"name": "e:name"}}`

func using(context string) string {
	return fmt.Sprintf(`{"@context": %q, "@id": "e:s", "name": "Ada"}`, context)
}

func TestRemoteContexts(t *testing.T) {
	var forbidden atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/ok/context":
			fmt.Fprint(w, nameContext)
		case "/ok/outer":
			fmt.Fprint(w, `{"@context": ["context"]}`)
		case "/ok/page":
			w.Header().Set("Link", `<context>; rel="alternate"; type="application/ld+json"`)
			fmt.Fprint(w, "<html></html>")
		case "/ok/redirect":
			http.Redirect(w, r, "/private/context", http.StatusFound)
		case "/ok/includes":
			fmt.Fprint(w, `{"@context": {"@import": "/private/context"}}`)
		case "/ok/cycle":
			fmt.Fprint(w, `{"@context": ["context", "cycle"]}`)
		default:
			forbidden.Add(1)
		}
	}))
	defer server.Close()
	allowed := Options{AllowRemote: []string{server.URL + "/ok/"}}
	for _, path := range []string{"/ok/context", "/ok/outer", "/ok/page"} {
		if quads, _, err := parse(using(server.URL+path), allowed); err != nil || len(quads) != 1 {
			t.Errorf("%s: got %v, %v", path, quads, err)
		}
	}
	private := using(server.URL + "/private/context")
	for _, c := range []struct {
		text string
		o    Options
	}{
		{private, Options{}},
		{private, allowed},
		{withValue(`{"@list": [` + private + `]}`), allowed},
		{using(server.URL + "/ok/redirect"), allowed},
		{using(server.URL + "/ok/includes"), allowed},
	} {
		_, _, err := parse(c.text, c.o)
		if !errors.Is(err, remote.ErrNotAllowed) || !strings.Contains(err.Error(), "no local file") || !strings.Contains(err.Error(), "allowed URL prefix") {
			t.Errorf("%s: got %v", c.text, err)
		}
	}
	if n := forbidden.Load(); n > 0 {
		t.Errorf("%d requests were made that are not allowed", n)
	}
	if _, _, err := parse(using(server.URL+"/ok/cycle"), allowed); err == nil || !strings.Contains(err.Error(), "includes itself") {
		t.Errorf("a cycle: got %v", err)
	}
}

func TestMappedContexts(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "context.jsonld")
	if err := os.WriteFile(path, []byte("\uFEFF"+nameContext), 0o600); err != nil {
		t.Fatal(err)
	}
	quads, _, err := parse(using("https://vocabulary.example"), Options{Contexts: map[string]string{"https://vocabulary.example/": path}})
	if want := (rdf.Quad{Subject: rdf.IRI("e:s"), Predicate: rdf.IRI("e:name"), Object: rdf.String("Ada")}); err != nil || !slices.Equal(quads, rdf.Dataset{want}) {
		t.Errorf("got %v, %v", quads, err)
	}
	beside := Options{Options: turtle.Options{Base: "file://" + filepath.ToSlash(dir) + "/data.jsonld"}}
	if _, _, err := parse(using("context.jsonld"), beside); !errors.Is(err, remote.ErrNotAllowed) {
		t.Errorf("a file that is not mapped: got %v", err)
	}
}

func FuzzJSONLD(f *testing.F) {
	for value := range valueCases {
		f.Add(withValue(value))
	}
	for text := range errorCases {
		f.Add(text)
	}
	f.Add(`{"@context": {"@vocab": "#", "l": {"@container": "@list"}, "r": {"@reverse": "e:r"}, "m": {"@container": ["@graph", "@id"]},
		"T": {"@context": {"n": "@nest"}}}, "@type": "T", "l": [[1], 2], "r": {"@id": "_:a b"}, "m": {"g": {"p": 1}}, "n": {"@included": [{"q": 2}]}}`)
	f.Add(withValue(`{"@value": "a", "@language": "ar", "@direction": "rtl", "@index": "` + directionMark + `"}`))
	f.Fuzz(func(t *testing.T, text string) {
		o := turtle.Options{Base: "http://b.example/c", Version: []string{"", turtle.RDF11, turtle.RDF12}[len(text)%3], OnInvalid: func(*errs.SyntaxError) error { return nil }}
		quads, _, _ := parse(text, Options{Options: o})
		for _, q := range quads {
			if err := q.Validate(); err != nil {
				t.Errorf("%q gives %v: %v", text, q, err)
			}
		}
	})
}
