package conformance_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/algebra"
	"github.com/rdfstore/rdfstore/internal/naive"
	"github.com/rdfstore/rdfstore/internal/results"
	"github.com/rdfstore/rdfstore/internal/sparql"
	"github.com/rdfstore/rdfstore/internal/sparqltest"
)

// expect parses the query of x and returns its one right answer. The answer is
// nil if there is none: the query is invalid, too costly, or leaves a choice open.
func expect(x example) (*algebra.Query, *results.Set, error) {
	q, err := sparql.ParseQuery(x.text, parseOptions)
	if err != nil {
		return nil, nil, nil
	}
	result, err := x.store.Query(q)
	if result.Open || errors.Is(err, naive.ErrTooLarge) {
		return nil, nil, nil
	}
	return q, sparqltest.Answer(q, result.Rows), err
}

// SERVICE sends a pattern as text, which must mean what the pattern does.
func TestWrittenPatternsKeepTheirMeaning(t *testing.T) {
	request := func(g *generator) string { return g.selectQuery(g.IntN(4), "") }
	forSeeds(t, 1000, request, func(_ uint64, x example) (bool, error) {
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
