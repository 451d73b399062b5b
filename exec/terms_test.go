package exec_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestComputedTermsSpill(t *testing.T) {
	const memory = 128 << 10
	src := network(t, 800)
	const pair = `CONCAT(STR(?a), " ", STR(?b))`
	for _, query := range []string{
		`SELECT (` + pair + ` AS ?x) { ?a :edge ?b } ORDER BY ?x`,
		// Each term is computed twice, and must get one ID.
		`SELECT (COUNT(DISTINCT ?x) AS ?n) { { ?a :edge ?b } UNION { ?a :edge ?b } BIND(` + pair + ` AS ?x) }`,
		// Once memory is full, stored terms and constants must still get theirs.
		`SELECT (COUNT(DISTINCT ?x) AS ?n) (COUNT(?v) AS ?stored) (SUM(IF(sameTerm(?y, "12 x"), 1, 0)) AS ?constant) {
			?a :edge ?b BIND(` + pair + ` AS ?x) BIND(IRI(STR(?b)) AS ?c) ?c :number ?v BIND(CONCAT(STR(?v), " x") AS ?y) }`,
		`SELECT (STRLANG(CONCAT(` + pair + `, "` + strings.Repeat("long", 100) + `"), "en") AS ?x) { ?a :edge ?b } ORDER BY ?x`,
	} {
		want := rows(t, start(t, src, query, plan.RunOptions{}))
		if got := rows(t, start(t, src, query, plan.RunOptions{Memory: memory, TempDir: t.TempDir(), Workers: 3})); !slices.Equal(got, want) {
			t.Errorf("%.150s: got %.200v after spilling, want %.200v", query, got[:min(len(got), 1)], want[:1])
		}
	}
	query := `SELECT (` + pair + ` AS ?x) { ?a :edge ?b }`
	_, err := allRows(start(t, src, query, plan.RunOptions{Memory: memory, TempDir: filepath.Join(t.TempDir(), "missing")}))
	if err == nil || !strings.Contains(err.Error(), "temporary file") {
		t.Errorf("got %v without a place to spill to", err)
	}
}

func TestBlankNodesKeepTheirIdentityWhenMemoryIsShort(t *testing.T) {
	const nodes = 5000
	src := enginetest.New(t).Load(enginetest.Lines(2*nodes, `_:b%d :edge %d .`, func(i int) (int, int) { return i % nodes, i }))
	result := start(t, src, `SELECT ?a ?n (BNODE("x") AS ?new) { ?a :edge ?n } ORDER BY ?n`, plan.RunOptions{Memory: 64 << 10, TempDir: t.TempDir()})
	var stored []rdf.Term
	distinct := map[rdf.Term]bool{}
	for result.Next() {
		row := result.Row()
		stored, distinct[row[0]], distinct[row[2]] = append(stored, row[0]), true, true
	}
	if result.Err() != nil || len(distinct) != 3*nodes || !slices.Equal(stored[:nodes], stored[nodes:]) {
		t.Errorf("got %d nodes in %d rows, and the error %v", len(distinct), len(stored), result.Err())
	}
}

// A computed term that the store holds must be recognised wherever IDs are compared.
func TestComputedTermsEqualStoredOnes(t *testing.T) {
	src := enginetest.New(t).Load(`:a :name "x" ; :part "x" . :b :name "y" ; :part "x" .`)
	const computed = `?a :part ?p BIND(CONCAT(?p, "") AS ?x)`
	for query, want := range map[string]int{
		`SELECT ?x { ` + computed + ` ?b :name ?x }`:                                                2,
		`SELECT ?x { ` + computed + ` ?a :name ?n FILTER(sameTerm(?x, ?n)) }`:                       1,
		`SELECT ?x { ` + computed + ` FILTER EXISTS { ?a :name ?x } }`:                              1,
		`SELECT DISTINCT ?x { { ` + computed + ` } UNION { ?a :name ?x } }`:                         2,
		`SELECT ?x (COUNT(?x) AS ?n) { { ` + computed + ` } UNION { ?a :name ?x } } GROUP BY ?x`:    2,
		`SELECT ?m { { SELECT (MIN(?x) AS ?m) { ` + computed + ` } } ?b :name ?m }`:                 1,
		`SELECT ?x { { SELECT (GROUP_CONCAT(?p) AS ?x) { ?a :part ?p } GROUP BY ?a } ?b :name ?x }`: 2,
		`SELECT (IF(sameTerm(CONCAT(?p, ""), ?n), "same", 1/0) AS ?x) { ?a :part ?p ; :name ?n }`:   1,
	} {
		bound := 0
		for result := start(t, src, query, plan.RunOptions{}); result.Next(); {
			if !result.Row()[0].IsZero() {
				bound++
			}
		}
		if bound != want {
			t.Errorf("%s: got %d values, want %d", query, bound, want)
		}
	}
}
