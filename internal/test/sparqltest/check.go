package sparqltest

import (
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// ByValue lists the only places, by test and column, where numbers are compared
// by datatype and value instead of by term.
var ByValue = map[string][]string{
	// SPARQL does not say how a computed number is spelled, and these tests
	// spell it otherwise than the rest of the suite does.
	"aggregates/agg-avg-distinct":    {"avg"},
	"aggregates/agg-sum-distinct":    {"sum"},
	"cast/cast-double":               {"double"},
	"cast/cast-float":                {"float"},
	"expr-ops/add-numbers-cast":      {"result"},
	"expr-ops/divide-numbers-cast":   {"result"},
	"expr-ops/multiply-numbers-cast": {"result"},
	"expr-ops/subtract-numbers-cast": {"result"},
	"expr-ops/unminus-2":             {"result"},
	"expr-ops/unplus-2":              {"result"},
	// These spell a stored number otherwise than their own data does.
	"aggregates/agg-min-02": {"min"},
	"cast/cast-decimal":     {"decimal", "v"},
	"csv-tsv-res/tsv03":     {"o"},
}

// Check fails the test unless got is the expected result.
func (c *QueryCase) Check(t testing.TB, got *results.Set) {
	t.Helper()
	want := c.expected(t)
	for _, set := range []*results.Set{got, want} {
		respell(set, ByValue[c.name])
		if c.lax {
			set.Rows = uniqueRows(set.Rows)
		}
	}
	if err := Compare(c.Query, got, want); err != nil {
		t.Errorf("%s\n%v", c.Text, err)
	}
}

func uniqueRows(rows [][]rdf.Term) (unique [][]rdf.Term) {
	for _, row := range rows {
		if !slices.ContainsFunc(unique, func(seen []rdf.Term) bool { return slices.Equal(row, seen) }) {
			unique = append(unique, row)
		}
	}
	return unique
}

// respell gives the numbers in some columns one spelling for each value.
func respell(set *results.Set, columns []string) {
	for _, row := range set.Rows {
		for i, t := range row {
			if v, err := xsd.Parse(t); err == nil && v.Space == xsd.Numeric && slices.Contains(columns, set.Vars[i]) {
				row[i] = rdf.Literal(v.Canonical().Value(), t.Datatype())
			}
		}
	}
}
