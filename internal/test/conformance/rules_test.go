package conformance_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// The tests of this file are numbered as the rules of docs/semantics.md.

func TestOneAnswerPerInstanceMapping(t *testing.T) {
	db := open(t, `:a :p :x, :y .`)
	answers(t, db, `SELECT * { ?s :p [] }`, "(:a) (:a)")
	answers(t, db, `SELECT ?s { ?s :p [], [] }`, "(:a) (:a) (:a) (:a)")
	answers(t, db, `SELECT DISTINCT * { ?s :p [] }`, "(:a)")
	answers(t, db, `SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT *) AS ?different) { ?s :p [] }`, "(2 1)")

	rows, err := db.Match(t.Context(), rdf.BGP{{rdf.Var("s"), term(":p"), rdf.Blank("o")}})
	must(t, err)
	if got := sparqltest.Drain(t, rows); len(got) != 2 || brief(got[0]) != "(:a)" || brief(got[1]) != "(:a)" {
		t.Errorf("Match gave %v", got)
	}
}

func TestPatternBlankIsHiddenVariable(t *testing.T) {
	db := open(t, `:a :p :x, 1, _:n . :b :q :x . :c :q 1 . :d :q _:n . :e :q :y .`)
	answers(t, db, `SELECT * { :a :p _:v . ?s :q _:v }`, "(:b) (:c) (:d)")
	answers(t, db, `SELECT * { :a :p _:v . ?v :q _:v }`, "(:b) (:c) (:d)")
}

func TestPatternsAreASet(t *testing.T) {
	db := open(t, `:a :p :a, :b . :b :q 1 .`)
	for _, patterns := range []string{`?x :p ?y . ?y :q ?z`, `?y :q ?z . ?x :p ?y`, `?x :p ?y . ?y :q ?z . ?x :p ?y`} {
		answers(t, db, `SELECT ?x ?y ?z {`+patterns+`}`, "(:a :b 1)")
	}
	answers(t, db, `SELECT * { ?x :p _:y . ?x :p _:y }`, "(:a) (:a)")
	answers(t, db, `SELECT * {}`, "()")
	answers(t, db, `SELECT * { ?x :p ?x }`, "(:a)")
}

func TestEquivalentPatternsHaveEqualAnswers(t *testing.T) {
	db := open(t, `:a :p :x, :y . :x :q 1 . :y :q 1, 2 .`)
	chain := func(middle, end string) rdf.BGP {
		return rdf.BGP{{rdf.Var("s"), term(":p"), rdf.Blank(middle)}, {rdf.Blank(middle), term(":q"), rdf.Blank(end)}}
	}
	if !sure(chain("m", "e").Equivalent(t.Context(), chain("e", "m"))) || sure(chain("m", "e").Equivalent(t.Context(), chain("m", "m"))) {
		t.Error("Equivalent is wrong")
	}
	for _, pattern := range []rdf.BGP{chain("m", "e"), chain("e", "m")} {
		if got := sparqltest.Drain(t, sure(db.Match(t.Context(), pattern))); len(got) != 3 {
			t.Errorf("%v gave %v", pattern, got)
		}
	}
}

func TestFilterDoesNotEndABGP(t *testing.T) {
	db := open(t, `:a :p 1 ; :q "a" . :b :p 5 ; :q "b" .`)
	for _, where := range []string{
		`FILTER(?v < 3) _:x :p ?v . _:x :q ?w`,
		`_:x :p ?v . FILTER(?v < 3) _:x :q ?w`,
		`_:x :p ?v . _:x :q ?w FILTER(?v < 3)`,
	} {
		answers(t, db, `SELECT * {`+where+`}`, `(1 "a")`)
	}
	for _, between := range []string{`{}`, `OPTIONAL {}`, `BIND(1 AS ?one)`} {
		err := failure(t.Context(), db, `ASK { _:x :p ?v `+between+` _:x :q ?w }`)
		if syntax := new(store.SyntaxError); !errors.As(err, &syntax) {
			t.Errorf("across %s: got %v, want a syntax error", between, err)
		}
	}
}

func TestMatchingIsByTerm(t *testing.T) {
	db := open(t, `:a :p 1 . :b :p 01 . :c :p 1.0 . :d :q "a"^^xsd:string, "a", "a"@EN .`)
	answers(t, db, `SELECT ?o { ?s :p ?o } ORDER BY ?s`, `(1) ("01"^^xsd:integer) ("1.0"^^xsd:decimal)`)
	answers(t, db, `SELECT ?s { ?s :p 1 }`, "(:a)")
	answers(t, db, `SELECT ?s { ?s :p 01 }`, "(:b)")
	answers(t, db, `SELECT ?s { ?s :p 1.00 }`, "")
	answers(t, db, `SELECT ?s { ?s :p ?o FILTER(?o = 1) }`, "(:a) (:b) (:c)")
	answers(t, db, `SELECT ?s { ?s :p ?o . :a :p ?one FILTER(?o = ?one) }`, "(:a) (:b) (:c)")
	answers(t, db, `SELECT ?o { :d :q ?o }`, `("a") ("a"@en)`)
}

func TestLabelsNeverMatchByAccident(t *testing.T) {
	answers(t, open(t, `_:a :p 1 . _:b :p 2 .`), `SELECT ?v { _:a :p ?v }`, "(1) (2)")
}

func TestOneScopePerQuery(t *testing.T) {
	db := open(t, `_:a :p 1 ; :q _:b . _:b :p 2 .`)
	rows := query(t, db, `SELECT ?x ?y { { ?x :p ?n } UNION { SELECT * { ?x :q ?y BIND(3 AS ?n) } } } ORDER BY ?n`)
	if len(rows) != 3 || rows[0][0] == rows[1][0] || rows[2][0] != rows[0][0] || rows[2][1] != rows[1][0] {
		t.Errorf("got %v", rows)
	}

	pending, err := db.Query(t.Context(), `SELECT * { { ?x :p ?n } UNION { ?x :p ?n } }`, prefixed()...)
	must(t, err)
	update(t, db, `DELETE WHERE { ?s ?p ?o }`)
	if got := sparqltest.Drain(t, pending); len(got) != 4 {
		t.Errorf("a later write changed the result to %v", got)
	}
}

func TestScopesDoNotLeak(t *testing.T) {
	db := open(t, `_:a :p 1 .`)
	const text = `SELECT ?x { ?x :p 1 }`
	first, second := query(t, db, text)[0][0], query(t, db, text)[0][0]
	if first == second || first.String() != "_:b0" || second.String() != "_:b0" {
		t.Errorf("got %v and %v, equal: %v", first, second, first == second)
	}
	if err := failure(t.Context(), db, text, store.Bind("x", first)); err == nil || !strings.Contains(err.Error(), "stable blank nodes") {
		t.Errorf("binding it gave %v", err)
	}
}

func TestEachDocumentIsItsOwnScope(t *testing.T) {
	const count = `SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x :p 1 }`
	db := open(t, `_:a :p 1 .`)
	load(t, db, `_:a :p 1 .`)
	answers(t, db, count, "(2)")
	for range 2 {
		update(t, db, `INSERT DATA { _:a :p 1 }`)
	}
	answers(t, db, count, "(4)")
	quad := rdf.Quad{Subject: rdf.Blank("a"), Predicate: term(":p"), Object: rdf.Integer(1)}
	for range 2 {
		must(t, db.Write(t.Context(), func(tx *store.Tx) error { return errors.Join(tx.Add(quad), tx.Add(quad)) }))
	}
	answers(t, db, count, "(6)")
}

func TestStableIdentityOnRequest(t *testing.T) {
	db := open(t, `_:a :p 1 . _:b :p 2 .`)
	stable := store.StableBlankNodes()
	node := query(t, db, `SELECT ?x { ?x :p 2 }`, stable)[0][0]
	answers(t, db, `SELECT ?v { ?x :p ?v }`, "(2)", stable, store.Bind("x", node))
	update(t, db, `INSERT { ?x :q 3 } WHERE {}`, stable, store.Bind("x", node))
	answers(t, db, `SELECT ?v { [] :p ?v ; :q 3 }`, "(2)")
}
