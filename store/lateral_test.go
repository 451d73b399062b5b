package store_test

import "testing"

func TestLateral(t *testing.T) {
	db := open(t, `:a a :T; :p 1, 2, 3 . :b a :T; :p 4, 5 . :c a :T .`)
	for query, want := range map[string]string{
		`LATERAL { SELECT ?s ?o { ?s :p ?o } ORDER BY DESC(?o) LIMIT 2 }`:                                "2; 3; 4; 5",
		`LATERAL { SELECT ?o { ?s :p ?o } ORDER BY ?o LIMIT 1 }`:                                         "1; 1; 1",
		`LATERAL { OPTIONAL { SELECT * { ?s :p ?v } ORDER BY ?v LIMIT 1 } } BIND(COALESCE(?v, 0) AS ?o)`: "0; 1; 4",
		`LATERAL { SELECT ?s (SUM(?v) AS ?o) { ?s :p ?v } GROUP BY ?s }`:                                 "6; 9",
		`; :p ?v LATERAL { { BIND(?v * 10 AS ?o) FILTER(?v > 3) } }`:                                     "40; 50",
	} {
		wantTable(t, db, "SELECT ?o { ?s a :T "+query+" } ORDER BY ?o", want)
	}
	wantTable(t, db, `SELECT (COUNT(DISTINCT ?u) AS ?n) { [] :p [] LATERAL { SELECT (UUID() AS ?u) {} LIMIT 1 } }`, "5")
}
