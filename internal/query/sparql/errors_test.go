package sparql

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

func TestSyntaxErrors(t *testing.T) {
	for _, c := range []struct {
		update       bool
		text         string
		line, column int
		at, message  string
	}{
		{false, "SELECT *\r\n{ ?é :p }", 2, 9, "}", "expected a variable, an IRI"},
		{false, "SELECT *\r{\n ?s :p ?o", 3, 10, "", "but the text ends"},
		{false, "ASK { ?s :p ?o ?t :p ?o }", 1, 16, "?t", `expected "."`},
		{false, "ASK { ?s pets:name ?o }", 1, 10, "pets:name", `"pets:" is not declared`},
		{false, "ASK { FILTER(1 < strange (2)) }", 1, 18, "strange", "unknown function"},
		{false, "ASK { FILTER isNumber(2) }", 1, 14, "isNumber", "unknown function"},
		{false, "ASK { FILTERS(2) }", 1, 7, "FILTERS", "expected a triple pattern"},
		{false, "SELECT ?s count(?o) {}", 1, 11, "count", "(count(...) AS ?name)"},
		{false, "SELECT ?s, ?o {}", 1, 10, ",", "no comma"},
		{false, "ASK { BIND(<<?s ?p ?o>> AS ?t) }", 1, 12, "<<", "older RDF-star"},
		{false, "ASK { FILTER(?a<1&&?b>2) }", 1, 16, "<1&&?b>", "put a space"},
		{false, "ASK { <a> :p ?o }", 1, 7, "<a>", "BASE"},
		{false, "ASK { <x:a b> :p ?o }", 1, 7, "<x:a", "cannot hold a space"},
		{false, `ASK { <x:a\u0020b> :p ?o }`, 1, 7, `<x:a\u0020b>`, "even escaped"},
		{false, `ASK { ?s :p "a\qb" }`, 1, 15, `\qb"`, `\t`},
		{false, "ASK { ?s :p 'a\n' }", 1, 13, "'a", "does not end"},
		{false, "ASK { ?s :p “a” }", 1, 13, "“a”", "U+201C"},
		{false, "ASK { ?s :p '\xe9' }", 1, 14, "\xe9'", "UTF-8"},
		{false, "ASK { _:b :p 1 OPTIONAL { _:b :p 2 } }", 1, 27, "_:b", "another basic graph pattern"},
		{false, "ASK { ?s :p ?o BIND(1 AS ?o) }", 1, 26, "?o", "already in scope"},
		{false, "ASK { FILTER(STRLEN(1, 2)) }", 1, 14, "STRLEN", "takes 1 argument, not 2"},
		{false, "ASK { FILTER(COUNT(*)) }", 1, 14, "COUNT", "an aggregate can only"},
		{false, "SELECT (SUM(MAX(?x)) AS ?y) {}", 1, 13, "MAX", "not within another"},
		{false, "SELECT (EXISTS { FILTER(MAX(?x)) } AS ?y) {}", 1, 25, "MAX", "an aggregate can only"},
		{false, "SELECT ?x (1 AS ?x) {}", 1, 17, "?x", "already selected"},
		{false, "SELECT ?o (COUNT(*) AS ?n) { ?s :p ?o }", 1, 8, "?o", "must be in GROUP BY"},
		{false, "SELECT (?o AS ?n) { ?s :p ?o } GROUP BY ?s ORDER BY ?o", 1, 15, "?n", "?o must be in GROUP BY"},
		{false, "ASK { VALUES (?a ?a) {} }", 1, 18, "?a", "twice"},
		{false, "ASK {} LIMIT -1", 1, 14, "-1", "without a sign"},
		{false, "CONSTRUCT { ?s :p/:q ?o } {}", 1, 18, "/", "cannot hold a property path"},
		{false, "CLEAR ALL", 1, 1, "CLEAR", "this is an update"},
		{true, "ASK {}", 1, 1, "ASK", "this is a query"},
		{true, "INSERT DATA { ?s :p 1 }", 1, 15, "?s", "INSERT DATA cannot hold a variable"},
		{true, "DELETE WHERE { ?s :p (1) }", 1, 22, "(", "DELETE WHERE cannot hold a blank node"},
		{true, "CLEAR ALL CLEAR ALL", 1, 11, "CLEAR", `expected ";"`},
	} {
		o := Options{Prefixes: testOptions.Prefixes, File: "f"}
		_, err := ParseQuery(c.text, o)
		if c.update {
			_, err = ParseUpdate(c.text, o)
		}
		var got *errs.SyntaxError
		if !errors.As(err, &got) || got.File != "f" || got.Line != c.line || got.Column != c.column ||
			got.Text != c.at || !strings.Contains(got.Message, c.message) {
			t.Errorf("%q: got %v", c.text, err)
		}
	}
}

// numbered repeats format with the numbers below n.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	deep := func(s string) string { return strings.Repeat(s, 100*MaxNesting) }
	long := func(s string) string { return strings.Repeat(s, MaxOperators+1) }
	for _, c := range []struct{ limit, text string }{
		{"query size", strings.Repeat(" ", MaxSize+1)},
		{"query nesting", "ASK " + deep("{")},
		{"query nesting", "ASK { FILTER" + deep("(")},
		{"query nesting", "ASK { FILTER " + deep("STR(")},
		{"query nesting", "ASK {" + deep(" FILTER EXISTS {")},
		{"query nesting", "ASK {" + deep("[ :p ")},
		{"query nesting", "ASK {" + deep("(")},
		{"query nesting", "ASK { ?s " + deep("(")},
		{"query nesting", deep("SELECT * {")},
		{"query operator", "ASK { FILTER(1" + long("+1")},
		{"query operator", "ASK { FILTER(1" + long("*1")},
		{"query operator", "ASK {" + long("OPTIONAL{}")},
		{"query operator", "ASK {" + long("MINUS{}")},
		{"query operator", "ASK {" + numbered(MaxOperators+1, "BIND(1 AS ?v%d)")},
		{"query operator", "ASK {} GROUP BY " + long("(1)")},
		{"query pattern", "ASK { ?s :p 1" + strings.Repeat(",1", MaxPatterns)},
		{"query pattern", "ASK { ?s :p" + strings.Repeat("/:p*", MaxPatterns) + " ?o"},
		{"parsed query size", "ASK { SERVICE :s { :" + strings.Repeat("a", 1<<20) + " :p 1" + strings.Repeat(",1", 2000) + "} }"},
	} {
		var got *errs.LimitError
		if _, err := ParseQuery(c.text, testOptions); !errors.As(err, &got) || got.Limit != c.limit {
			t.Errorf("%.40s: got %v, want the %s limit", c.text, err, c.limit)
		}
	}
}

// Quadratic time would make these take minutes.
func TestLargeQueries(t *testing.T) {
	const n = MaxOperators
	for _, c := range []struct {
		text string
		vars int
	}{
		{"SELECT * { VALUES (?a ?b) {" + numbered(100_000, "(:s%d UNDEF)") + "} }", 2},
		{"SELECT * { {}" + numbered(n, "UNION { ?s :p ?v%d }") + "}", n + 1},
		{"SELECT * {" + numbered(n, "OPTIONAL { ?s :p ?v%d }") + "}", n + 1},
		{"SELECT * {" + numbered(n, "?s :p ?v%d BIND(1 AS ?w%[1]d)") + "}", 2*n + 1},
		{"SELECT" + numbered(n, "(SUM(?v%d) AS ?w%[1]d)") + "{}", n},
		{"SELECT * { FILTER(false" + numbered(100_000, "|| ?v = %d") + ") }", 0},
		{"SELECT * { BIND(0" + numbered(n-1, "+ ?v%d") + " AS ?sum) }", 1},
	} {
		q := mustQuery(t, c.text)
		if len(q.Vars) != c.vars {
			t.Errorf("%.40s: got %d variables, want %d", c.text, len(q.Vars), c.vars)
		}
		if text := algebra.FormatSelect(q.Pattern, ""); len(text) < n {
			t.Errorf("%.40s: written as %s", c.text, text)
		}
	}
	u, err := ParseUpdate("INSERT DATA {"+numbered(100_000, "_:b%d :p 'v' .")+"}", testOptions)
	if err != nil || len(u.Operations[0].(*algebra.InsertData).Quads) != 100_000 {
		t.Errorf("INSERT DATA: %v", err)
	}
}
