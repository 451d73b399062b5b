package exec_test

import (
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

const twoHops = `{ ?a :edge ?b . ?b :edge ?c FILTER(?a != ?c) }`

// sharedQueries share their work in each way there is. Their sort keys have many ties.
var sharedQueries = []string{
	`SELECT * ` + twoHops,
	`SELECT * ` + twoHops + ` ORDER BY DESC(STR(?b))`,
	`SELECT * { ?a :edge ?b } ORDER BY STRLEN(STR(?b)) LIMIT 700`,
	`SELECT DISTINCT ?a ?c ` + twoHops,
	`SELECT ?c ?a (COUNT(*) AS ?n) ` + twoHops + ` GROUP BY ?c ?a`,
	`SELECT * { ?a :edge ?c { SELECT DISTINCT ?a ?c ` + twoHops + ` LIMIT 1000000 } }`,
	`SELECT ?a (BNODE() AS ?x) (STR(?b) AS ?y) { ?a :edge ?b }`,
}

var shareEarly = plan.Sharing{Sort: 100, Hash: 500, Decode: 100}

// The queries run at once, so that each sometimes gets workers and sometimes none.
func TestSharedPoolChangesNeitherRowsNorTheirOrder(t *testing.T) {
	src, pool := network(t, 500), parallel.NewPool(4)
	var queries sync.WaitGroup
	for _, query := range sharedQueries {
		want := rows(t, start(t, src, query, plan.RunOptions{Workers: 1}))
		if got := rows(t, start(t, src, query, plan.RunOptions{Workers: 4, Sharing: shareEarly})); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: four cores give other rows than one", query)
		}
		result := start(t, src, query, plan.RunOptions{Pool: pool, Sharing: shareEarly})
		queries.Go(func() {
			if got, err := allRows(result); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s: got other rows beside other queries, and the error %v", query, err)
			}
		})
	}
	if queries.Wait(); pool.Free() != 3 {
		t.Errorf("%d of 3 workers are back in the pool", pool.Free())
	}
}

func TestQueriesFinishWithoutAnyFreeWorker(t *testing.T) {
	src, pool := network(t, 300), parallel.NewPool(3)
	for pool.TryAcquire() {
	}
	for _, query := range sharedQueries {
		want := rows(t, start(t, src, query, plan.RunOptions{Workers: 1}))
		if got := rows(t, start(t, src, query, plan.RunOptions{Pool: pool, Sharing: shareEarly})); !slices.Equal(got, want) {
			t.Errorf("%s: got %d rows that are not the %d wanted", query, len(got), len(want))
		}
	}
}

func TestUnreadRowsHoldNoWorker(t *testing.T) {
	pool := parallel.NewPool(3)
	result := start(t, fans(t, 100, 30), `SELECT * { ?a :edge ?b , ?c , ?d , ?e }`, plan.RunOptions{Pool: pool})
	for range 50_000 {
		if !result.Next() {
			t.Fatal("too few rows:", result.Err())
		}
	}
	for range 3000 {
		if pool.Free() == 2 {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("%d of 2 workers are back in the pool", pool.Free())
}
