package conformance_test

import (
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
)

// SERVICE sends a pattern as text, which must mean what the pattern does.
func TestWrittenPatternsKeepTheirMeaning(t *testing.T) {
	request := func(g *generator) string { return g.selectQuery(g.IntN(4), "") }
	forSeeds(t, 400, request, func(_ uint64, x example) (bool, error) {
		q, want, err := expect(x)
		if want == nil || err != nil || len(q.Vars) == 0 {
			return false, err
		}
		x.text = algebra.FormatSelect(q.Pattern, "")
		written, err := sparql.ParseQuery(x.text, sparql.Options{})
		if err != nil {
			return true, fmt.Errorf("%s: %w", x.text, err)
		}
		got, err := x.store.Query(written)
		if err != nil || got.Open {
			return false, nil
		}
		return true, sparqltest.Compare(written, sparqltest.Answer(written, got.Rows), want)
	})
}
