package store_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const library = `@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a a :Book ; :name "A"@en-US ; :kind "n" ; :value 5 ; :price 10 ; :out "2001-01-01"^^xsd:date ; :tag 1, 2 ; :pages "12" .
:b a :Book ; :name "B" ; :kind "n" ; :value 7 ; :out "2001-01-01"^^xsd:date ; :at "2020-01-01T10:00:00"^^xsd:dateTime .
:c a :Film ; :name "C" ; :kind "s" ; :value "many" ; :out "2003-01-01"^^xsd:date ; :size "x"^^xsd:integer .
:d a :Film ; :kind "s" ; :value :unknown ; :cast [ :name "E" ] .`

// openWith is open for a document with prefixes of its own.
func openWith(t testing.TB, text string) *store.DB {
	t.Helper()
	db := open(t)
	_, err := db.Load(t.Context(), strings.NewReader(text))
	must(t, err)
	return db
}

// warnings collects lines of the form "code: message".
type warnings []string

func (w *warnings) option() store.Option {
	return store.OnWarning(func(warning store.Warning) { *w = append(*w, warning.Code+": "+warning.Message) })
}

// want checks for one warning to each pattern, in which " ~ " stands for any text.
func (w warnings) want(t testing.TB, text string, patterns ...string) {
	t.Helper()
	if !slices.EqualFunc(w, patterns, func(line, pattern string) (found bool) {
		for part := range strings.SplitSeq(pattern, " ~ ") {
			if _, line, found = strings.Cut(line, part); !found {
				break
			}
		}
		return found
	}) {
		t.Errorf("%.300s\n got %s\nwant %s", text, strings.Join(w, "\n     "), strings.Join(patterns, "\n     "))
	}
}

// warningsOf runs a query, and checks that watching it changes no row.
func warningsOf(t testing.TB, db *store.DB, query string, options ...store.Option) (got warnings) {
	t.Helper()
	var results [2][]string
	for i, watching := range []store.Option{nil, got.option()} {
		rows, err := db.Query(t.Context(), query, append(options, watching, store.StableBlankNodes())...)
		if err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		for row, err := range rows.All() {
			must(t, err)
			results[i] = append(results[i], fmt.Sprint(row))
		}
		slices.Sort(results[i])
	}
	if !slices.Equal(results[0], results[1]) {
		t.Errorf("%s: got %v with warnings and %v without", query, results[1], results[0])
	}
	return got
}

func TestQueryWarnings(t *testing.T) {
	db := openWith(t, library)
	for _, c := range [][]string{
		// Errors in filters.
		{`SELECT * { FILTER("2001-01-01"^^xsd:date < NOW()) }`, `filter-error ~ dropped 1 row: ~ write xsd:dateTime("2001-01-01"^^xsd:date) < NOW()`},
		{`SELECT ?s { ?s :out ?d FILTER(?d < NOW()) }`, `filter-error: an error in FILTER(?d < NOW()) dropped 3 rows, e.g. where ?d is "2001-01-01"^^xsd:date ~ write xsd:dateTime(?d) < NOW()`},
		{`SELECT (COUNT(*) AS ?n) { [] :out ?d FILTER(?d < NOW()) }`, `dropped 3 rows`},
		{`SELECT * { ?s a :Book; :out ?d FILTER(?d < NOW()) }`, `dropped 2 rows`},
		{`SELECT * { ?s :tag ?t; :out ?d FILTER(?d < NOW() && ?t > 0) }`, `dropped 2 rows`},
		{`SELECT * { ?s :out ?d; :name ?n FILTER(?d < NOW() && ?n > 1) }`, `dropped 3 rows`},
		{`SELECT * { ?s :at ?t FILTER(?t < "2020-01-01T12:00:00Z"^^xsd:dateTime) }`, `dropped 1 row ~ within 14 hours ~ write ADJUST(?t, "PT0S"^^xsd:dayTimeDuration) <`},
		{`SELECT * { ?s :out ?d FILTER(?d > "2002-01-01") }`, `xsd:date cannot be compared with xsd:string; write ?d > xsd:date("2002-01-01")`},
		{`SELECT * { BIND(NOW() AS ?now) ?s :out ?d FILTER(?d < ?now) }`, `FILTER(?d < ?now) dropped 3 rows ~ xsd:dateTime(?d)`},
		{`SELECT * { VALUES ?least { 6 } ?s :value ?v FILTER(?v > ?least + 1) }`, `FILTER(?v > ?least + 1) dropped 2 rows`},
		{`SELECT * { BIND("a" AS ?x) FILTER(?x > 1) }`, `FILTER(?x > 1) dropped 1 row`},
		{`SELECT * { ?s :out ?d FILTER(?d > 2002) }`, `write YEAR(?d) > 2002`},
		{`SELECT * { ?s :kind ?k FILTER(REGEX(?k, "(")) }`, `the pattern "(" is not valid`},
		{`SELECT * { ?s :kind ?k FILTER(REGEX(?k, "n", "g")) }`, `the flags "g" are not`},
		{`SELECT (REPLACE(?k, "n*", "") AS ?x) { ?s :kind ?k }`, `matches the empty string`},
		{`SELECT (REPLACE(?k, "(n)", "\\1", "i") AS ?x) { :a :kind ?k }`, `the replacement ~ a group is $1`},
		{`SELECT * { :a :name ?n FILTER(LANGMATCHES(?n, "en")) }`, `write LANGMATCHES(LANG(?n), "en")`},
		{`SELECT (?n + "!" AS ?x) { :b :name ?n }`, `write CONCAT(?n, "!")`},
		{`SELECT * { ?s :price ?p FILTER(?p > "3"^^xsd:interger) }`, `xsd:interger is not a datatype`},
		{`SELECT * { FILTER("P1M"^^xsd:duration < "P30D"^^xsd:duration) }`, `in months has no order`},
		{`SELECT * { ?s :pages ?n FILTER(?n > 10) }`, `write xsd:decimal(?n) > 10`},
		{`SELECT * { ?s :value ?v FILTER(?v > 6) }`, `dropped 2 rows, e.g. where ?v is "many" ~ test ISNUMERIC(?v)`},
		{`SELECT * { ?s :value ?v FILTER(isLiteral(?v) && ?v > 6) }`, `dropped 1 row, e.g. where ?v is "many"`},
		{`SELECT * { ?s :size ?v FILTER(?v > 6) }`, `"x"^^xsd:integer is not a valid xsd:integer`},
		{`SELECT * { ?s a ?t FILTER(REGEX(?t, "Book")) }`, `dropped 4 rows ~ write REGEX(STR(?t), "Book")`},
		{`SELECT * { :d ?p ?o FILTER(LANG(?o) != "de") }`, `dropped 3 rows ~ test ISLITERAL(?o)`},
		{`SELECT * { ?s :cast ?o FILTER(!CONTAINS(STR(?o), "x")) }`, `?o is a blank node`},
		{`SELECT * { ?s :out ?d FILTER(?d) }`, `neither true nor false`},
		{`SELECT * { ?s a :Book OPTIONAL { ?s :price ?p } FILTER(?p > 0) }`, `dropped 1 row, e.g. where ?p is unbound ~ !BOUND(?p) ||`},
		{`SELECT * { ?s a :Film OPTIONAL { ?s :out ?d FILTER(?d < NOW()) } }`, `dropped 1 row, e.g. where ?d is "2003`},
		{`SELECT * { ?s a :Film FILTER EXISTS { ?s :out ?d FILTER(?d < NOW()) } }`, `filter-error ~ xsd:dateTime(?d)`},
		{`SELECT * { ?s :out ?d FILTER(?d < NOW() || EXISTS { ?s :price [] }) }`, `filter-error ~ xsd:dateTime(?d)`},
		{`SELECT * { { ?s a :Book; :out ?d } UNION { ?s a :Film; :out ?d } FILTER(?d < NOW()) }`, `dropped 3 rows`},
		{`SELECT ?t { ?s a ?t; :out ?d } GROUP BY ?t HAVING(MAX(?d) < NOW())`, `HAVING(MAX(?d) < NOW()) dropped 2 rows ~ write xsd:dateTime(MAX(?d)) < NOW()`},

		// Errors in other expressions, and in aggregates.
		{`SELECT * { ?s :price ?p BIND(?p / 0 AS ?q) }`, `expression-error: an error in ?p / 0 left ?q unbound in 1 row ~ divides by zero`},
		{`SELECT * { ?s :pages ?n BIND(IRI(CONCAT("urn:a ", ?n)) AS ?i) FILTER(?i != ?s) }`, `left ?i unbound ~ ENCODE_FOR_URI`, `dropped 1 row ~ ?i is unbound`},
		{`CONSTRUCT { ?s :cost ?p . ?p :of ?s } { ?s a :Book OPTIONAL { ?s :price ?p } }`, `triple-left-out ~ { ?p :of ?s } ~ CONSTRUCT for 1 row ~ { 10 :of :a }`},
		{`SELECT (?n + 1 AS ?m) { ?s :pages ?n }`, `left ?m unbound ~ write xsd:decimal(?n) + 1`},
		{`SELECT * { ?s :name ?n } ORDER BY xsd:integer(?n)`, `left ORDER BY without a value in ~ 4 rows`},
		{`SELECT (COUNT(*) AS ?c) { ?s :pages ?n } GROUP BY (YEAR(?n))`, `left GROUP BY without a value`},
		{`SELECT (SUM(?p) AS ?sum) { ?s a :Book OPTIONAL { ?s :price ?p } }`, `aggregate-error: SUM(?p) is unbound ~ 1 row ~ ?p is unbound; write SUM(COALESCE(?p, 0))`},
		{`SELECT (GROUP_CONCAT(?p) AS ?all) { ?s a ?t OPTIONAL { ?s :price ?p } } GROUP BY ?t`, `3 rows ~ GROUP_CONCAT(COALESCE(?p, ""))`},
		{`SELECT (AVG(?v) AS ?mean) { ?s :value ?v }`, `AVG(?v) is unbound ~ 2 rows ~ ?v is "many" ~ isNumeric(?v)`},
		{`SELECT (AVG(?p) AS ?mean) { ?s a :Book OPTIONAL { ?s :price ?p } }`, `AVG(?p) is unbound ~ BOUND(?p)`},
		{`SELECT (SUM(?n) AS ?sum) { ?s :pages ?n }`, `write SUM(xsd:decimal(?n))`},

		// Variables that nothing binds.
		{`SELECT ?naem { ?s :name ?name }`, `unbound-variable: nothing binds ?naem; did you mean ?name?`},
		{`SELECT ?x { ?s :name ?name }`, `nothing binds ?x; the variables with values are ?s ?name`},
		{`SELECT * { ?s :name ?name FILTER(?Name > "A") } ORDER BY ?Name`, `nothing binds ?Name; did you mean ?name?`},
		{`SELECT (COALESCE(?naem, "") AS ?n) { ?s :name ?name }`, `did you mean ?name?`},
		{`SELECT (SUM(?prize) AS ?n) { ?s :price ?price } GROUP BY ?subject`, `?subject`, `did you mean ?price?`},
		{`CONSTRUCT { ?s :label ?nam } { ?s :name ?name }`, `nothing binds ?nam, so the triple { ?s :label ?nam } is left out of CONSTRUCT`},
		{`DESCRIBE ?book { ?books a :Book }`, `did you mean ?books?`},
		{`SELECT * { ?s :price ?p { FILTER(?p > 1) } }`, `?p is not bound where it is read: a FILTER sees only`},
		{`SELECT * { BIND(?p * 2 AS ?q) ?s :price ?p }`, `?p is not bound ~ before them`},
		{`SELECT * { BIND(?p * 2 AS ?q) ?s :price ?p FILTER(?q > 1) }`, `?p is not bound ~ before them`},
		{`SELECT (?p * 2 AS ?q) { ?s :price ?p FILTER(?q > 1) }`, `?q is not bound ~ runs before AS`},
		{`SELECT ?t (COUNT(*) AS ?n) { ?s a ?t FILTER(?n > 1) } GROUP BY ?t`, `?n is not bound ~ HAVING`},
		{`SELECT ?p { { SELECT ?s { ?s :price ?p } } }`, `?p is not bound ~ a subquery passes on only`},

		// Language tags, and other stores' extensions.
		{`SELECT * { ?s :name ?n FILTER(LANG(?n) = "en-US") }`, `language-case ~ lower case ~ "en-us" ~ LANGMATCHES(LANG(?n), "en-US")`},
		{`SELECT * { ?s :name ?n FILTER("DE" != lang(?n) && STR(LANG(?n)) IN ("fr", "pt-BR")) }`, `"DE"`, `"pt-BR"`},
		{`SELECT * { ?s :name ?n BIND(LANG(?n) AS ?l) FILTER(?l = "en-US") }`, `language-case: LANG(?n) never gives "en-US"`},
		{`SELECT * { VALUES ?l { "de" "en-US" UNDEF } ?s :name ?n FILTER(LANG(?n) = ?l && BOUND(?l)) }`, `language-case ~ "en-US"`},
		{`SELECT * { ?s :name ?n FILTER(REGEX(LANG(?n), "^en-US")) }`, `language-case`},
		{`SELECT * { ?s :name ?n FILTER(CONTAINS(LCASE(?n), "B") || "b" = UCASE(?n)) }`, `never-equal: LCASE(?n) never gives "B"; compare with "b"`, `UCASE(?n) never`},
		{`SELECT * { ?s :name ?n FILTER(DATATYPE(?n) = "xsd:string") }`, `never-equal ~ without quotes`},
		{`SELECT * FROM <urn:x-arq:UnionGraph> { ?s ?p ?o }`, `foreign-extension ~ Jena ~ union default graph`},
		{`SELECT * { ?s <http://www.openrdf.org/schema/sesame#directType> ?t }`, `foreign-extension ~ RDF4J`},
		{`SELECT * { ?n bds:search "A" }`, `foreign-extension: bds:search is an extension of Blazegraph ~ CONTAINS`},
		{`SELECT * { ?n bif:contains "A" . ?n <bif:contains> "B" }`, `bif:contains ~ Virtuoso`, `<bif:contains> ~ Virtuoso`},
		{`SELECT * { ?l list:member ?m }`, `list:member ~ Jena ~ rdf:rest*/rdf:first`},
		{`SELECT * { ?l (:item|list:member)+ ?m }`, `list:member ~ Jena`},
		{`SELECT * { hint:Query hint:optimizer "None" }`, `hint:Query ~ Blazegraph ~ remove it`},
		{`SELECT ?sLabel { ?s a :Book SERVICE SILENT wikibase:label { bd:serviceParam wikibase:language "en" } }`, `SERVICE wikibase:label ~ OPTIONAL { ?x rdfs:label`},

		// Datasets.
		{`SELECT * { GRAPH ?g { ?s ?p ?o } }`, `empty-graph: no named graph`},
		{`SELECT * FROM :typo { ?s ?p ?o }`, `the store has no graph :typo; FROM`},
	} {
		warningsOf(t, db, c[0]).want(t, c[0], c[1:]...)
	}
}

func TestSoundQueriesDoNotWarn(t *testing.T) {
	db := openWith(t, library)
	for pattern := range strings.Lines(`?s a :Book OPTIONAL { ?s :price ?x } FILTER(!BOUND(?x) || ?x > 0)
		?s a :Book OPTIONAL { ?s :price ?x } FILTER(?x > 0 || !BOUND(?x))
		?s a :Book OPTIONAL { ?s :price ?x } FILTER(?x > 0 && BOUND(?x))
		?s a :Book OPTIONAL { ?s :price ?x } FILTER(COALESCE(?x, 1) > 0)
		?s a :Book OPTIONAL { ?s :price ?x } FILTER(IF(BOUND(?x), ?x > 0, true))
		?s a :Book OPTIONAL { ?s :price ?x } BIND(?x * 2 AS ?y)
		?s a :Book OPTIONAL { ?s :price ?x } OPTIONAL { ?s :tag ?t } FILTER(?x > 0 && BOUND(?t))
		?s :value ?x FILTER(isNumeric(?x) && ?x > 0)
		?s :value ?x FILTER(?x > 0 && isNumeric(?x))
		?s :value ?x FILTER(?x > 0) FILTER(isLiteral(?x)) FILTER(DATATYPE(?x) = xsd:integer)
		{ ?s :value ?x FILTER(?x > 0) } FILTER(isNumeric(?x))
		{ ?s :value ?x FILTER(isNumeric(?x)) } FILTER(?x > 0)
		{ SELECT ?x { ?s :value ?x FILTER(isNumeric(?x)) } } FILTER(?x > 0)
		?s :value ?x FILTER(!isNumeric(?x) || ?x > 0)
		?s :value ?x FILTER(COALESCE(?x > 0, false))
		?s :value ?x; :kind ?k FILTER(?x > 0 && STRSTARTS(?k, "n"))
		?s :value ?x FILTER(?x > 0) FILTER EXISTS { ?s a :Book }
		?s :value ?x FILTER(?x > 0) ?s a ?t FILTER(?t != :Film)
		?s :value ?x FILTER(?x > 0) MINUS { ?s a :Film }
		?s :value ?x BIND(?x * 2 AS ?y) FILTER(isNumeric(?x))
		?s :value ?x BIND(?x * 2 AS ?y) FILTER(BOUND(?y))
		?s :value ?x BIND(xsd:integer(?x) AS ?y) BIND(COALESCE(?y, 0) AS ?z)
		?s :value ?x BIND(IF(isNumeric(?x), ?x, ?nothing) AS ?y)
		?s :value ?x BIND(IF(isNumeric(?x), ?x, 1/0) AS ?y)
		?s :name ?n FILTER(LANGMATCHES(LANG(?n), "en-US") || UCASE(LANG(?n)) = "DE" || LANG(?n) = "en-us")
		?s :name ?n FILTER(?n = "nobody")
		?s :name ?n FILTER(CONTAINS("A, B", LCASE(?n)) || LCASE(?n) = "b" || REGEX(LANG(?n), "EN", "i") || REGEX(LANG(?n), "\\W"))
		?s :value ?x FILTER(?x > 0 && DATATYPE(?x) = xsd:integer)
		?s a ?t OPTIONAL { ?s :price ?x } FILTER(?x > 0 && isNumeric(?x))
		?s ?p ?o FILTER(LANG(?o) = "" || LANGMATCHES(LANG(?o), "en"))
		?s ?p ?o FILTER(STRSTARTS(STR(?s), "urn:"))
		?s :price ?p OPTIONAL { ?s :value ?v FILTER(?v < ?p) } FILTER NOT EXISTS { { SELECT ?p { [] :tag ?t FILTER(?t > ?p) } } }
		{ SELECT (SUM(COALESCE(?p, 0)) AS ?a) (COUNT(?p) AS ?b) (MAX(?p) AS ?c) (COALESCE(AVG(?p), 0) AS ?d) { ?s a ?t OPTIONAL { ?s :price ?p } } }
		{ SELECT ?t (COUNT(*) AS ?n) { ?s a ?t } GROUP BY ?t HAVING(?n > 1) ORDER BY DESC(?n) }
		{ SELECT * { ?s a :Book OPTIONAL { ?s :price ?x } } ORDER BY ?x STR(?x) }
		{ ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } }
		?s :price ?p LATERAL { SELECT ?p ?t { [] :tag ?t FILTER(?t < ?p) } LIMIT 1 }
		VALUES ?type { xsd:integer } ?s :value ?x FILTER(?x > 0 && isLiteral(?x) && DATATYPE(?x) = ?type)
		?s wikibase:rank ?r`) {
		query := "SELECT * {" + pattern + "}"
		warningsOf(t, db, query).want(t, query)
	}
}

// The filter goes to the few values before the join shows that none is a book's.
func TestMovedFilterDoesNotWarn(t *testing.T) {
	var data strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&data, "<urn:b%d> a <urn:Book> .\n", i)
	}
	db := openWith(t, data.String()+`<urn:b1> <urn:year> 1999 . <urn:film> <urn:year> "unknown", "lost" .`)
	const query = `SELECT * { ?s a <urn:Book>; <urn:year> ?y FILTER(STRLEN(STR(?y + 1)) > 0) }`
	warningsOf(t, db, query).want(t, query)
	must(t, db.Update(t.Context(), `INSERT DATA { <urn:b2> <urn:year> "soon" }`))
	warningsOf(t, db, query).want(t, query, `dropped 1 row, e.g. where ?y is "soon"`)
}

func TestNearMisses(t *testing.T) {
	db := openWith(t, library+`
		:e :cost 1.50 ; :rate 2.0 ; :p31 :a ; :label "Eve"@fr ; <http://schema.org/url> <http://example.org/e> .
		:names a :Property .`)
	for _, c := range [][]string{
		{`?s :naem ?n`, `near-miss: the store has no predicate :naem; did you mean :name?`},
		{`?s a :book`, `the store has no class :book; did you mean :Book?`},
		{`?s a :Films`, `did you mean :Film?`},
		{`?s foaf:name ?n`, `no predicate foaf:name; did you mean <urn:x:name>?`},
		{`?s <https://schema.org/url> ?u`, `did you mean ~ url`},
		{`?s <rdf:type> ?t`, `did you mean rdf:type?`},
		{`?s :label "Eve"`, `no triple has :label "Eve"; did you mean "Eve"@fr?`},
		{`?s :label ?l FILTER("Eve" = ?l)`, `did you mean "Eve"@fr?`},
		{`?s :name "B"@en`, `did you mean "B"?`},
		{`?s :pages 12`, `did you mean "12"?`},
		{`?s :price ?p FILTER(?p = "10" && ?s != :b)`, `did you mean 10?`},
		{`?s :out "2003-01-01"`, `did you mean "2003-01-01"^^xsd:date?`},
		{`?s :cost 1.5`, `did you mean 1.50?`},
		{`?s :rate 2`, `did you mean 2.0?`},
		{`?s a "urn:x:Book"`, `did you mean <urn:x:Book>?`},
		{`?s ?p <https://example.org/e>`, `no triple has the object ~ <http://example.org/e>`},
		{`?s :name ?n FILTER(?s = "urn:x:a")`, `no triple has the subject "urn:x:a"; did you mean :a?`},
		{`?s a :Book { SELECT ?s { ?s :naem ?n } }`, `did you mean :name?`},

		// To find nothing is no mistake.
		{`?s :colour ?c`},
		{`?s a :Magazine`},
		{`?s :name "Nobody"`},
		{`?s :label "Eve"@de`},
		{`:z :name ?n`},
		{`?s :p32 ?o`},
		{`?s :names ?o`}, // which the data declares
		{`?s a :Book; :cost ?c FILTER(?c = 1.5)`},
		{`?s :colour ?c OPTIONAL { ?s :naem ?n } MINUS { ?s a :book } FILTER NOT EXISTS { ?s :pages 12 }`},
		{`?s :colour ?c { ?s :label "Eve" } UNION { ?s :label "Eve"@fr }`},
	} {
		query := "SELECT * { " + c[0] + " }"
		warningsOf(t, db, query).want(t, query, c[1:]...)
	}
	warningsOf(t, db, `ASK { ?s :naem ?n }`).want(t, "ASK")
	warningsOf(t, db, `SELECT * { ?s a ?t }`, store.Param("t", "urn:x:Film")).want(t, "a string for a class", "did you mean <urn:x:Film>?")
	warningsOf(t, db, `SELECT * { ?s :name ?n FILTER(LANG(?n) IN (?l)) }`, store.Param("l", []string{"de", "en-US"})).want(t, "a list of tags", "language-case")
}

func TestWarningsOfNamedGraphs(t *testing.T) {
	db := openWith(t, `@prefix : <urn:x:> . :g { :a :p "x" }`)
	for _, c := range [][]string{
		{`SELECT * { ?s ?p ?o }`, `empty-graph: the default graph is empty ~ GRAPH ?g ~ union default graph`},
		{`SELECT (COUNT(*) AS ?n) { ?s :p+ ?o }`, `the default graph is empty`},
		{`DESCRIBE :a`, `the default graph is empty`},
		{`SELECT * FROM NAMED :g { ?s ?p ?o }`, `add FROM`},
		{`SELECT * FROM :g { GRAPH ?g { ?s ?p ?o } }`, `add FROM NAMED`},
		{`SELECT * { GRAPH :typo { ?s ?p ?o } }`, `no graph :typo`},
		{`SELECT * { GRAPH ?g { ?s ?p ?o . ?s :p [] FILTER(?o > 1) } }`, `dropped 1 row`},
		{`SELECT * FROM :g { ?s :q ?o }`},
		{`ASK { GRAPH :typo { ?s ?p ?o } }`},
		{`SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }`},
		{`SELECT * { GRAPH :g { ?s :q ?o } OPTIONAL { ?s ?p ?o } }`},
	} {
		warningsOf(t, db, c[0]).want(t, c[0], c[1:]...)
	}
	warningsOf(t, db, `SELECT * { ?s :q ?o }`, store.UnionDefaultGraph()).want(t, "the union")
	warningsOf(t, openWith(t, ""), `SELECT * { ?s ?p ?o }`).want(t, "an empty store")
}

func TestUpdateWarnings(t *testing.T) {
	for _, c := range [][]string{
		{`INSERT { :s :p ?o } WHERE {}`, `unbound-variable: nothing binds ?o, so the triple { :s :p ?o } is left out of INSERT`},
		{`DELETE { ?s :name ?naem } WHERE { ?s :name ?name }`, `left out of DELETE; did you mean ?name?`},
		{`INSERT { ?s :cost ?p } WHERE { ?s a ?t OPTIONAL { ?s :price ?p } }`, `triple-left-out ~ { ?s :cost ?p } ~ 3 rows, e.g. where ?p is unbound`},
		{`INSERT { GRAPH :g { ?p :of ?s } } WHERE { ?s :price ?p }`, `1 row ~ { 10 :of :a }, which is not valid RDF`},
		{`DELETE { ?s :out ?d } WHERE { ?s a :Book; :out ?d FILTER(?d < NOW()) }`, `filter-error ~ dropped 2 rows`},
		{`INSERT { :s :p ?o } WHERE {} ; INSERT { :s :p ?o } WHERE {}`, `nothing binds ?o`},
		{`DELETE { ?s :price ?p } INSERT { ?s :price 1 } WHERE { ?s a :Book OPTIONAL { ?s :price ?p } }`},
		{`INSERT DATA { :s :p 1 } ; DELETE WHERE { ?s :p ?o }`},
	} {
		db := openWith(t, library)
		var direct, prepared warnings
		stmt, err := db.PrepareUpdate(c[0], prepared.option())
		must(t, err)
		undo := errors.New("undo")
		if err := db.Write(t.Context(), func(tx *store.Tx) error {
			_, err := tx.UpdateStmt(stmt).Exec(t.Context())
			return errors.Join(err, undo)
		}); err == nil || err.Error() != "undo" {
			t.Fatal(err)
		}
		must(t, db.Update(t.Context(), c[0], direct.option()))
		direct.want(t, c[0], c[1:]...)
		prepared.want(t, c[0], c[1:]...)
	}
}

func TestWarningsOfPreparedQueries(t *testing.T) {
	db := openWith(t, library)
	const query = `SELECT ?s ?limit { ?s :out ?d FILTER(?d < ?limit) }`
	stmt, err := db.Prepare(query)
	must(t, err)
	date, number := store.Bind("limit", rdf.Literal("2002-01-01", "http://www.w3.org/2001/XMLSchema#date")), store.Bind("limit", rdf.Integer(3))
	for _, c := range []struct {
		limit store.Option
		want  []string
	}{
		{nil, []string{"nothing binds ?limit"}}, {date, nil}, {number, []string{"dropped 3 rows"}}, {number, []string{"dropped 3 rows"}},
		{store.Bind("limit", rdf.Integer(4)), []string{"FILTER(?d < 4) dropped 3 rows ~ write YEAR(?d) < 4"}}, {date, nil},
	} {
		var ran, analysed warnings
		rows, err := stmt.Query(t.Context(), c.limit, ran.option())
		must(t, err)
		for rows.Next() {
		}
		must(t, rows.Close())
		ran.want(t, query, c.want...)
		_, err = stmt.Analyze(t.Context(), c.limit, analysed.option())
		must(t, err)
		analysed.want(t, query, c.want...)
	}
}

func TestWarningsFromManyWorkers(t *testing.T) {
	var data strings.Builder
	for i := range 60_000 {
		fmt.Fprintf(&data, "<urn:s%d> <urn:v> %d, 'text %d' .\n", i, i, i)
	}
	db := openWith(t, data.String())
	for _, c := range [][]string{
		{`SELECT (COUNT(*) AS ?n) { ?s <urn:v> ?v FILTER(ABS(?v) > 5) }`, "dropped 60000 rows"},
		{`SELECT (SUM(?v) AS ?n) { ?s <urn:v> ?v }`, "60000 rows"},
		{`SELECT (COUNT(*) AS ?n) { ?s <urn:v> ?v FILTER(ABS(?v) > 5 && isNumeric(?v)) }`},
	} {
		warningsOf(t, db, c[0]).want(t, c[0], c[1:]...)
	}
}

func TestWarningsAreCappedAndPlain(t *testing.T) {
	db := openWith(t, `<urn:s> <urn:p> "\u009b2J\u202e\n`+strings.Repeat("é", 5000)+`" .`)
	query := "SELECT"
	for i := range 5000 {
		query += fmt.Sprint(" ?v", i)
	}
	if got := warningsOf(t, db, query+" {}"); len(got) != 11 || !strings.HasPrefix(got[10], "too-many") {
		t.Errorf("got %q", got)
	}
	got := warningsOf(t, db, `ASK { ?s ?p ?o FILTER(?o > 1) }`)
	got.want(t, "control characters", `?o is "\u009B2J\u202e\né ~ …"`)
	if len(got) == 1 && len(got[0]) > 400 {
		t.Errorf("got %d bytes", len(got[0]))
	}
}

func TestUnknownFunctions(t *testing.T) {
	db := openWith(t, library)
	known := store.Function("urn:x:f", func([]rdf.Term) (rdf.Term, error) { return rdf.Integer(1), nil })
	prefix := store.Prefix("", "urn:x:")
	for call, want := range map[string]string{
		":g(1)":             `line 2, column 18: at ":g": unknown function <urn:x:g>`,
		"xsd:integer(1, 2)": `line 2, column 18: at "xsd:integer" ~ 2 arguments`,
		"bif:contains(1)":   `line 2, column 18 ~ Virtuoso`,
	} {
		where := "{\n  FILTER(:f() && " + call + ") }"
		_, queryErr := db.Query(t.Context(), "ASK "+where, known)
		for _, err := range []error{queryErr, db.Update(t.Context(), "INSERT { :s :p 1 } WHERE "+where, known)} {
			if syntax, ok := errors.AsType[*store.SyntaxError](err); !ok || syntax.Line != 2 {
				t.Fatalf("%s: got %v", call, err)
			}
			warnings{err.Error()}.want(t, call, want)
		}
		var query, update warnings
		must(t, store.CheckQuery("ASK "+where, known, prefix, query.option()))
		must(t, store.CheckUpdate("INSERT { :s :p 1 } WHERE "+where, known, prefix, update.option()))
		query.want(t, call, "unknown-function: "+want)
		update.want(t, call, "unknown-function: "+want)
	}
}

func TestLabelServiceFailsWithAdvice(t *testing.T) {
	var got warnings
	rows, err := openWith(t, library).Query(t.Context(), `SELECT ?sLabel { ?s a :Book SERVICE wikibase:label { } }`, got.option())
	if err == nil {
		_, err = rows.Bool()
	}
	if !errors.Is(err, store.ErrRemoteDenied) || !strings.Contains(err.Error(), "OPTIONAL") {
		t.Errorf("got %v", err)
	}
	got.want(t, "the label service", "foreign-extension ~ OPTIONAL")
}

func TestStrictSPARQL(t *testing.T) {
	db := openWith(t, library)
	const having = `SELECT ?t (COUNT(*) AS ?n) { ?s a ?t } GROUP BY ?t HAVING(?n > 1)`
	for version, want := range map[string]bool{"": true, "1.1": false} {
		rows, err := db.Query(t.Context(), having, store.SPARQL(version))
		must(t, err)
		if found, err := rows.Bool(); err != nil || found != want {
			t.Errorf("version %q: got %v, %v", version, found, err)
		}
	}
	warningsOf(t, db, having, store.SPARQL("1.1")).want(t, having, "?n is not bound ~ HAVING")
	for _, query := range []string{
		`ASK { ?s :name ?o }`, `ASK { ?s rdf:type ?o }`, `ASK { LATERAL {} }`, `ASK { FILTER(ADJUST(NOW())) }`,
	} {
		_, err := db.Prepare(query)
		must(t, err)
		if _, err := db.Prepare(query, store.SPARQL("1.1")); !errors.As(err, new(*store.SyntaxError)) {
			t.Errorf("%s: got %v", query, err)
		}
	}
	for version, want := range map[string]string{"1.3": "no such version", "2": "no such version"} {
		if err := store.CheckUpdate("", store.SPARQL(version)); !errors.Is(err, store.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("version %s: got %v", version, err)
		}
	}
}

// BenchmarkWarnings compares queries that have no warning, with and without looking.
func BenchmarkWarnings(b *testing.B) {
	var data strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&data, "<urn:s%d> <urn:v> %d; <urn:name> 'name %d' .\n", i, i, i%1000)
	}
	db := openWith(b, data.String())
	for _, c := range []struct{ name, query string }{
		{"lookup", `SELECT ?v { <urn:s7> <urn:v> ?v; <urn:name> ?n FILTER(?v > 1) }`},
		{"miss", `SELECT ?s { ?s <urn:name> "nobody"; <urn:v> ?v }`},
		{"scan", `SELECT (SUM(?v * 2) AS ?sum) { ?s <urn:v> ?v; <urn:name> ?n FILTER(CONTAINS(?n, "7")) }`},
		{"guarded", `SELECT (COUNT(*) AS ?n) { ?s ?p ?v FILTER(ABS(?v) > 1 && isNumeric(?v)) }`},
	} {
		for i, option := range []store.Option{nil, store.OnWarning(func(w store.Warning) { b.Error(w) })} {
			b.Run(c.name+[]string{"/off", "/on"}[i], func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					rows, err := db.Query(b.Context(), c.query, option)
					must(b, err)
					for rows.Next() {
					}
				}
			})
		}
	}
}
