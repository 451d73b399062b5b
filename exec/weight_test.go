package exec_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
)

// star returns a pattern of n edges from ?a whose ends nothing uses.
func star(n int) string {
	return enginetest.Lines(n, `?a :edge ?end%d_%d .`, func(i int) (int, int) { return i, i })
}

// fans has nodes with the number 1 and the given number of edges.
func fans(t *testing.T, nodes, edges int) plan.Source {
	return enginetest.New(t).Load(
		enginetest.Lines(nodes, `:n%d :number %d .`, func(i int) (int, int) { return i, 1 }),
		enginetest.Lines(nodes*edges, `:n%d :edge %d .`, func(i int) (int, int) { return i / edges, i % edges }),
	)
}

func TestRepeatingRowsLeavesDistinctAggregatesAlone(t *testing.T) {
	src := fans(t, 3, 10)
	const distinct, random = `(COUNT(DISTINCT ?a) AS ?nodes)`, `(COUNT(RAND()) AS ?rows)`
	want := rows(t, start(t, src, `SELECT (3 AS ?nodes) (30 AS ?rows) {}`, plan.RunOptions{}))
	for _, aggregates := range []string{distinct + random, random + distinct} {
		query := `SELECT ?nodes ?rows { SELECT ` + aggregates + ` { ` + star(1) + ` } }`
		if got := rows(t, start(t, src, query, plan.RunOptions{})); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", query, got, want)
		}
	}
}

func TestTooManySolutionsAreNotMiscounted(t *testing.T) {
	src := fans(t, 30, 10)
	query := func(aggregate string, edges int) string {
		return fmt.Sprintf(`SELECT (%s AS ?n) { ?a :number ?x . %s }`, aggregate, star(edges))
	}
	for _, c := range []struct {
		aggregate string
		edges     int
		want      string // or else the limit is met
	}{
		{"COUNT(*)", 17, "3" + strings.Repeat("0", 18)},
		{"COUNT(*)", 18, ""},
		{"COUNT(*)", 19, ""},
		{"SUM(?x)", 17, "3" + strings.Repeat("0", 18)},
		{"SUM(?x)", 19, ""},
		{"AVG(?x)", 17, "1.0"},
		{"AVG(?x)", 18, ""},
		{"AVG(?x)", 19, ""},
		{"MAX(?x)", 19, "1"},
		{"SUM(DISTINCT ?x)", 19, "1"},
	} {
		result, got := start(t, src, query(c.aggregate, c.edges), plan.RunOptions{}), ""
		if result.Next() {
			got = result.Row()[0].Value()
		}
		if _, limit := errors.AsType[*errs.LimitError](result.Err()); got != c.want || limit != (c.want == "") {
			t.Errorf("%s over %d edges: got %q and error %v, want %q", c.aggregate, c.edges, got, result.Err(), c.want)
		}
	}
}

func finite(t *plan.Tree) bool {
	return t.Estimate <= math.MaxFloat64 && !slices.ContainsFunc(t.Children, func(t *plan.Tree) bool { return !finite(t) })
}

func TestEstimatesOfHugeJoinsStayFinite(t *testing.T) {
	src := fans(t, 1, 90_000)
	for _, edges := range []int{64, 70} {
		result := start(t, src, `SELECT * { `+star(edges)+` }`, plan.RunOptions{Workers: 2})
		if !finite(result.Explain()) || !result.Next() {
			t.Errorf("%d edges: %g rows are expected; error %v", edges, result.Explain().Estimate, result.Err())
		}
	}
}
