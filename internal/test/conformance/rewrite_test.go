package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/rewrite"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
)

// confusables are terms that equal each other, or have another's text, in ways that
// a lookup could get wrong.
var confusables = []string{
	`"x:a"`, `"x:a"@en`, `"x:a"^^xsd:anyURI`, `"x:b"^^xsd:token`, `"x:p"`, `"a"^^xsd:token`, `"1"`,
	`1`, `+1`, `01`, `1.0`, `1e0`, `"1"^^xsd:byte`, `"1.00"^^xsd:float`, `"NaN"^^xsd:double`, `"x"^^xsd:integer`, `"1"^^xsd:boolean`,
}

// spelledConstant returns a constant, often as an expression, which may fail.
func (g *generator) spelledConstant() string {
	name := g.node()[1:]
	return g.pick(g.node(), g.node(), g.constant(), g.pick(confusables...), `IRI("x:`+name+`")`, `IRI(CONCAT(STR(:),"`+name+`"))`,
		g.pick(`(2-1)`, `(1/0)`, `xsd:integer("01")`, `STRDT("1",xsd:decimal)`, `STRLANG("a","EN")`, `IF(1<2,:a,:b)`, `IRI(1)`))
}

// lookup returns a condition that pins a variable down.
func (g *generator) lookup() string {
	text := func() string {
		return g.pick(`"x`+g.node()+`"`, `"x`+g.node()+`"`, "STR("+g.node()+")", g.pick(confusables...))
	}
	v := g.variable()
	switch g.IntN(12) {
	case 0:
		return "STR(" + v + ") = " + text()
	case 1:
		return g.pick("sameTerm( "+text()+" , STR("+v+") )", "STR("+v+") IN ( "+g.some(1, 3, " , ", text)+" )")
	case 2:
		return g.pick(v, "STR("+v+")") + " = " + g.variable()
	case 3:
		return g.pick(v+" IN ( "+g.some(0, 3, " , ", g.spelledConstant), g.spelledConstant()+" IN ( "+g.some(1, 2, " , ", g.variable)) + " )"
	case 4:
		return "sameTerm( " + v + " , " + g.spelledConstant() + " )"
	case 5:
		return g.pick(g.condition(1, 0), g.condition(1, 1), "true", "false", v, "BOUND("+v+")", "COALESCE("+v+",1) = 1")
	case 6:
		return g.pick(v+" = "+text(), g.spelledConstant()+" = "+v)
	}
	return v + " = " + g.spelledConstant()
}

func (g *generator) lookups() string {
	alternative := func() string { return g.maybe(12, "! ") + "( " + g.some(1, 1+g.IntN(2), " && ", g.lookup) + " )" }
	return "( " + g.some(1, 1+g.IntN(3), " || ", alternative) + " ) "
}

// rewritable returns a group of the things that package rewrite looks for.
func (g *generator) rewritable(depth int) string {
	inner := func() string { return g.rewritable(g.IntN(depth)) }
	element := func() string {
		switch g.IntN(5 + 11*min(depth, 1)) {
		case 0:
			return "BIND ( " + g.pick(g.variable(), "STR("+g.variable()+")", g.spelledConstant()) + " AS " + g.pick(variableNames...) + " ) "
		case 1:
			cell := func() string {
				return g.pick(g.node(), g.node(), g.pick(confusables...), `"x`+g.node()+`"`, g.maybe(3, "UNDEF"))
			}
			return "VALUES " + g.variable() + " { " + g.some(1, 3, " ", cell) + " } "
		case 2:
			return "FILTER " + g.lookups()
		case 3:
			return g.triples(1, 1, "[]")
		case 4:
			return g.element(depth)
		case 5, 6:
			return "OPTIONAL " + inner()
		case 7:
			return g.some(1, 2, "UNION ", inner)
		case 8:
			return g.pick("MINUS ", "LATERAL ", "GRAPH "+g.variable()+" ") + inner()
		case 9, 10:
			return "FILTER " + g.maybe(3, "NOT ") + "EXISTS " + inner()
		case 11:
			return inner()
		}
		return g.maybe(5, "OPTIONAL ") + "{ " + g.rewritableSubquery(inner()) + "} "
	}
	first := g.triples(1, 2, "")
	if g.oneIn(4) {
		first = ""
	}
	return "{ " + first + g.some(min(depth, 1), depth+1, "", element) + g.maybe(2, "FILTER "+g.lookups()) + "} "
}

func (g *generator) rewritableSubquery(body string) string {
	keys := strings.Fields(g.some(1, 2, " ", g.variable))
	list, alias := strings.Join(keys, " "), g.pick(variableNames...)
	count := " ( COUNT(*) AS " + g.target() + " ) "
	switch g.IntN(7) {
	case 0:
		return "SELECT DISTINCT " + list + " " + body + g.order(keys, g.variable)
	case 1:
		return "SELECT " + list + " " + body + g.order(keys, g.variable)
	case 2:
		return "SELECT " + count + body + g.maybe(2, "HAVING "+g.lookups())
	case 3:
		return "SELECT ( " + keys[0] + " AS " + alias + " )" + count + body + "GROUP\tBY " + list + " "
	case 4:
		return "SELECT " + alias + count + body + "GROUP\tBY ( STR(" + keys[0] + ") AS " + alias + " ) "
	}
	return "SELECT " + keys[0] + count + body + "GROUP\tBY " + list + " " + g.maybe(2, "HAVING "+g.lookups())
}

// partlyBound returns a group in which ?c is bound in some rows only, perhaps by
// several patterns, under a filter whose alternatives may be errors.
func (g *generator) partlyBound() string {
	element := func() string {
		triple := g.pick("?a ", "?b ") + g.pick(g.predicate(), "?q") + " ?c . "
		return g.pick("OPTIONAL { "+triple+"} ", "OPTIONAL { "+triple+"} ", triple, "VALUES ?c { UNDEF "+g.node()+" } ")
	}
	alternative := func() string {
		return g.pick("?a = "+g.node(), "?b = "+g.pick(confusables...), "?c = "+g.node(), "?d = "+g.node(), "BOUND(?c)",
			"( ?b = "+g.constant()+" && ?c < 2 )")
	}
	return "{ ?a ?p ?b . " + g.some(0, 1, "", element) + g.maybe(2, "BIND ( "+g.pick("?c", "?b", "STR(?c)")+" AS ?d ) ") +
		g.some(0, 1, "", element) + "FILTER ( " + g.some(1, 2, " || ", alternative) + " ) } "
}

// The naive evaluator runs the query both as it is and as rewritten, so that a wrong
// rewrite is told apart from a wrong plan. Then the engine runs it.
func TestRewritesAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		for range g.IntN(8) {
			add(&g.data, rdf.Quad{Subject: term(g.node()), Predicate: term(g.predicate()), Object: term(g.pick(confusables...))})
		}
		return fruitful(func(g *generator) string { return "SELECT * " + g.pick(g.rewritable(g.IntN(3)), g.partlyBound()) })(g)
	}
	tried, changed, tempDir := 0, 0, t.TempDir()
	forSeeds(t, 1500, request, func(seed uint64, x example) (bool, error) {
		q, want, err := expect(x)
		if want == nil || err != nil {
			return false, err
		}
		rewritten := rewrite.Query(t.Context(), q)
		text := algebra.FormatSelect(rewritten.Pattern, "")
		if tried++; text == algebra.FormatSelect(q.Pattern, "") {
			return true, nil
		}
		changed++
		if got, err := x.store.Query(rewritten); err == nil && !got.Open {
			if err := sparqltest.Compare(q, sparqltest.Answer(q, got.Rows), want); err != nil {
				return true, fmt.Errorf("rewritten as %s\n%w", text, err)
			}
		}
		r := rand.New(rand.NewPCG(seed, 1))
		s, src := randomSetting(r, joinMethods[r.IntN(len(joinMethods))], x.store, tempDir), randomLayout(r).source(x.store)
		s.RunOptions.Memory = 0
		rows, err := s.run(q, src)
		if err == nil {
			err = sparqltest.Compare(q, sparqltest.Answer(q, rows), want)
		}
		if err != nil {
			err = fmt.Errorf("%v\n%s%w", s, s.explain(q, src), err)
		}
		return true, err
	})
	if t.Logf("%d were rewritten", changed); tried >= 100 && changed < tried/5 {
		t.Error("the generator makes too few queries that are rewritten")
	}
}

// The planner may start from the body of an EXISTS, and does wherever it can under
// the thresholds that favour a join method.
func TestSemiJoinsAgreeWithNaive(t *testing.T) {
	part := func(g *generator) string {
		return g.pick("", "FILTER "+g.lookups(), g.values(), g.node()+" "+g.path(1)+" "+g.variable()+" . ", g.rewritable(0), g.element(1))
	}
	forSeeds(t, 200, fruitful(func(g *generator) string {
		exists := func() string { return "FILTER EXISTS { " + g.triples(0, 2, "[]") + part(g) + "} " }
		where := g.triples(1, 2, "") + part(g) + g.some(1, 2, "", exists)
		return "SELECT * { " + g.pick(where, "GRAPH :g { "+where+"} ", "{ "+where+"} FILTER "+g.lookups()) + "}"
	}), underEverySetting(t))
}
