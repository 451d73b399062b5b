package conformance_test

import (
	"context"
	"errors"
	"testing"
	"time"
)

// Each query would run for hours, most without yielding a row, so an operator
// that ignored its context would hang the test. With -v it logs the delays.
func TestCancellationReachesEveryOperator(t *testing.T) {
	db := open(t, numbered(20_000, ":n# :next :n§ ; :kind :k ; :value # . :g# { :n# :in :k }\n"))
	const (
		pairs   = `?a :kind ?k . ?b :kind ?k . `
		triples = pairs + `?c :kind ?k . `
		never   = `FILTER(sameTerm(COALESCE(?a, ?b, ?c), :none)) `
	)
	values := func(v string) string { return "VALUES " + v + " {" + numbered(5000, " :n#") + "} " }
	for name, text := range map[string]string{
		"rows":        `SELECT * {` + triples + `}`,
		"filter":      `ASK {` + triples + never + `}`,
		"product":     `ASK { ?a :next ?x . ?b :next ?y . ?c :next ?z ` + never + `}`,
		"values":      `ASK {` + values("?a") + values("?b") + values("?c") + never + `}`,
		"bind":        `ASK {` + triples + `BIND(COALESCE(?a, ?b, ?c) AS ?x) FILTER(isBlank(?x)) }`,
		"optional":    `SELECT * { ?a :kind ?k OPTIONAL { ?b :kind ?k . ?c :kind ?k ` + never + `} }`,
		"union":       `ASK { {` + triples + `} UNION {` + triples + `} ` + never + `}`,
		"exists":      `SELECT * { ?a :kind ?k FILTER NOT EXISTS { ?b :kind ?k . ?c :kind ?k ` + never + `} }`,
		"minus":       `SELECT * { ?a :kind ?k MINUS {` + triples + never + `} }`,
		"subquery":    `SELECT * { ?a :next ?x { SELECT ?a {` + triples + never + `} LIMIT 1 } }`,
		"graph":       `ASK { GRAPH ?a {} GRAPH ?b {} GRAPH ?c { ?s :in ?k } ` + never + `}`,
		"path":        `ASK { ?a :next* ?b . ?b (:next|^:next)+ ?c ` + never + `}`,
		"dense path":  `ASK { ?a (:kind/^:kind)+ ?b . ?b (:kind/^:kind)+ ?c ` + never + `}`,
		"distinct":    `SELECT DISTINCT (COALESCE(?k, ?a, ?b, ?c) AS ?x) {` + triples + `}`,
		"group":       `SELECT ?a (MAX(COALESCE(?b, ?c)) AS ?x) {` + triples + `} GROUP BY ?a`,
		"sort":        `SELECT * {` + triples + `} ORDER BY ?c ?b ?a`,
		"top rows":    `SELECT * {` + triples + `} ORDER BY ?c ?b ?a LIMIT 1`,
		"offset":      `SELECT * {` + triples + `} OFFSET 7000000000000`,
		"construct":   `CONSTRUCT { ?a ?unbound ?b, ?c } {` + triples + `}`,
		"describe":    `DESCRIBE ?a ?b ?c {` + triples + `}`,
		"multiplied":  `SELECT ?k {` + triples + `}`,
		"random rows": `ASK {` + triples + `FILTER(RAND() > 1) }`,
	} {
		t.Run(name, func(t *testing.T) {
			const after = 30 * time.Millisecond
			stopped := errors.New("stopped by the test")
			start := time.Now()
			ctx, cancel := context.WithTimeoutCause(t.Context(), after, stopped)
			defer cancel()
			if err := failure(ctx, db, text); !errors.Is(err, stopped) {
				t.Errorf("got %v", err)
			}
			t.Log(time.Since(start) - after)
		})
	}
}

func TestCancelledUpdateChangesNothing(t *testing.T) {
	db := open(t, numbered(5000, ":n# :kind :k .\n"))
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	err := db.Update(ctx, `INSERT DATA { :a :p 1 } ; DELETE { ?a :kind ?k } INSERT { ?a ?b ?c } WHERE { ?a :kind ?k . ?b :kind ?k . ?c :kind ?k }`, prefixed()...)
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	answers(t, db, counted("?s ?p ?o"), "(5000)")
}
