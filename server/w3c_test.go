package server

import (
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

const (
	ht  = "http://www.w3.org/2011/http#"
	cnt = "http://www.w3.org/2011/content#"
)

func suite(t *testing.T, folder string) []w3c.Test {
	return w3c.Load(t, "sparql/sparql11/"+folder+"/manifest.ttl")
}

func TestW3CProtocol(t *testing.T)   { w3c.Run(t, suite(t, "protocol"), nil, replay) }
func TestW3CGraphStore(t *testing.T) { w3c.Run(t, suite(t, "graph-store-protocol"), nil, replay) }

// replay sends a test's requests to a fresh server on loopback. The suite's host
// name goes only into the Host header, and its /gsp is our /store.
func replay(t *testing.T, test w3c.Test) {
	action := test.Get(w3c.MF + "action")
	host := action.Get(ht + "connectionAuthority").Value()
	s := newSite(t, Options{AllowUpdate: true, AllowHosts: []string{host}}, "")
	for _, data := range test.All(w3c.UT + "graphData") {
		_, err := s.db.LoadFile(t.Context(), w3c.Path(t, data.Get(w3c.UT+"graph").Value()), store.Into(rdf.IRI(data.Get(vocab.RDFSLabel).Value())))
		check(t, err)
	}
	requests := action.Get(ht + "requests").List()
	if len(requests) == 0 {
		t.Fatal("no requests")
	}
	templates := strings.NewReplacer()
	for _, request := range requests {
		target := templates.Replace(request.Get(ht + "absolutePath").Value())
		if rest, found := strings.CutPrefix(target, "/gsp"); found {
			target = "/store" + rest
		}
		headers := []string{"Host: " + host}
		for _, header := range request.Get(ht + "headers").List() {
			headers = append(headers, header.Get(ht+"fieldName").Value()+": "+header.Get(ht+"fieldValue").Value())
		}
		a := s.do(request.Get(ht+"methodName").Value(), target, templates.Replace(content(t, request)), headers...)
		check(t, a.err)
		expected := request.Get(ht + "resp")
		checkHead(t, a, expected)
		checkBody(t, a, expected)
		if name := expected.Get(w3c.MF + "expectedLocation").Value(); name != "" {
			templates = strings.NewReplacer(name, a.header.Get("Location"))
		}
	}
}

func content(t *testing.T, message w3c.Node) string {
	body := message.Get(ht + "body")
	text := body.Get(cnt + "chars").Value()
	if body.Get(cnt+"characterEncoding").Value() == "UTF-16" {
		var err error
		text, err = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
		check(t, err)
	}
	return text
}

func checkHead(t *testing.T, a answer, expected w3c.Node) {
	names := []string{strings.ReplaceAll(http.StatusText(a.status), " ", ""), "StatusCode" + string(rune('0'+a.status/100)) + "xx"}
	if !slices.ContainsFunc(expected.All(w3c.MF+"expectedStatus"), func(status w3c.Node) bool {
		_, name, _ := strings.Cut(status.Value(), "#")
		return slices.Contains(names, name)
	}) {
		t.Fatalf("got status %d: %s", a.status, a.body)
	}
	for _, header := range expected.Get(ht + "headers").List() {
		if got, want := a.header.Get(header.Get(ht+"fieldName").Value()), header.Get(ht+"fieldValue").Value(); got != want {
			t.Errorf("got the header %q, want %q", got, want)
		}
	}
}

func checkBody(t *testing.T, a answer, expected w3c.Node) {
	if want := content(t, expected); want != "" {
		sparqltest.CheckQuads(t, a.graph(t), answer{header: a.header, body: want}.graph(t))
	}
	switch format := expected.Get(w3c.MF + "expectedFormat").Value(); format {
	case "RDF":
		a.graph(t)
	case "boolean", "tabular":
		got, want := a.results(t), expected.Get(w3c.MF+"expectedBoolean")
		if got.IsBoolean != (format == "boolean") || !want.IsZero() && want.Term != rdf.Boolean(got.Boolean) {
			t.Errorf("got %s", a.body)
		}
	}
}

func (a answer) graph(t *testing.T) (quads []rdf.Quad) {
	mediaType, _, _ := strings.Cut(a.header.Get("Content-Type"), ";")
	format, err := rdfio.ParseFormat(mediaType)
	check(t, err)
	for quad, err := range rdfio.Read(t.Context(), strings.NewReader(a.body), rdfio.ReadOptions{Format: format}) {
		check(t, err)
		quads = append(quads, quad)
	}
	return quads
}

func (a answer) results(t *testing.T) *results.Set {
	if got := a.header.Get("Content-Type"); got != rdfio.ResultsJSON.MediaType() {
		t.Fatalf("got %s: %s", got, a.body)
	}
	set, err := results.ReadJSON(strings.NewReader(a.body))
	check(t, err)
	return set
}

// The service description tests have only a title each.
func TestW3CServiceDescription(t *testing.T) {
	w3c.Run(t, suite(t, "service-description"), nil, func(t *testing.T, test w3c.Test) {
		s := newSite(t, Options{AllowUpdate: true, UnionDefaultGraph: true}, "")
		quads := s.do("GET", "/sparql", "").want(t, 200, "").graph(t)
		services := w3c.NewGraph(quads).OfType(w3c.SD + "Service")
		if len(services) != 1 {
			t.Fatalf("%d services", len(services))
		}
		switch path.Base(test.Name) {
		case "returns-rdf":
		case "has-endpoint-triple":
			if got := services[0].Get(w3c.SD + "endpoint").Term; got != rdf.IRI(s.URL+"/sparql") {
				t.Errorf("got %v", got)
			}
		case "conforms-to-schema":
			checkSchema(t, quads)
		default:
			t.Fatal("unknown test")
		}
	})
}

// checkSchema holds each property to the values that the Recommendation defines for it.
func checkSchema(t *testing.T, quads []rdf.Quad) {
	ranges := map[string][]string{
		vocab.RDFType:                      {w3c.SD + "Service"},
		w3c.SD + "endpoint":                {"http://"},
		w3c.SD + "supportedLanguage":       {w3c.SD + "SPARQL10Query", w3c.SD + "SPARQL11Query", w3c.SD + "SPARQL11Update"},
		w3c.SD + "feature":                 {w3c.SD + "EmptyGraphs", w3c.SD + "UnionDefaultGraph", w3c.SD + "BasicFederatedQuery"},
		w3c.SD + "resultFormat":            {"http://www.w3.org/ns/formats/"},
		w3c.SD + "inputFormat":             {"http://www.w3.org/ns/formats/"},
		w3c.SD + "defaultEntailmentRegime": {"http://www.w3.org/ns/entailment/"},
	}
	for _, q := range quads {
		inRange := func(prefix string) bool { return strings.HasPrefix(q.Object.Value(), prefix) }
		if q.Object.Kind() != rdf.KindIRI || !slices.ContainsFunc(ranges[q.Predicate.Value()], inRange) {
			t.Errorf("%v is not in the schema", q)
		}
	}
}
