package exec_test

import (
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// A top-k drops most rows by the ID of their first key, here often a computed integer.
func TestTopRowsAreTheStartOfTheWholeOrder(t *testing.T) {
	src := network(t, 500)
	const where = `{ ?a :edge ?b . ?b :number ?x BIND(IF(?x < 20, ?x + 0.5, ?x - 250) AS ?n) }`
	for _, keys := range []string{`?n`, `DESC(?n)`, `?n DESC(?a)`, `DESC(?n) ?a`, `?b ?a`} {
		query := `SELECT * ` + where + ` ORDER BY ` + keys
		want := rows(t, start(t, src, query, plan.RunOptions{Workers: 1}))[:25]
		if got := rows(t, start(t, src, query+` LIMIT 25`, plan.RunOptions{Workers: 3, BatchSize: 50})); !slices.Equal(got, want) {
			t.Errorf("ORDER BY %s: got %v, want %v", keys, got, want)
		}
	}
}
