package algebra_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/rdf"
)

func parse(t *testing.T, text string) *algebra.Query {
	t.Helper()
	q, err := sparql.ParseQuery(text, sparql.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func written(q *algebra.Query) string {
	_, where, _ := strings.Cut(algebra.FormatSelect(q.Pattern, ""), "WHERE ")
	return where
}

var seven = map[algebra.Var]rdf.Term{"x": rdf.Integer(7)}

func TestBind(t *testing.T) {
	for text, want := range map[string]string{
		`ASK { ?x ?p ?o FILTER(BOUND(?x) && EXISTS { GRAPH ?x {} }) }`: `{ 7 ?p ?o . FILTER(true && EXISTS { GRAPH 7 { } }) }`,
		`ASK { VALUES (?x ?y) { (7 1) (8 2) (UNDEF 3) } }`:             `{ VALUES (?y) { (1) (3) } }`,
		`ASK { ?x ?p ?o MINUS { ?x ?q ?r } }`:                          `{ 7 ?p ?o . BIND(true AS ?_0) MINUS { 7 ?q ?r . BIND(true AS ?_0) } }`,
		`ASK { SELECT ?x { ?x ?p ?o } GROUP BY ?x }`:                   `{ SELECT ?_0 WHERE { SELECT ?_1 WHERE { 7 ?p ?o . BIND(true AS ?_1) } GROUP BY ?_1 } }`,
		`SELECT ?x ?o { ?x ?p ?o } ORDER BY ?o LIMIT 1`:                `{ SELECT ?x ?o WHERE { 7 ?p ?o . BIND(7 AS ?x) } ORDER BY (?o) LIMIT 1 }`,
		`CONSTRUCT { ?s ?p ?x } { ?s ?p ?o }`:                          `{ ?s ?p ?o . BIND(7 AS ?x) }`,
	} {
		q := parse(t, text)
		before := written(q)
		bound, err := algebra.Bind(q, seven)
		if err != nil {
			t.Fatal(err)
		}
		if got := written(bound); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
		if written(q) != before {
			t.Errorf("%s: the original changed", text)
		}
	}
}

func TestBindReachesService(t *testing.T) {
	bound, err := algebra.Bind(parse(t, `ASK { SERVICE <x:s> { ?s ?p ?x } }`), seven)
	if err != nil {
		t.Fatal(err)
	}
	if got := bound.Pattern.(*algebra.Service).Query; got != `SELECT ?s ?p WHERE { ?s ?p 7 . }` {
		t.Error(got)
	}
}

func TestBindErrors(t *testing.T) {
	for _, c := range []struct {
		text  string
		value rdf.Term
		want  string
	}{
		{`ASK { ?s ?p ?o }`, rdf.Integer(1), "no such variable"},
		{`ASK { BIND(1 AS ?x) }`, rdf.Integer(1), "assigned with AS"},
		{`ASK { ?x ?p ?o }`, rdf.Term{}, "must be an IRI"},
		{`ASK { ?x ?p ?o }`, rdf.Var("o"), "must be an IRI"},
		{`ASK { SERVICE <x:s> { ?x ?p ?o } }`, rdf.Blank("b"), "cannot be sent"},
	} {
		_, err := algebra.Bind(parse(t, c.text), map[algebra.Var]rdf.Term{"x": c.value})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestInScope(t *testing.T) {
	q := parse(t, `ASK { ?a ?b _:c FILTER(?d) MINUS { ?e ?a 1 } OPTIONAL { GRAPH ?f { SELECT ?g { ?h ?a 1 } } } BIND(?i AS ?j) }`)
	if got, want := algebra.InScope(q.Pattern), []algebra.Var{"a", "b", "_:c", "f", "g", "j"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
