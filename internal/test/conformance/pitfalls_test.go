package conformance_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

// Queries that are easy to get wrong.
func TestPitfalls(t *testing.T) {
	for _, c := range []struct{ name, data, query, want string }{
		{
			"a filter in OPTIONAL sees the left side", `:a :p 1 ; :q 2 . :b :p 3 ; :q 2 .`,
			`SELECT ?s ?w { ?s :p ?v OPTIONAL { ?s :q ?w FILTER(?v < ?w) } }`, "(:a 2) (:b -)",
		},
		{
			"but not from a group of its own", `:a :p 1 ; :q 2 .`,
			`SELECT ?s ?w { ?s :p ?v OPTIONAL { { ?s :q ?w FILTER(?v < ?w) } } }`, "(:a -)",
		},
		{
			"the graph variable is bound outside the braces", `:g { :a :p 1 }`,
			`SELECT * { GRAPH ?g { FILTER(BOUND(?g)) } }`, "",
		},
		{
			"outer bindings reach nested NOT EXISTS", `:a :needs :x, :y . :b :needs :x . :u :has :x, :y . :v :has :x .`,
			`SELECT DISTINCT ?job ?who { ?job :needs [] . ?who :has []
			 FILTER NOT EXISTS { ?job :needs ?skill FILTER NOT EXISTS { ?who :has ?skill } } }`, "(:a :u) (:b :u) (:b :v)",
		},
		{
			"sequences inside and outside EXISTS share no hidden variable", `:a :p :m ; :r :n . :m :q :z . :n :q :z .`,
			`SELECT * { ?x :p/:q ?y FILTER EXISTS { ?x :r/:q ?y } }`, "(:a :z)",
		},
		{
			"a zero-length path pairs each node with itself", `:a :p :b, 1 .`,
			`SELECT * { ?x :unused? ?y }`, "(1 1) (:a :a) (:b :b)",
		},
		{"a zero-length path from an absent constant", `:a :p :b .`, `SELECT * { :absent :p* ?y }`, "(:absent)"},
		{
			"a triple in two FROM graphs counts once", `:g { :a :p 1 } :h { :a :p 1, 2 }`,
			`SELECT (COUNT(*) AS ?n) FROM :g FROM :h { ?s ?p ?o }`, "(2)",
		},
		{
			"a row that meets both sides of || appears once", `:a :p :x . :b :p :x . :c :p :y .`,
			`SELECT ?s { ?s :p ?o FILTER(?s = :a || ?o = :x || ?s = :a) }`, "(:a) (:b)",
		},
		{"no matches make no groups", `:a :p 1 .`, `SELECT ?s (COUNT(*) AS ?n) { ?s :q ?o } GROUP BY ?s`, ""},
		{"no matches make a count of 0", `:a :p 1 .`, `SELECT (COUNT(*) AS ?n) { ?s :q ?o }`, "(0)"},
		{
			"an unbound variable joins with anything", `:a :p 1 . :b :p 2 ; :q :x . :x :r 3 . :y :r 4 .`,
			`SELECT ?s ?n { ?s :p [] OPTIONAL { ?s :q ?o } ?o :r ?n }`, "(:a 3) (:a 4) (:b 3)",
		},
		{
			"a group makes its new values once, whatever it is joined to", `:a :p 1, 2 .`,
			`SELECT (COUNT(DISTINCT ?once) AS ?n) (COUNT(DISTINCT ?each) AS ?m)
			 { ?s :p [] { BIND(UUID() AS ?once) } BIND(UUID() AS ?each) }`, "(1 2)",
		},
		{"MINUS needs a shared variable", `:a :p 1 .`, `SELECT ?s { ?s :p ?o MINUS { ?x :p ?y } }`, "(:a)"},
		{
			"DESCRIBE follows blank nodes", `:a :p [ :q :b ] . :b :p 1 . :c :p :a .`,
			`DESCRIBE :a`, "(:a :p _:b0) (_:b0 :q :b)",
		},
	} {
		t.Run(c.name, func(t *testing.T) { answers(t, open(t, c.data), c.query, c.want) })
	}
}

func TestUnionDefaultGraphCountsATripleOnce(t *testing.T) {
	db := open(t, `:a :p 1, 3 . :g { :a :p 1 } :h { :a :p 1, 2 }`)
	answers(t, db, `SELECT ?o { ?s ?p ?o }`, "(1) (2) (3)", store.UnionDefaultGraph())
	answers(t, db, `SELECT (COUNT(*) AS ?n) { ?s :p ?o }`, "(3)", store.UnionDefaultGraph())
}

func TestOrderIsTotal(t *testing.T) {
	values := strings.Fields(`UNDEF :iri "NaN"^^xsd:double "-INF"^^xsd:double 01 1.25 1.5e0 2 10 true "a" "a"@en
		"2020-01-01"^^xsd:date "2020-01-01T00:00:00"^^xsd:dateTime "2020-01-01T01:00:00Z"^^xsd:dateTime "x"^^:unknown "x"^^:other "x"^^xsd:integer`)
	db := open(t, ``)
	sorted := func(direction string) (rows []string) {
		for _, row := range query(t, db, `SELECT ?v { VALUES ?v {`+strings.Join(values, " ")+`} } ORDER BY `+direction+`(?v)`) {
			rows = append(rows, brief(row))
		}
		return rows
	}
	want := sorted("ASC")
	if len(want) != len(values) || want[0] != "(-)" || want[1] != "(:iri)" || slices.Index(want, "(2)")+1 != slices.Index(want, "(10)") {
		t.Fatalf("got %v", want)
	}
	for seed := range uint64(10) {
		newGenerator(seed).Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		up, down := sorted("ASC"), sorted("DESC")
		if slices.Reverse(down); !slices.Equal(up, want) || !slices.Equal(down, want) {
			t.Fatalf("got %v\nand %v\nwant %v", up, down, want)
		}
	}
}

func TestTermsOutsideTheDictionaryJoinAndCompare(t *testing.T) {
	db := open(t, `:a :p "stored" .`)
	before := sure(db.Stats())
	answers(t, db, `SELECT ?s { ?s :p :new }`, "")
	answers(t, db, `SELECT ?s { BIND(CONCAT("sto", "red") AS ?o) ?s :p ?o }`, "(:a)")
	answers(t, db, `SELECT ?v { VALUES ?v { "new" :new } { BIND(CONCAT("ne", "w") AS ?v) } }`, `("new")`)
	answers(t, db, `SELECT DISTINCT ?v { { BIND(:new AS ?v) } UNION { BIND(IRI("x:new") AS ?v) } }`, "(:new)")
	answers(t, db, `SELECT ?v { VALUES ?v { "new" "then" } :a :p ?o FILTER(?v < ?o) }`, `("new")`)
	if after := sure(db.Stats()); after.Terms != before.Terms || after.Bytes != before.Bytes {
		t.Errorf("reading changed the store from %+v to %+v", before, after)
	}
}

func TestDeletionsComeBeforeInsertions(t *testing.T) {
	db := open(t, `:a :p 1, 2, 3 .`)
	update(t, db, `DELETE { ?s :p ?n } INSERT { ?s :p ?next } WHERE { ?s :p ?n BIND(?n + 1 AS ?next) }`)
	answers(t, db, `SELECT ?n { :a :p ?n }`, "(2) (3) (4)")
}

// The rows alone would take several times the budget.
func TestCountsPerGroupStream(t *testing.T) {
	db := open(t, numbered(50_000, `:g { :s# :p # ; :q :o# } :h { :s# :p # }`+"\n"))
	tight := store.Memory(1 << 20)
	answers(t, db, `SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g`, "(:g 100000) (:h 50000)", tight)
	answers(t, db, `SELECT ?p (COUNT(?o) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?p`, "(:p 100000) (:q 50000)", tight)
}

func TestParametersActAsConstants(t *testing.T) {
	db := open(t, `:a :p 1, 2 ; :q 3 . :b :p 4 .`)
	for text, want := range map[string]string{
		`SELECT ?s ?o { ?s :p ?o }`:                           "(:a 1) (:a 2)",
		`SELECT ?s (SUM(?o) AS ?n) { ?s :p ?o } GROUP BY ?s`:  "(:a 3)",
		`SELECT ?s (SUM(?o) AS ?n) { ?s :r ?o } GROUP BY ?s`:  "",
		`SELECT ?n { SELECT (COUNT(*) AS ?n) { ?s :p [] } }`:  "(2)",
		`SELECT ?o { ?s :p ?o MINUS { ?s :q [] } }`:           "",
		`SELECT ?o { ?x :p ?o FILTER(?x != ?s) }`:             "(4)",
		`SELECT ?o { VALUES (?s ?o) { (:a 7) (:b 8) } }`:      "(7)",
		`CONSTRUCT { ?s :r ?o } { :b :p ?o } ORDER BY ?o ?s `: "(:a :r 4)",
	} {
		answers(t, db, text, want, store.Bind("s", term(":a")))
	}
}
