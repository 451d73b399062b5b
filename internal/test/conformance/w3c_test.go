package conformance_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/store"
)

func TestW3CSyntax(t *testing.T) {
	tests := suite(t, "PositiveSyntaxTest", "PositiveSyntaxTest11", "PositiveUpdateSyntaxTest11",
		"NegativeSyntaxTest", "NegativeSyntaxTest11", "NegativeUpdateSyntaxTest11")
	w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) {
		err := checkSyntax(t, test, "1.1")
		if strings.HasPrefix(test.Type, "Positive") {
			must(t, err)
		} else if syntax := new(store.SyntaxError); !errors.As(err, &syntax) {
			t.Errorf("got %v, want a syntax error", err)
		}
	})
}

func TestW3CQueries(t *testing.T) {
	w3c.Run(t, suite(t, "QueryEvaluationTest", "CSVResultFormatTest"), outdated, func(t *testing.T, test w3c.Test) {
		sparqltest.Query(t, test, nil)
	})
	t.Logf("in %d of them, some numbers are compared by value", len(sparqltest.ByValue))
}

func TestW3CUpdates(t *testing.T) {
	w3c.Run(t, suite(t, "UpdateEvaluationTest"), nil, func(t *testing.T, test w3c.Test) {
		c := sparqltest.ReadUpdate(t, test)
		db := sparqltest.Open(t, c.Before)
		must(t, db.Update(t.Context(), c.Text, store.Base(c.Base)))
		sparqltest.CheckQuads(t, sparqltest.Quads(t, db), c.After.Quads)
	})
}
