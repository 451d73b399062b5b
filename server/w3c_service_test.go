package server

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
)

// suiteEndpoint matches the URL of an endpoint in the suite's queries and data.
var suiteEndpoint = regexp.MustCompile(`http://([a-z0-9.]+/sparql)`)

// TestW3CService moves every endpoint, also those that are meant not to exist,
// to a path on one loopback server, which is all that any query may reach.
func TestW3CService(t *testing.T) {
	w3c.Run(t, suite(t, "service"), nil, func(t *testing.T, test w3c.Test) {
		mux := http.NewServeMux()
		s := serve(t, nil, mux)
		mount := func(prefix string, data w3c.Node) {
			var turtle string
			if !data.IsZero() {
				turtle = suiteEndpoint.ReplaceAllString(sparqltest.Text(t, data.Value()), s.URL+"/$1")
			}
			mux.Handle(prefix+"/", http.StripPrefix(prefix, newHandler(t, newDB(t, turtle), Options{AllowRemote: []string{s.URL}})))
		}
		action := test.Get(w3c.MF + "action")
		mount("/local", action.Get(w3c.QT+"data"))
		for _, service := range action.All(w3c.QT + "serviceData") {
			mount(strings.TrimSuffix(strings.TrimPrefix(service.Get(w3c.QT+"endpoint").Value(), "http:/"), "/sparql"), service.Get(w3c.QT+"data"))
		}

		c := sparqltest.ReadQuery(t, test)
		got := s.do("POST", "/local/sparql", suiteEndpoint.ReplaceAllString(c.Text, s.URL+"/$1"), sendQuery).results(t)
		for _, row := range got.Rows {
			for i, term := range row {
				if rest, moved := strings.CutPrefix(term.Value(), s.URL); moved {
					row[i] = rdf.IRI("http:/" + rest)
				}
			}
		}
		c.Check(t, got)
	})
}
