package conformance_test

import (
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// suite returns the tests of the given types from every query and update
// manifest but those of entailment and SERVICE, which have runners of their own.
func suite(t *testing.T, types ...string) []w3c.Test {
	var tests []w3c.Test
	for _, manifest := range []string{
		"sparql10/manifest.ttl",
		"sparql10/extended-manifest-evaluation.ttl",
		"sparql11/manifest.ttl",
		"sparql11/syntax-fed/manifest.ttl",
	} {
		for _, test := range w3c.Load(t, "sparql/"+manifest) {
			if slices.Contains(types, test.Type) {
				tests = append(tests, test)
			}
		}
	}
	return tests
}

func outdated(test w3c.Test) string {
	if test.Name == "sort/dawg-sort-11" {
		return `it sorts "a" apart from "a"^^xsd:string, which are one term since RDF 1.1`
	}
	return ""
}

// The oracle of the property tests must itself pass the suite.
func TestW3CQueriesOnNaive(t *testing.T) {
	w3c.Run(t, suite(t, "QueryEvaluationTest"), outdated, queryOnNaive)
}

func queryOnNaive(t *testing.T, test w3c.Test) {
	c := sparqltest.ReadQuery(t, test)
	oracle := naive.Store{Quads: c.Data.Quads, Graphs: c.Data.Graphs}
	result, err := oracle.Query(c.Query)
	must(t, err)
	c.Check(t, sparqltest.Answer(c.Query, result.Rows))
}

func TestW3CUpdatesOnNaive(t *testing.T) {
	w3c.Run(t, suite(t, "UpdateEvaluationTest"), nil, updateOnNaive)
}

func updateOnNaive(t *testing.T, test w3c.Test) {
	c := sparqltest.ReadUpdate(t, test)
	u, err := sparql.ParseUpdate(c.Text, sparql.Options{Base: c.Base})
	must(t, err)
	oracle := naive.Store{Quads: c.Before.Quads, Graphs: c.Before.Graphs}
	after, _, err := oracle.Update(u)
	must(t, err)
	sparqltest.CheckQuads(t, after.Quads, c.After.Quads)
}
