package rewrite

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
)

// These tests say which rewrites are made. That they keep the answer is checked
// against the naive evaluator, in package conformance.

func parse(t *testing.T, where string) *algebra.Query {
	t.Helper()
	q, err := sparql.ParseQuery("SELECT * { "+where+" }", sparql.Options{Prefixes: map[string]string{"": "x:"}})
	if err != nil {
		t.Fatalf("%s: %v", where, err)
	}
	return q
}

func text(q *algebra.Query) string {
	return strings.Join(strings.Fields(algebra.FormatSelect(q.Projection().Input, "")), " ")
}

// Only the set of columns is compared, since a rewrite may bind them in another order.
func where(q *algebra.Query) string {
	_, body, _ := strings.Cut(text(q), "{")
	return body
}

func TestRewrites(t *testing.T) {
	for from, to := range map[string]string{
		`?s ?p ?o FILTER(?s = IRI(CONCAT("x:", "a")))`:        `?s ?p ?o FILTER(?s = :a)`,
		`?s ?p ?o FILTER(STR(?s) = "x:a")`:                    `?s ?p ?o FILTER(?s = :a)`,
		`?s ?p ?o FILTER(STR(?p) IN ("x:a", STR(:b)))`:        `?s ?p ?o FILTER(?p IN (:a, :b))`,
		`?s ?p ?o FILTER(?s IN (:a, 1))`:                      `?s ?p ?o FILTER(?s = :a)`,
		`?s ?p ?o FILTER(1 > 2 || ?s = :a)`:                   `?s ?p ?o FILTER(?s = :a)`,
		`?s ?p ?o BIND(?s AS ?t) FILTER(?t = :a)`:             `?s ?p ?o BIND(?s AS ?t) FILTER(?s = :a)`,
		`?s ?p ?o BIND(STR(?s) AS ?t) FILTER(?t = "x:a")`:     `?s ?p ?o BIND(STR(?s) AS ?t) FILTER(?s = :a && ?t = "x:a")`,
		`VALUES ?t { 1 } ?s ?p ?o FILTER(?o = ?t)`:            `?s ?p ?o BIND(1 AS ?t) FILTER(?o = 1)`,
		`VALUES ?t { 1 2 } ?s ?p ?o FILTER(?o = ?t)`:          `VALUES ?t { 1 2 } ?s ?p ?o FILTER(?o IN (1, 2) && ?o = ?t)`,
		`BIND(:a AS ?s) ?s ?p ?o`:                             `:a ?p ?o BIND(:a AS ?s)`,
		`?s ?p ?o FILTER(?s = :a || ?o = :a || ?s = :b)`:      `{ ?s ?p ?o FILTER(?s = :a || ?s = :b) } UNION { ?s ?p ?o FILTER(?o = :a && !COALESCE(?s = :a || ?s = :b, false)) }`,
		`{ SELECT DISTINCT ?s { ?s ?p ?o } } FILTER(?s > :a)`: `SELECT DISTINCT ?s { ?s ?p ?o FILTER(?s > :a) }`,
		`SELECT ?s { ?s ?p ?o } GROUP BY ?s HAVING(?s = :a)`:  `SELECT ?s { ?s ?p ?o FILTER(?s = :a) } GROUP BY ?s`,
		`?s :p ?o OPTIONAL { ?s :q ?x } { ?o :r ?y }`:         `{ ?s :p ?o } { ?o :r ?y } OPTIONAL { ?s :q ?x }`,
		`?s :p ?o OPTIONAL { ?s :q ?x } FILTER(BOUND(?x))`:    `{ ?s :p ?o } { ?s :q ?x }`,
		`?s :p ?o FILTER EXISTS { ?s :q :a }`:                 `{ ?s :p ?o } { ?s :q :a }`,
	} {
		q := parse(t, from)
		before := text(q)
		if got, want := where(Query(t.Context(), q)), where(parse(t, to)); got != want {
			t.Errorf("%s\n got %s\nwant %s", from, got, want)
		}
		if text(q) != before {
			t.Errorf("%s: the query itself was changed", from)
		}
	}
}

func TestWhatMustStayAsItIs(t *testing.T) {
	for _, body := range []string{
		`?s ?p ?o FILTER(STR(?o) = "x:a")`,
		`?s ?p ?o FILTER(!(STR(?s) = "x:a"))`,
		`?s ?p ?o FILTER(?o < NOW() && ?o < RAND() && ?o < 1 / 0)`,
		`?s ?p ?o FILTER(?s = :a || ?o > 1)`,
		`?s ?p ?o BIND(BNODE() AS ?b) ?b ?q ?x FILTER(?s = :a || ?x = :a)`,
		`VALUES ?t { 1 UNDEF } ?s ?p ?o FILTER(?o = ?t)`,
		`{ SELECT DISTINCT ?s { ?s ?p ?o } LIMIT 5 } FILTER(?s = :a)`,
		`{ SELECT ?s { ?s ?p ?o } GROUP BY ?s OFFSET 5 } FILTER(?s = :a)`,
		`{ SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } FILTER(?s = :a && ?n = 1)`,
		`?s :p ?o OPTIONAL { ?s :q ?x } ?x :r ?y`,
		`?s :p ?o OPTIONAL { ?s :q ?x } FILTER(!BOUND(?x) || ?x = :a)`,
		`?s :p ?o FILTER EXISTS { ?s :q ?x }`,
		`?s :p ?o OPTIONAL { ?s :q ?x } SERVICE ?o { ?s :r ?y }`,
	} {
		q := parse(t, body)
		if got := text(Query(t.Context(), q)); got != text(q) {
			t.Errorf("%s\nbecame %s", body, got)
		}
	}
}

// Each of these would take quadratic or exponential work, or space, without the bounds.
func TestHugeQueriesStaySmall(t *testing.T) {
	for _, step := range []string{
		`OPTIONAL { ?s :p ?v%[1]d } ?s :q ?w%[1]d .`,
		`BIND(CONCAT(?v%[1]d, ?v%[1]d) AS ?v%[2]d)`,
		`FILTER(?s = :a%[1]d || ?o = :b%[2]d)`,
		`VALUES ?t%[1]d { %[1]d %[2]d } FILTER(?o = ?t%[1]d)`,
	} {
		body := `?s :p ?o BIND("ab" AS ?v0) `
		for i := range 200 {
			body += fmt.Sprintf(step, i, i+1) + " "
		}
		q := parse(t, body)
		if before, after := len(text(q)), len(text(Query(t.Context(), q))); after > 10*before {
			t.Errorf("%s: %d bytes became %d", step, before, after)
		}
	}
}
