package conformance_test

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestVersionChoosesTheMeaning(t *testing.T) {
	db := open(t, "")
	const truth = `SELECT ?v { VALUES ?v { "a" "a"@en "x"^^xsd:integer } FILTER(?v || !?v) }`
	const all, plain = `("a") ("a"@en) ("x"^^xsd:integer)`, `("a")`
	answers(t, db, truth, all)
	answers(t, db, truth, all, store.SPARQL("1.1"))
	answers(t, db, `VERSION "1.1" `+truth, all)
	answers(t, db, truth, plain, store.SPARQL("1.2"))
	answers(t, db, `VERSION "1.2" `+truth, plain)
	answers(t, db, `VERSION "1.2-basic" `+truth, plain)

	// Whether each text is read: by default, as 1.1, as 1.2, and after VERSION "1.2".
	for text, want := range map[string]string{
		`\u0041SK {}`:                               "yy--",
		`ASK { FILTER(:a<<x:b>) }`:                  "yy--",
		`ASK { FILTER(!!1) }`:                       "y-yy",
		`ASK { ?s ?p <<( ?s ?p ?o )>> }`:            "y-yy",
		`ASK { << ?s ?p ?o >> }`:                    "y-yy",
		`ASK { ?s ?p ?o {| ?p ?o |} }`:              "y-yy",
		`ASK { ?s ?p "a"@en--ltr }`:                 "y-yy",
		`ASK { FILTER(isTRIPLE(1)) }`:               "y-yy",
		`VERSION "1.1" ASK {}`:                      "y-yy",
		`ASK { LATERAL {} }`:                        "y--y",
		`ASK { BIND(<< ?s ?p ?o >> AS ?t) }`:        "----",
		`ASK { ?s ?p "a"@en--up }`:                  "----",
		`ASK { ?s ?p <<( ?s ?p << ?s ?p 1 >> )>> }`: "----",
	} {
		got := ""
		for _, mode := range [][2]string{{}, {"1.1"}, {"1.2"}, {"", `VERSION "1.2" `}} {
			err := store.CheckQuery(mode[1]+text, prefixed(store.SPARQL(mode[0]))...)
			if got += map[bool]string{true: "y", false: "-"}[err == nil]; err != nil && !errors.As(err, new(*store.SyntaxError)) {
				t.Errorf("%s: %v", text, err)
			}
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	if err := store.CheckQuery(`ASK { BIND(<< ?s ?p ?o >> AS ?t) }`); !strings.Contains(err.Error(), "older RDF-star") {
		t.Error(err)
	}
}

// The naive evaluator shares the engine's expressions, so these are spelled out.
func TestExpressionsOfSPARQL12(t *testing.T) {
	db := open(t, `:a :p <<( :a :p 1 )>>, "b"@en--rtl .`)
	for expression, want := range map[string]string{
		`<<( :a :p 1 )>> = <<( :a :p 1.0 )>>`:               "true",
		`sameTerm(<<( :a :p 1 )>>, <<( :a :p 1.0 )>>)`:      "false",
		`<<( :a :p "a"^^:t )>> = <<( :a :p "b"^^:t )>>`:     "",
		`<<( :a :p "a"^^:t )>> != <<( :b :p "b"^^:t )>>`:    "true",
		`<<( :a :p 1 )>> = 1`:                               "false",
		`<<( :a :p 1 )>> < <<( :a :p 2 )>>`:                 "",
		`?t IN (1, <<( :a :p 1e0 )>>)`:                      "true",
		`sameTerm(?t, TRIPLE(SUBJECT(?t), :p, OBJECT(?t)))`: "true",
		`isLiteral(?t) || isIRI(?t) || hasLANG(?t)`:         "false",
		`BOUND(?t) && STR(?t)`:                              "",
		`isLiteral(xsd:string(?t))`:                         "",
		`?d = "b"@en`:                                       "false",
		`?d = "b"@en--ltr`:                                  "false",
		`sameTerm(UCASE(?d), "B"@en--rtl)`:                  "true",
		`sameTerm(REPLACE(?d, "b", "c"), "c"@en--rtl)`:      "true",
		`LANG(?d) = "en" && LANGMATCHES(LANG(?d), "en")`:    "true",
		`CONTAINS(?d, "b"@en)`:                              "",
		`isLiteral(STRDT("a", rdf:dirLangString))`:          "",
		`isLiteral(STRLANG("a", "en--ltr"))`:                "",
	} {
		cell := "-"
		if want != "" {
			cell = `"` + want + `"^^xsd:boolean`
		}
		answers(t, db, `SELECT (`+expression+` AS ?v) { :a :p ?t, ?d FILTER(isTRIPLE(?t) && hasLANGDIR(?d)) }`, "("+cell+")")
	}
}

func TestBlankNodesInTripleTermsAreScoped(t *testing.T) {
	const document = `_:b :p <<( _:b :q <<( _:b :q _:c )>> )>> .`
	db := open(t, document)
	load(t, db, document)
	update(t, db, `INSERT DATA { `+document+` }`)
	update(t, db, `INSERT { `+document+` } WHERE { VALUES ?n { 1 2 } }`)
	answers(t, db, `SELECT (COUNT(DISTINCT ?b) AS ?n) (COUNT(DISTINCT ?c) AS ?m) { ?b :p <<( ?b :q <<( ?b :q ?c )>> )>> }`, "(5 5)")

	const first = `SELECT ?b ?t { ?b :p ?t } LIMIT 1`
	row := query(t, db, first)[0]
	if parts, _ := row[1].Triple(); parts[0] != row[0] || row[1] == query(t, db, first)[0][1] {
		t.Errorf("the blank nodes of %v are not the result's own", row)
	}
	if err := failure(t.Context(), db, `ASK { ?b :p ?t }`, store.Bind("t", row[1])); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("binding a result's blank node: got %v", err)
	}
	stable := query(t, db, first, store.StableBlankNodes())[0]
	answers(t, db, `SELECT (COUNT(*) AS ?n) { ?b :p ?t }`, "(1)", store.Bind("t", stable[1]))
	answers(t, db, `SELECT (COUNT(*) AS ?n) { [] :p <<( ?b ?q ?o )>> }`, "(1)", store.Bind("b", stable[0]))

	own := rdf.NewScope().Blank("own")
	quad := rdf.Quad{Subject: own, Predicate: term(":r"), Object: rdf.TripleTerm(own, term(":q"), own)}
	must(t, db.Write(t.Context(), func(tx *store.Tx) error {
		if err := tx.Delete(rdf.Triple{stable[0], term(":p"), row[1]}.In(rdf.Term{})); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("deleting a result's blank node: got %v", err)
		}
		return errors.Join(tx.Delete(rdf.Triple{stable[0], term(":p"), stable[1]}.In(rdf.Term{})), tx.Add(quad), tx.Delete(quad))
	}))
	answers(t, db, `SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`, "(4)")
}

func TestTripleTermsInTheGoAPI(t *testing.T) {
	db := open(t, `:a :p 1 {| :by :x |} . :a :p 2 {| :by :y |} .`)
	rows, err := db.Match(t.Context(), rdf.BGP{
		{rdf.Blank("r"), rdf.IRI(reifies), rdf.TripleTerm(rdf.Blank("s"), term(":p"), rdf.Var("o"))}, {rdf.Blank("r"), term(":by"), term(":y")},
	})
	if got := sparqltest.Drain(t, sure(rows, err)); len(got) != 1 || brief(got[0]) != "(2)" {
		t.Errorf("Match: got %v", got)
	}
	var triple rdf.Triple
	var text string
	must(t, db.QueryRow(t.Context(), `SELECT ?t (?t AS ?u) { [] rdf:reifies ?t ; :by :x }`, prefixed()...).Scan(&triple, &text))
	if want := (rdf.Triple{term(":a"), term(":p"), rdf.Integer(1)}); triple != want || text != rdf.TripleTerm(want[0], want[1], want[2]).String() {
		t.Errorf("Scan: got %v and %q", triple, text)
	}
	// The same text with new values reuses its plan.
	for _, c := range [][2]string{{"1", "(:x)"}, {"2", "(:y)"}, {"3", ""}, {"1", "(:x)"}} {
		answers(t, db, `SELECT ?who { << ?s :p ?o >> :by ?who }`, c[1], store.Bind("o", term(c[0])))
		answers(t, db, `SELECT ?who { << :a :p ?o >> :by ?who }`, c[1], store.Bind("o", term(c[0])))
	}
}

func TestNestingIsLimited(t *testing.T) {
	nest := func(depth int, core string) string {
		return strings.Repeat("<<( :a :p ", depth) + core + strings.Repeat(" )>>", depth)
	}
	db := open(t, ":a :p "+nest(rdf.MaxNesting, "1")+" .")
	answers(t, db, "SELECT ?o { :a :p "+nest(rdf.MaxNesting, "?o")+" }", "(1)")
	for name, err := range map[string]error{
		"a pattern": failure(t.Context(), db, "ASK { :a :p "+nest(rdf.MaxNesting+1, "?o")+" }"),
		"TRIPLE":    failure(t.Context(), db, "SELECT (TRIPLE(:a, :p, ?o) AS ?t) { :a :p ?o }"),
		"CONSTRUCT": failure(t.Context(), db, "CONSTRUCT { << :a :p ?o >> :p 1 } { :a :p ?o }"),
		"INSERT":    db.Update(t.Context(), "INSERT { << :a :p ?o >> :p 1 } WHERE { :a :p ?o }", prefixed()...),
	} {
		if limit, ok := errors.AsType[*store.LimitError](err); !ok || limit.Max != rdf.MaxNesting {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// Triple terms arrive by each kind of commit, and outlast reopening, compacting and a backup.
func TestTripleTermsAreDurable(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "db")
	db := sure(store.Open(dir))
	t.Cleanup(func() { must(t, db.Close()) })
	check := func(want string) {
		t.Helper()
		for range 2 {
			must(t, db.Verify(ctx))
			answers(t, db, `SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT STR(?o)) AS ?m) { ?r ?p <<( ?s :outer <<( ?s :inner ?o )>> )>> }`, want)
			must(t, db.Close())
			db = sure(store.Open(dir))
		}
	}
	const statement = `:r# :says <<( _:b# :outer <<( _:b# :inner "only inside #" )>> )>> . `
	load(t, db, ":plain :data :first .")
	update(t, db, `INSERT DATA { :r :says <<( :s :outer <<( :s :inner "first" )>> )>> }`)
	update(t, db, `INSERT DATA { :r :says <<( :s :outer <<( :s :inner "logged" )>> )>> }`)
	check("(2 2)")
	load(t, db, numbered(5000, statement))
	check("(5002 5002)")
	update(t, db, `INSERT { ?r :copies <<( :s :outer <<( :s :inner ?o )>> )>> } WHERE { ?r :says <<( ?s :outer <<( ?s :inner ?o )>> )>> }`)
	check("(10004 5002)")

	update(t, db, `DELETE WHERE { ?r :says ?t }`)
	must(t, db.Compact(ctx))
	check("(5002 5002)")
	var backup bytes.Buffer
	must(t, db.WriteBackup(ctx, &backup))
	must(t, db.Close())
	dir += "-restored"
	must(t, store.Restore(ctx, &backup, dir))
	db = sure(store.Open(dir))
	update(t, db, `INSERT DATA { :r :says <<( :s :outer <<( :s :inner "first" )>> )>> }`)
	check("(5003 5002)")
}

func TestTripleTermsUnderARegime(t *testing.T) {
	db := open(t, `:source <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> :about . :p <http://www.w3.org/2000/01/rdf-schema#domain> :C .
		<< :a :p :b >> :source :x .`)
	must(t, db.EnableRegime(t.Context(), store.OWLRL))
	update(t, db, `INSERT DATA { << :c :p "1"@en--ltr >> :source :y }`)
	under := store.Entailment(store.OWLRL)
	answers(t, db, `SELECT ?s ?x { << ?s :p ?o >> :about ?x }`, "(:a :x) (:c :y)", under)
	answers(t, db, `SELECT ?s { ?s a :C }`, "", under) // a triple term asserts nothing
	answers(t, db, `SELECT ?t { ?t ?p ?o FILTER(isTRIPLE(?t)) }`, "", under)
	update(t, db, `INSERT DATA { GRAPH :g { << :d :p :e >> :source :z } }`)
	answers(t, db, `SELECT ?s ?x { << ?s :p ?o >> :about ?x }`, "(:a :x) (:c :y) (:d :z)", under, store.UnionDefaultGraph())
	update(t, db, `DELETE WHERE { ?r :source :x ; ?p ?t }`)
	must(t, db.Compact(t.Context()))
	answers(t, db, `SELECT ?s ?x { << ?s :p ?o >> :about ?x }`, "(:c :y)", under)
}
