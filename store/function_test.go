package store_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestDatesMathAndRegexesAnswer(t *testing.T) {
	db := open(t, `
		:will :born "1564-04-26"^^xsd:date; :died "1616-04-23"^^xsd:date; :year "1616"^^xsd:gYear; :name "Will" .
		:anne :born "1556-01-01"^^xsd:date; :died "1623-08-06"^^xsd:date; :name "Anne"^^xsd:token .
		:sappho :name "Σαπφώ"@el .`)
	for text, want := range map[string]string{
		`SELECT ?s (?died - ?born AS ?age) { ?s :born ?born; :died ?died }`:                            "anne P24689D; will P18990D",
		`SELECT (AVG(?d - ?b) AS ?mean) (MAX(?d - ?b) AS ?most) { ?s :born ?b; :died ?d }`:             "P21839DT12H P24689D",
		`SELECT ?s { ?s :born ?b; :died ?d } ORDER BY (?d - ?b) LIMIT 1`:                               "will",
		`SELECT ?s { ?s :born ?b; :died ?d FILTER(?d > ?b + "P60Y"^^xsd:yearMonthDuration) }`:          "anne",
		`SELECT ?s { BIND("1616-04-22"^^xsd:date + "P1D"^^xsd:duration AS ?d) ?s :died ?d }`:           "will",
		`SELECT (SUM(xsd:double(YEAR(?b)) / 8) AS ?x) (SUM(xsd:float(DAY(?b))) AS ?y) { ?s :born ?b }`: "3.9E2 2.7E1",
		`SELECT ?x { ?s :born ?b BIND(1e0 / DAY(?b) AS ?x) } ORDER BY DESC(?x) LIMIT 1`:                "1.0E0",
		`SELECT (NOW() - "P1D"^^xsd:duration < NOW() AS ?x) {}`:                                        "true",
		`SELECT (ADJUST(xsd:dateTime(?y), "PT1H"^^xsd:dayTimeDuration) AS ?x) { ?s :year ?y }`:         "1616-01-01T00:00:00+01:00",
		`SELECT (math:sqrt(4) AS ?x) (fn:upper-case("a") AS ?y) {}`:                                    "2.0E0 A",
		`SELECT ?s { ?s :name ?n FILTER REGEX(?n, "\\p{IsGreek}") }`:                                   "sappho",
		`SELECT ?s { ?s :name ?n FILTER REGEX(?n, "(.)\\1") }`:                                         "anne; will",
		`SELECT ?s { ?s :name ?n FILTER REGEX(?n, "(?i)^a") }`:                                         "anne",
		`SELECT ?s (STRLEN(?n) AS ?x) { ?s :name ?n }`:                                                 "anne 4; sappho 5; will 4",
		`SELECT ?s { ?s :name ?n FILTER(?n = "Anne") }`:                                                "anne",
		`SELECT ?s { ?s :name ?n FILTER(?n = "Will"^^xsd:Name) }`:                                      "will",
		`SELECT ?s { ?s :name ?n FILTER(?n IN ("Anne", "Will")) }`:                                     "anne; will",
		`SELECT ?s { ?s :name ?n FILTER(STRSTARTS(?n, "An") && ?n >= "A" && LANG(?n) = "") }`:          "anne",
		`SELECT ?s { ?s :name ?n FILTER(sameTerm(?n, "Anne")) }`:                                       "",
		`SELECT ?s { VALUES ?m { "Anne" "Will"^^xsd:ID } ?s :name ?n FILTER(?n = ?m) }`:                "anne; will",
		`SELECT ?m { VALUES ?m { "x"^^xsd:token "x" "y" } FILTER(?m = "x") }`:                          "x; x",
		`SELECT ?s { ?s :name ?n OPTIONAL { ?s :born ?b FILTER(?n = "Anne") } FILTER(BOUND(?b)) }`:     "anne",
	} {
		wantTable(t, db, text, want)
	}
	if _, err := db.Query(t.Context(), `ASK { FILTER(ADJUST(NOW())) }`, store.SPARQL("1.1")); err == nil {
		t.Error("SPARQL 1.1 has no ADJUST")
	}
}

// Left alone, each of these matches would take years.
func TestBackReferenceEndsWithItsQuery(t *testing.T) {
	db := open(t, `:s :p "`+strings.Repeat("a", 200)+`" .`)
	run := func(ctx context.Context, call string) error {
		rows, err := db.Query(ctx, `SELECT ?x { ?s ?p ?o BIND(`+call+` AS ?x) }`)
		if err != nil {
			return err
		}
		for _, err = range rows.All() {
		}
		return err
	}
	for _, call := range []string{`REGEX(?o, "^(a+)+\\1[bc]")`, `REPLACE(?o, "(a|aa)+\\1[bc]", "")`} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		wantError(t, run(ctx, call), context.DeadlineExceeded)
		cancel()

		ctx, cancel = context.WithCancel(t.Context())
		time.AfterFunc(50*time.Millisecond, cancel)
		wantError(t, run(ctx, call), context.Canceled)
	}
}

func TestPureFunctionIsCalledLess(t *testing.T) {
	const rows = 100
	db := numbers(t, rows)
	var calls atomic.Int64
	isSmall := func(args []rdf.Term) (rdf.Term, error) {
		calls.Add(1)
		return rdf.Boolean(len(args[0].Value()) == 1), nil
	}
	// One statement serves both, so its plan must not carry over from one to the other.
	stmt, err := db.Prepare(`SELECT (COUNT(*) AS ?n) { ?s :value ?v . ?t :value ?w FILTER(:isSmall(?v)) }`, exPrefix)
	must(t, err)
	for _, pure := range []bool{true, false, true} {
		option := store.Function(exampleNS+"isSmall", isSmall)
		if pure {
			option = store.PureFunction(exampleNS+"isSmall", isSmall)
		}
		calls.Store(0)
		result, err := stmt.Query(t.Context(), option)
		must(t, err)
		if got, n := table(t, result), calls.Load(); got != "1000" || pure && n > 4*rows || !pure && n != rows*rows {
			t.Errorf("pure %v: got %s, in %d calls", pure, got, n)
		}
		wantTable(t, db, `SELECT ?s { ?s :value ?v FILTER(:isSmall(5) && ?v = 7 && :isSmall(?v)) }`, "n7", option)
	}
}

func TestRegisteredFunctionComesBeforeXPaths(t *testing.T) {
	db := open(t, `:s :p 4 .`)
	own := store.Function("http://www.w3.org/2005/xpath-functions/math#sqrt", func(args []rdf.Term) (rdf.Term, error) {
		if len(args) != 1 {
			return rdf.Term{}, errors.New("want one argument")
		}
		return rdf.String("own"), nil
	})
	wantTable(t, db, `SELECT (math:sqrt(?o) AS ?x) { ?s :p ?o }`, "own", own)
	wantTable(t, db, `SELECT (math:sqrt(EXISTS { ?s :p 4 }) AS ?x) { ?s :p ?o }`, "own", own)
	wantTable(t, db, `SELECT (math:sqrt(?o) AS ?x) { ?s :p ?o }`, "2.0E0")
	must(t, db.Update(t.Context(), `INSERT { ?s :q ?x } WHERE { ?s :p ?o BIND(math:sqrt(?o) AS ?x) }`, exPrefix, own))
	wantTable(t, db, `SELECT ?x { ?s :q ?x }`, "own")
}
