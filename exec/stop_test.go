package exec_test

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestEndlessQueriesStopAndLeaveNoGoroutine(t *testing.T) {
	src := network(t, 300)
	const endless = `?a :edge ?b . ?c :edge ?d . ?e :edge ?f . ?g :edge ?h FILTER(?b != ?d || ?f != ?h)`
	before := runtime.NumGoroutine()
	for _, query := range []string{
		`SELECT * { ` + endless + ` }`,
		`SELECT * { ` + endless + ` } ORDER BY ?h LIMIT 5`,
		`SELECT DISTINCT * { ` + endless + ` }`,
		`SELECT ?b ?d ?f ?h (COUNT(*) AS ?n) { ` + endless + ` } GROUP BY ?b ?d ?f ?h`,
		`SELECT * { ?a :number ?x { SELECT DISTINCT ?a { ` + endless + ` } } }`,
		`SELECT * { { SELECT * { ` + endless + ` } LIMIT 1 } UNION { ` + endless + ` } }`,
	} {
		p := sure(planner.Plan(t.Context(), enginetest.Parse(t, query), src, plan.Options{}))(t)
		ctx, cancel := context.WithCancel(t.Context())
		result := sure(exec.Run(ctx, p, src, plan.RunOptions{Workers: 3, Memory: 256 << 10, TempDir: t.TempDir()}))(t)
		time.AfterFunc(20*time.Millisecond, cancel)
		for result.Next() {
		}
		if !errors.Is(result.Err(), context.Canceled) {
			t.Errorf("%s: got %v", query, result.Err())
		}
	}
	for range 1000 { // a goroutine takes a moment to go after its last act
		if runtime.NumGoroutine() <= before {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("%d goroutines became %d", before, runtime.NumGoroutine())
}

func TestCoresRunAheadOnlyWithinTheBudget(t *testing.T) {
	const memory, bytesPerRow = 1 << 20, 5 * 8
	src, query := fans(t, 100, 30), enginetest.Parse(t, `SELECT * { ?a :edge ?b , ?c , ?d , ?e }`)
	p := sure(planner.Plan(t.Context(), query, src, plan.Options{Thresholds: enginetest.Favouring(plan.Lookup)}))(t)
	result := sure(exec.Run(t.Context(), p, src, plan.RunOptions{Workers: 2, Memory: memory, Analyze: true}))(t)
	defer result.Close()
	if !result.Next() {
		t.Fatal(result.Err())
	}
	time.Sleep(100 * time.Millisecond) // for the cores to get as far as they may
	if root := result.Explain(); root.Operator != "Parallel" || root.Children[0].Rows*bytesPerRow > memory {
		t.Errorf("%d rows wait below %s", root.Children[0].Rows, root.Operator)
	}
}

func TestSpilledGroupsKeepToTheBudget(t *testing.T) {
	const memory = 8 << 20 // a twelfth of the text
	query := `SELECT (GROUP_CONCAT("` + strings.Repeat("x", 1000) + `") AS ?text)
		{ ?a :edge ?b , ?c , ?d FILTER(?b + ?c + ?d >= 0) } GROUP BY ?a`
	result := start(t, fans(t, 100, 10), query, plan.RunOptions{Workers: 1, Memory: memory, TempDir: t.TempDir()})
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	// Every group has the same text, so the terms take little memory.
	if !result.Next() {
		t.Fatal(result.Err())
	}
	runtime.GC()
	runtime.ReadMemStats(&after)
	if live := int64(after.HeapAlloc) - int64(before.HeapAlloc); live > 2*memory {
		t.Errorf("the query holds %d bytes", live)
	}
	n := 1
	for ; result.Next(); n++ {
	}
	if n != 100 {
		t.Errorf("got %d groups and error %v", n, result.Err())
	}
}

// unknownStep is a kind of step that the executor has no operator for.
type unknownStep struct{ plan.Step }

func TestUnknownStepFailsBeforeAnyRow(t *testing.T) {
	src := network(t, 10)
	p := sure(planner.Plan(t.Context(), enginetest.Parse(t, `SELECT * { ?a :edge ?b }`), src, plan.Options{}))(t)
	p.Root = &unknownStep{plan.Step{Input: p.Root, Out: p.Root.Common().Out}}
	if _, err := exec.Run(t.Context(), p, src, plan.RunOptions{}); err == nil || !strings.Contains(err.Error(), "unknownStep") {
		t.Errorf("got %v", err)
	}
}

func TestPanicOnAnyGoroutineBecomesAnError(t *testing.T) {
	src := network(t, 2000)
	const where = `{ ?a :edge ?b . ?b :edge ?c FILTER(?a != ?c)
		OPTIONAL { SERVICE <http://example.org/sparql> { ?c :number ?x } } }`
	service := func(context.Context, string, string) ([]string, [][]rdf.Term, error) { panic("oops") }
	for _, query := range []string{
		`SELECT * ` + where,
		`SELECT DISTINCT ?a ?x ` + where,
		`SELECT * ` + where + ` ORDER BY ?x`,
		`SELECT ?x (COUNT(*) AS ?n) ` + where + ` GROUP BY ?x`,
	} {
		for _, workers := range []int{1, 4} {
			result := start(t, src, query, plan.RunOptions{Workers: workers, Service: service})
			more := result.Next()
			if caught, ok := errors.AsType[*parallel.PanicError](result.Err()); more || !ok || caught.Value != "oops" {
				t.Errorf("%s with %d workers: got %v", query, workers, result.Err())
			}
		}
	}
}
