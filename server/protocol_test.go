package server

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/store"
)

func TestNegotiation(t *testing.T) {
	s := newSite(t, Options{}, ":a :p 1 .")
	const solutions, graph = "SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"
	for _, c := range []struct{ query, accept, want string }{
		{solutions, "", "application/sparql-results+json"},
		{solutions, "*/*", "application/sparql-results+json"},
		{solutions, "text/csv, */*", "text/csv; charset=utf-8"},
		{solutions, "TEXT/*;q=0.9, application/*;q=0.2", "text/tab-separated-values; charset=utf-8"},
		{solutions, "*/*, application/sparql-results+json; q=0", "application/sparql-results+xml"},
		{solutions, "application/json", "application/json"},
		{graph, "", "text/turtle; charset=utf-8"},
		{graph, "text/csv, application/n-triples;q=0.1", "application/n-triples"},
	} {
		a := s.do("GET", queryPath(c.query), "", "Accept: "+c.accept).want(t, 200, "urn:")
		if got := a.header.Get("Content-Type"); got != c.want || a.header.Get("Content-Length") != strconv.Itoa(len(a.body)) {
			t.Errorf("%q: got %v, want %s", c.accept, a.header, c.want)
		}
	}
	s.do("GET", queryPath(solutions), "", "Accept: text/turtle").want(t, 406, "text/csv")
}

func TestStatuses(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 1 .")
	s.do("POST", "/sparql", "query=ASK { ?s ?p ?o ; ?q 1 }", "Content-Type: application/x-www-form-urlencoded; charset=UTF-8").want(t, 200, "true")
	s.do("GET", queryPath("ASK {}")+"&default-graph-uri=", "").want(t, 200, "true")
	s.do("GET", queryPath(`SELECT ("=1" AS ?x) {}`)+"&spreadsheet=true", "", "Accept: text/csv").want(t, 200, "'=1")
	s.do("HEAD", queryPath("ASK {}"), "").want(t, 200, "")
	s.do("GET", "/sparql?query=%zz", "").want(t, 400, "URL-encoded")
	s.do("GET", "/sparql?qeury=ASK%7B%7D", "").want(t, 400, "exactly one")
	s.do("GET", queryPath("ASK {}")+"&named-graph-uri=relative", "").want(t, 400, "named-graph-uri")
	s.do("GET", queryPath("ASK {}")+"&timeout=soon", "").want(t, 400, "timeout")
	s.do("GET", queryPath("ASK { FILTER(<urn:f>()) }"), "").want(t, 400, "unknown function")
	s.do("GET", queryPath(`SELECT ("\u0000" AS ?x) {}`), "", "Accept: application/xml").want(t, 400, "choose JSON")
	s.do("DELETE", "/sparql", "").want(t, 405, "GET, HEAD, POST")
	s.do("POST", "/sparql?explain", "CLEAR ALL", sendUpdate).want(t, 400, "explain")
	s.do("POST", "/sparql", "CLEAR ALL ; DROP GRAPH <urn:none>", sendUpdate).want(t, 404, "urn:none")
	s.wantAsk(":a :p 1", true)
	s.do("GET", "/elsewhere", "").want(t, 404, "/sparql")
	s.do("GET", "/healthz", "").want(t, 200, "ok")
}

func TestSyntaxErrorHasItsPosition(t *testing.T) {
	s := newSite(t, Options{}, "")
	s.do("POST", "/sparql", "ASK {\n  ?s ?p }", sendQuery).want(t, 400, "line 2, column 9")
	var p problem
	check(t, json.Unmarshal([]byte(s.do("POST", "/sparql", "ASK {\n  ?s ?p }", sendQuery, "Accept: "+problemJSON).body), &p))
	if p.Status != 400 || p.Line != 2 || p.Column != 9 {
		t.Errorf("got %+v", p)
	}
}

func TestEntailment(t *testing.T) {
	s := newSite(t, Options{}, ":a a :Student . :Student <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Person .")
	path := queryPath("ASK { <urn:a> a <urn:Person> }")
	s.do("GET", path+"&entailment=rdfs", "").want(t, 400, "rdfs has not been enabled")
	s.do("GET", path+"&entailment=other", "").want(t, 400, "other")
	check(t, s.db.EnableRegime(t.Context(), store.RDFS))
	s.do("GET", path+"&entailment=rdfs", "").want(t, 200, "true")
	s.do("GET", path, "").want(t, 200, "false")
}

func TestExplain(t *testing.T) {
	s := newSite(t, Options{}, numbers(7))
	path := queryPath("SELECT * { ?s <urn:n> ?o }")
	s.do("GET", path+"&explain", "").want(t, 200, "urn:n")
	var plan store.Plan
	check(t, json.Unmarshal([]byte(s.do("GET", path+"&explain=analyze", "", "Accept: application/json").body), &plan))
	if !plan.Analyzed || plan.Rows != 7 {
		t.Errorf("got %+v", plan)
	}
}

func TestMountedUnderAPrefix(t *testing.T) {
	for _, stripped := range []string{"/a/rdf", "/a/rdf/"} {
		db := newDB(t, "")
		s := serve(t, db, http.StripPrefix(stripped, newHandler(t, db, Options{AllowUpdate: true})))
		s.do("GET", "/a/rdf/", "").want(t, 200, "<textarea")
		s.do("GET", "/a/rdf/page.js", "").want(t, 200, "use strict")
		s.do("GET", "/a/rdf/sparql", "").want(t, 200, "<"+s.URL+"/a/rdf/sparql>")
		s.do("PUT", "/a/rdf/store/g", "<#s> <urn:p> 1 .", sendTurtle).want(t, 201, "")
		s.wantAsk("GRAPH <"+s.URL+"/a/rdf/store/g> { <"+s.URL+"/a/rdf/store/g#s> :p 1 }", true)
	}
	response := httptest.NewRecorder()
	http.StripPrefix("/rdf", newHandler(t, newDB(t, ""), Options{})).ServeHTTP(response, httptest.NewRequest("GET", "/rdf", nil))
	if got := response.Header().Get("Location"); got != "./rdf/" {
		t.Errorf("redirected to %q", got)
	}
}

func TestClosedStore(t *testing.T) {
	db, err := store.OpenMemory()
	check(t, err)
	s := serve(t, db, newHandler(t, db, Options{}))
	check(t, db.Close())
	s.do("GET", "/healthz", "").want(t, 503, "closed")
	s.do("GET", queryPath("ASK {}"), "").want(t, 503, "closed")
}

func TestGraphStore(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 1 .")
	const g = "/store?graph=urn:g"
	s.do("PUT", g, "", sendTurtle).want(t, 201, "")
	s.do("GET", g, "").want(t, 200, "")
	s.do("PUT", g, "@prefix : <urn:> .\n"+numbers(10_000), sendTurtle).want(t, 204, "")
	s.do("PUT", g, "<urn:b> <urn:p> 2 . oops", sendTurtle).want(t, 400, "line 1")
	s.wantAsk("GRAPH :g { :s9999 :n 9999 FILTER NOT EXISTS { :b :p 2 } }", true)
	s.do("PUT", g, "<urn:b> <urn:p> \"caf\xe9\" .", sendTurtle+"; charset=iso-8859-1").want(t, 204, "")
	if a := s.do("GET", g, "", "Accept: application/n-triples"); a.body != "<urn:b> <urn:p> \"café\" .\n" {
		t.Errorf("got %.100q", a.body)
	}
	s.do("POST", "/store", "<urn:h> { <urn:c> <urn:p> 3 }", "Content-Type: application/trig").want(t, 204, "")
	s.do("GET", "/store", "").want(t, 200, "<urn:h> .").want(t, 200, "<urn:a>")

	s.do("POST", g, "<urn:h> { <urn:c> <urn:p> 4 }", "Content-Type: application/trig").want(t, 415, "several graphs")
	s.do("POST", g, "<urn:h> { <urn:c> <urn:p> 4 }").want(t, 400, "")
	s.do("POST", g, `{"@id": "urn:h", "@graph": {"@id": "urn:c", "urn:p": 4}}`, "Content-Type: application/ld+json").want(t, 400, "several graphs")
	s.wantAsk("GRAPH ?g { :c :p 4 }", false)
	s.do("POST", g, "a=b", "Content-Type: application/x-www-form-urlencoded").want(t, 415, "text/turtle")
	s.do("PUT", g, "--x\r\n\r\n<urn:d> <urn:p> 5 .\n", "Content-Type: multipart/form-data; boundary=x").want(t, 400, "multipart")
	s.do("PUT", g, "", "Content-Type: multipart/form-data; boundary=x").want(t, 400, "multipart")
	s.do("POST", "/store?grpah=urn:g", "", sendTurtle).want(t, 400, "grpah")
	s.do("DELETE", g+"&default", "").want(t, 400, "only one")
	s.do("DELETE", "/store?graph=", "").want(t, 400, "graph")
	s.do("DELETE", "/store", "").want(t, 405, "")
	s.wantAsk(":a :p 1 GRAPH :g { :b :p 'café' }", true)
	s.do("DELETE", "/store?default", "").want(t, 204, "")
	s.wantAsk("?s ?p ?o", false)
}

func TestRDFXML(t *testing.T) {
	s := newSite(t, Options{}, `:a :p _:b, "<&>\r\n]]> 👪", ""@en, "01"^^:t, <urn:x?a&b> . _:b <http://example.org/1a.b> 1 ; a _:b .`)
	const accept = "Accept: application/rdf+xml"
	want := s.do("GET", "/store?default", "").graph(t)
	for _, path := range []string{"/store?default", queryPath("CONSTRUCT WHERE { ?s ?p ?o }")} {
		sparqltest.CheckQuads(t, s.do("GET", path, "", accept).want(t, 200, "<rdf:RDF").graph(t), want)
	}
	for _, rest := range []string{"<urn:1> 1", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#li> 1", `<urn:p> "\u0001"`} {
		s.do("GET", queryPath("CONSTRUCT { <urn:a> "+rest+" } {}"), "", accept).want(t, 406, "cannot hold")
	}
}

func TestJSONLD(t *testing.T) {
	s := newSite(t, Options{}, `:a :p _:b, "<&>\r\n 👪", ""@en, "01"^^:t, (1 2) . _:b a _:b . :g { :a :p _:b }`)
	const accept = "Accept: application/ld+json"
	for _, path := range []string{"/store", "/store?default", queryPath("CONSTRUCT WHERE { ?s ?p ?o }")} {
		sparqltest.CheckQuads(t, s.do("GET", path, "", accept).want(t, 200, `"@list"`).graph(t), s.do("GET", path, "").graph(t))
	}
}

func TestUploadAsRDF11(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, "")
	const document = `<urn:a> <urn:p> "文"@zh-classical .`
	s.do("POST", "/store?default", document, sendTurtle).want(t, 400, "RDF 1.1")
	s.do("POST", "/store?default&rdf=1", document, sendTurtle).want(t, 400, "1.1 or 1.2")
	s.do("POST", "/store?default&rdf=1.1", document, sendTurtle).want(t, 204, "")
	s.do("GET", "/store?default", "").want(t, 200, "@zh-classical")
}

func BenchmarkPointQuery(b *testing.B) {
	h := newHandler(b, newDB(b, numbers(1000)), Options{})
	for b.Loop() {
		request, _ := http.NewRequest("POST", "http://localhost/sparql", strings.NewReader("SELECT ?o { <urn:s7> <urn:n> ?o }"))
		request.RequestURI = "/sparql"
		request.Header = http.Header{"Content-Type": {"application/sparql-query"}, "Accept": {"text/tab-separated-values"}}
		response := httptest.NewRecorder()
		if h.ServeHTTP(response, request); response.Body.String() != "?o\n7\n" {
			b.Fatal(response.Body)
		}
	}
}
