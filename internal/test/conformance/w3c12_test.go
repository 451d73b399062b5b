package conformance_test

import (
	"errors"
	"path"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/store"
)

func TestW3CSPARQL12(t *testing.T) {
	w3c.Run(t, w3c.Load(t, "sparql/sparql12/manifest.ttl"), nil, func(t *testing.T, test w3c.Test) {
		switch test.Type {
		case "QueryEvaluationTest":
			sparqltest.Query(t, test, nil)
			queryOnNaive(t, test)
		case "UpdateEvaluationTest":
			c := sparqltest.ReadUpdate(t, test)
			db := sparqltest.Open(t, c.Before)
			must(t, db.Update(t.Context(), c.Text, store.Base(c.Base), store.SPARQL("1.2")))
			sparqltest.CheckQuads(t, sparqltest.Quads(t, db), c.After.Quads)
			updateOnNaive(t, test)
		case "PositiveSyntaxTest", "PositiveUpdateSyntaxTest":
			must(t, checkSyntax(t, test, "1.2"))
			must(t, checkSyntax(t, test, ""))
		case "NegativeSyntaxTest", "NegativeUpdateSyntaxTest":
			if err := checkSyntax(t, test, "1.2"); !errors.As(err, new(*store.SyntaxError)) {
				t.Errorf("got %v, want a syntax error", err)
			}
		default:
			t.Fatal("no runner for", test.Type)
		}
	})
}

// Each query of the older suites that is valid is still read by default.
func TestDefaultVersionReadsSPARQL11(t *testing.T) {
	for _, test := range suite(t, "PositiveSyntaxTest", "PositiveSyntaxTest11", "PositiveUpdateSyntaxTest11") {
		if err := checkSyntax(t, test, ""); err != nil {
			t.Errorf("%s: %v", test.Name, err)
		}
	}
}

func checkSyntax(t *testing.T, test w3c.Test, version string) error {
	file, check := test.Get(w3c.MF+"action").Value(), store.CheckQuery
	if path.Ext(file) == ".ru" {
		check = store.CheckUpdate
	}
	return check(sparqltest.Text(t, file), store.Base(file), store.SPARQL(version))
}
