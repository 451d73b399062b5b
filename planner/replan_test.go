package planner_test

import (
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/planner"
)

func TestReplanKeepsAPlanWhileCountsAreAlike(t *testing.T) {
	src := network(t)
	for _, c := range []struct {
		query, first, second string
		kept                 bool
	}{
		{`SELECT * { # :knows ?b . ?b :name ?n }`, `:p1`, `:p2`, true},
		{`SELECT * { # :knows ?b . ?b :name ?n }`, `:p1`, `:absent`, true},
		{`SELECT * { # :knows ?b . ?b :name ?n }`, `:absent`, `:p1`, false},
		{`SELECT * { ?a # ?b . ?a :town :t1 }`, `:name`, `:age`, true},
		{`SELECT * { ?a # ?b . ?a :town :t1 }`, `:boss`, `:knows`, false},
		{`SELECT * { ?a :name ?n ; :age ?x FILTER(?n = #) }`, `"name 1"`, `"name 2"`, true},
		{`SELECT * { ?a :name ?n ; :age ?x FILTER(?n = #) }`, `1`, `"name 2"`, false},
		{`SELECT * { ?a :knows ?b ; :age ?x FILTER(?x < #) }`, `3`, `4`, true},
		{`SELECT * { ?a :knows ?b ; :age ?x FILTER(?x < #) }`, `3`, `70`, false},
		{`SELECT * { ?a :knows ?b ; :name ?n FILTER CONTAINS(?n, #) }`, `"777"`, `"name"`, false},
		{`SELECT * { # :knows ?b . :p1 :knows ?b }`, `:p1`, `:p2`, false},
		{`SELECT * { GRAPH # { ?a :votes ?b } }`, `:g0`, `:g1`, false},
	} {
		first := planOf(t, src, strings.ReplaceAll(c.query, "#", c.first))
		second, err := planner.Replan(t.Context(), first, enginetest.Parse(t, strings.ReplaceAll(c.query, "#", c.second)), src, plan.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if kept := second.Original == first; kept != c.kept {
			t.Errorf("%s, from %s to %s: kept the plan: %v", c.query, c.first, c.second, kept)
		}
	}
}
