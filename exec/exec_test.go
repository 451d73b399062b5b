package exec_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/planner"
)

// network has nodes with a number and ten random edges each.
func network(tb testing.TB, nodes int) plan.Source {
	r := rand.New(rand.NewPCG(3, 4))
	return enginetest.New(tb).Load(
		enginetest.Lines(nodes, `:n%d :number %d .`, func(i int) (int, int) { return i, r.IntN(nodes) }),
		enginetest.Lines(nodes*10, `:n%d :edge :n%d .`, func(i int) (int, int) { return i / 10, r.IntN(nodes) }),
	)
}

func start(tb testing.TB, src plan.Source, query string, opts plan.RunOptions) *exec.Result {
	tb.Helper()
	p, err := planner.Plan(tb.Context(), enginetest.Parse(tb, query), src, plan.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	result, err := exec.Run(tb.Context(), p, src, opts)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(result.Close)
	return result
}

func allRows(result *exec.Result) (rows []string, _ error) {
	for result.Next() {
		rows = append(rows, fmt.Sprint(result.Row()))
	}
	return rows, result.Err()
}

func rows(t *testing.T, result *exec.Result) []string {
	t.Helper()
	return sure(allRows(result))(t)
}

func TestSpillingChangesNoAnswer(t *testing.T) {
	const memory = 256 << 10
	src := network(t, 600)
	const hops = `{ ?a :edge ?b . ?b :edge ?c }`
	for _, query := range []string{
		`SELECT * ` + hops + ` ORDER BY DESC(?c) ?b ?a`,
		`SELECT DISTINCT ?a ?c ` + hops,
		`SELECT DISTINCT ?a ?c ` + hops + ` ORDER BY ?b ?a ?c`,
		`SELECT ?a ?c (COUNT(*) AS ?n) (MAX(?b) AS ?via) ` + hops + ` GROUP BY ?a ?c`,
		`SELECT ?a ?d (COUNT(*) AS ?n) { ?b :edge ?c . ?a :edge ?b . ?c :number ?d FILTER(?a != ?c) } GROUP BY ?a ?d`,
		`SELECT ?a (COUNT(*) AS ?n) (COUNT(DISTINCT ?c) AS ?ends) ` + hops + ` GROUP BY ?a`,
	} {
		want := rows(t, start(t, src, query, plan.RunOptions{}))
		got := rows(t, start(t, src, query, plan.RunOptions{Memory: memory, TempDir: t.TempDir(), Workers: 3}))
		if !strings.Contains(query, "ORDER BY") {
			slices.Sort(want)
			slices.Sort(got)
		}
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: %d rows after spilling differ from the %d in memory", query, len(got), len(want))
		}

		// That it did spill shows when it cannot.
		result := start(t, src, query, plan.RunOptions{Memory: memory, TempDir: filepath.Join(t.TempDir(), "missing")})
		for result.Next() {
		}
		if err := result.Err(); err == nil || !strings.Contains(err.Error(), "temporary file") {
			t.Errorf("%s: got %v without a place to spill to", query, err)
		}
	}
}

func TestCoresKeepTheOrderOfRows(t *testing.T) {
	src := network(t, 2000)
	const query = `SELECT * { ?a :edge ?b . ?b :edge ?c FILTER(?a != ?c) }`
	many := start(t, src, query, plan.RunOptions{Workers: 4})
	if root := many.Explain().Operator; root != "Parallel" {
		t.Fatalf("the plan ends in %s", root)
	}
	if !slices.Equal(rows(t, many), rows(t, start(t, src, query, plan.RunOptions{Workers: 1}))) {
		t.Error("four cores give other rows than one")
	}
}

func TestPointQueryStartsNoGoroutine(t *testing.T) {
	src := network(t, 100)
	before := runtime.NumGoroutine()
	result := start(t, src, `SELECT * { :n1 :edge ?b . ?b :number ?x }`, plan.RunOptions{Workers: 4})
	if !result.Next() || runtime.NumGoroutine() > before {
		t.Errorf("%d goroutines became %d; error %v", before, runtime.NumGoroutine(), result.Err())
	}
}

func work(t *plan.Tree) (rows int64) {
	for _, child := range t.Children {
		rows += work(child)
	}
	return rows + t.Rows
}

func TestWorkThatIsNotNeededIsNotDone(t *testing.T) {
	const nodes = 2000
	src := network(t, nodes)
	for query, most := range map[string]int64{
		`SELECT * { ?a :edge/:edge/:edge/:edge ?b } LIMIT 3`:              5000,
		`ASK { ?a :edge/:edge/:edge/:edge ?b }`:                           5000,
		`SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`:                            5,
		`SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p`:             20,
		`SELECT (COUNT(*) AS ?n) { ?a :edge ?b , ?c , ?d , ?e }`:          5 * nodes,
		`SELECT * { :n1 :edge ?a FILTER EXISTS { ?a :edge+/:edge+ ?b } }`: 100_000,
	} {
		result := start(t, src, query, plan.RunOptions{Analyze: true})
		if len(rows(t, result)) == 0 || work(result.Explain()) > most {
			t.Errorf("%s: operators yielded %d rows, want at most %d", query, work(result.Explain()), most)
		}
	}
}

func TestLoopsAreNotSearchedForAgainForEachRow(t *testing.T) {
	const query = `SELECT * { ?a :edge ?b . ?b :edge ?c . ?c :edge ?a . ?loop :edge ?loop }`
	result := start(t, network(t, 2000), query, plan.RunOptions{})
	for step := result.Explain(); len(step.Children) > 0; step = step.Children[0] {
		if step.Operator == "Match" && step.Children[0].Estimate > 1 {
			t.Errorf("all edges are read for each of %.0f rows", step.Children[0].Estimate)
		}
	}
}

func TestJoinsOfMorePatternsThanAMaskHolds(t *testing.T) {
	const nodes = 150
	src := enginetest.New(t).Load(enginetest.Lines(nodes, `:n%d :next :n%d .`, func(i int) (int, int) { return i, (i + 1) % nodes }))
	ring := func(n int) string {
		return enginetest.Lines(n, `?v%d :next ?v%d .`, func(i int) (int, int) { return i, (i + 1) % n })
	}
	funnel := enginetest.Lines(70, `?v%d :next ?hub . ?hub :next ?w%d .`, func(i int) (int, int) { return i, i })
	for where, want := range map[string]int{ring(nodes): nodes, ring(64): 0, ring(65): 0, funnel: nodes} {
		for method := plan.Auto; method <= plan.Multiway; method++ {
			p := sure(planner.Plan(t.Context(), enginetest.Parse(t, `SELECT ?v0 {`+where+`}`), src, plan.Options{Thresholds: enginetest.Favouring(method)}))(t)
			if got := rows(t, sure(exec.Run(t.Context(), p, src, plan.RunOptions{}))(t)); len(got) != want {
				t.Errorf("%.40q by method %d: got %d rows, want %d", where, method, len(got), want)
			}
		}
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	result := start(t, network(t, 2000), `SELECT * { ?a :edge ?b . ?b :edge ?c }`, plan.RunOptions{Workers: 1})
	read := func() {
		for range 20_000 {
			if !result.Next() {
				t.Fatal("too few rows:", result.Err())
			}
		}
	}
	read()
	if allocs := testing.AllocsPerRun(4, read); allocs > 50 {
		t.Errorf("%.0f allocations for 20,000 rows", allocs)
	}
}

func BenchmarkOperators(b *testing.B) {
	src := network(b, 50_000)
	const star, chain = `?a :edge ?b ; :number ?x`, `?a :edge ?b . ?b :number ?x`
	sum := func(where string) string {
		return `SELECT (SUM(?x) AS ?n) (SAMPLE(?a) AS ?s) (SAMPLE(?b) AS ?t) { ` + where + ` }`
	}
	for _, c := range []struct {
		name, query string
		method      plan.JoinMethod
	}{
		{"merge", sum(star), plan.Merge},
		{"lookup", sum(chain), plan.Lookup},
		{"hash", sum(chain), plan.Hash},
		{"multiway", `SELECT (COUNT(*) AS ?n) { ?a :edge ?b . ?b :edge ?c . ?c :edge ?a }`, plan.Multiway},
		{"path", `SELECT (COUNT(*) AS ?n) { :n0 :edge+ ?b }`, plan.Auto},
		{"distinct", `SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?b ?x { ` + star + ` } }`, plan.Auto},
		{"sort", `SELECT * { ` + star + ` } ORDER BY ?x ?b`, plan.Auto},
		{"rows", `SELECT * { ` + star + ` }`, plan.Auto},
	} {
		p, err := planner.Plan(b.Context(), enginetest.Parse(b, c.query), src, plan.Options{Thresholds: enginetest.Favouring(c.method)})
		if err != nil {
			b.Fatal(err)
		}
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				result, err := exec.Run(b.Context(), p, src, plan.RunOptions{Workers: 1})
				if err != nil {
					b.Fatal(err)
				}
				for result.Next() {
				}
				if err := result.Err(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
