package exec_test

import (
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
)

// The budget is too small for a search that reads a hub's edges.
func TestPathBetweenBoundEndsAvoidsHubs(t *testing.T) {
	const spokes = 20_000
	src := enginetest.New(t).Load(
		`:leaf :edge :middle . :middle :edge :sink . :source :edge :inner . :inner :edge :end . :alone :edge :nowhere .`,
		enginetest.Lines(spokes, `:in%d :edge :sink . :source :edge :out%d .`, func(i int) (int, int) { return i, i }),
	)
	for ends, want := range map[string]int{`:leaf :sink`: 1, `:source :end`: 1, `:alone :sink`: 0, `:source :nowhere`: 0} {
		query := `SELECT * { VALUES (?a ?b) { (` + ends + `) } FILTER EXISTS { ?a :edge+ ?b } }`
		if got := rows(t, start(t, src, query, plan.RunOptions{Memory: 16 << 10})); len(got) != want {
			t.Errorf("%s: got %d rows, want %d", ends, len(got), want)
		}
	}
}

// On average a parent has about one child, but one of them has thousands.
func TestPathInExistsDoesNotListAHubForEachRow(t *testing.T) {
	const classes = 1000
	for _, c := range []struct{ edge, link string }{{`:c%d :sub :own%d .`, `:sub`}, {`:own%[2]d :sub :c%[1]d .`, `^:sub`}} {
		src := enginetest.New(t).Load(
			enginetest.Lines(4*classes, c.edge, func(i int) (int, int) { return i / 4, i }),
			enginetest.Lines(classes, c.edge, func(i int) (int, int) { return i, 4 * classes }),
		)
		query := fmt.Sprintf(`SELECT (COUNT(*) AS ?n) { ?a %[1]s ?c FILTER EXISTS { ?a %[1]s/(%[1]s)+ ?c } }`, c.link)
		result := start(t, src, query, plan.RunOptions{Analyze: true})
		if rows(t, result); work(result.Explain()) > 100*classes {
			t.Errorf("%s: operators yielded %d rows", query, work(result.Explain()))
		}
	}
}

func TestExistsStopsAPathSoonAfterItsFirstSolution(t *testing.T) {
	const nodes = 1000
	query := `SELECT ?a { ?a :number ?x FILTER EXISTS { ?a :edge+ ?b FILTER(?b != ?a) } }`
	result := start(t, network(t, nodes), query, plan.RunOptions{Analyze: true})
	if n := len(rows(t, result)); n != nodes || work(result.Explain()) > 50*nodes {
		t.Errorf("got %d rows, for which operators yielded %d", n, work(result.Explain()))
	}
}
