package conformance_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

// nearEquals are groups of terms that are equal, or nearly so.
var nearEquals = [][]string{
	{`1`, `01`, `+1`, `1.0`, `1.00`, `1e0`, `"1"^^xsd:float`, `"1"^^xsd:byte`, `"1"`, `true`, `"1"^^xsd:boolean`},
	{`0`, `-0`, `0.0`, `-0e0`, `"-0"^^xsd:float`, `"NaN"^^xsd:double`, `"NaN"^^xsd:float`, `"INF"^^xsd:float`, `"INF"^^xsd:double`},
	{`0.1`, `0.10`, `0.1e0`, `"0.1"^^xsd:float`, `0.10000000149011612e0`, `0.100000001490116119384765625`},
	{`16777216`, `16777217`, `16777217.0`, `16777217e0`, `"16777217"^^xsd:float`},
	{`9007199254740992`, `9007199254740993`, `9007199254740992e0`, `1000000000000000000000000000000000000000`, `"INF"^^xsd:float`},
	{`"a"`, `"A"`, `"a"@en`, `"A"@en`, `"a"@de`, `"a"^^xsd:token`, `"a"^^xsd:NCName`, `"a"^^xsd:anyURI`, `"a"^^:type`, `"a"^^xsd:integer`},
	{`:a`, `:b`, `"x:a"`, `"x:a"^^xsd:anyURI`, `_:n`},
	{
		`"2020-01-01T00:00:00Z"^^xsd:dateTime`, `"2020-01-01T01:00:00+01:00"^^xsd:dateTime`, `"2020-01-01T00:00:00.000Z"^^xsd:dateTime`,
		`"2019-12-31T24:00:00Z"^^xsd:dateTime`, `"2020-01-01T00:00:00"^^xsd:dateTime`, `"2020-01-01Z"^^xsd:date`, `"2020-01-01+00:00"^^xsd:date`,
	},
	{`"P1D"^^xsd:duration`, `"PT24H"^^xsd:dayTimeDuration`, `"P1Y"^^xsd:duration`, `"P12M"^^xsd:yearMonthDuration`, `"0a"^^xsd:hexBinary`, `"0A"^^xsd:hexBinary`},
}

// useNearEquals replaces the data with triples whose objects are nearEquals, and
// returns a function that picks one more.
func (g *generator) useNearEquals() (object func() string) {
	var pool []string
	for range 1 + g.IntN(2) {
		pool = append(pool, nearEquals[g.IntN(len(nearEquals))]...)
	}
	g.data = naive.Store{UnionDefaultGraph: g.oneIn(2), MaxSteps: 2_000_000}
	for range 10 + g.IntN(30) {
		q := rdf.Quad{Subject: term(g.node()), Predicate: term(g.pick(":p", ":q", ":r")), Object: term(g.pick(pool...))}
		if g.oneIn(4) {
			q.Graph = term(":g")
		}
		add(&g.data, q)
	}
	return func() string { return strings.Replace(g.pick(pool...), "_:n", ":a", 1) }
}

// operand returns a pattern that may bind v and v2, with variables of its own.
func (g *generator) operand(v string, object func() string) string {
	triple := func(o string) string { return v + "s " + g.pick(":p", ":q", ":r") + " " + o + " . " }
	switch g.IntN(10) {
	case 0:
		return triple(v+"2") + "OPTIONAL { " + triple(v) + "} "
	case 1:
		return "VALUES " + v + " { " + g.some(1, 4, " ", func() string { return g.pick(object(), object(), "UNDEF") }) + " } "
	case 2:
		return "{ SELECT DISTINCT " + v + " { " + triple(v) + "} } "
	case 3:
		return "{ " + triple(v+"2") + "BIND ( " + g.function(v+"2") + " AS " + v + " ) } "
	case 4:
		return "{ { " + triple(v) + "} UNION { " + triple(v+"2") + "} } "
	case 5:
		return "GRAPH " + g.pick(":g", "?g", v+"g") + " { " + triple(v) + "} "
	case 6:
		return triple(v) + triple(v+"2")
	}
	return triple(v)
}

// function returns an expression on v, which may fail or hide that v is unbound.
func (g *generator) function(v string) string {
	return strings.ReplaceAll(g.pick(
		"#", "#", "#", "#", "STR(#)", "LCASE(STR(#))", "UCASE(#)", "#+0", "#*1e0", "xsd:float(#)", "xsd:integer(#)", "IRI(#)",
		"COALESCE(#,1)", "COALESCE(#2,#)", "CONCAT(STR(#),STR(#2))", "BOUND(#)", "DATATYPE(#)",
	), "#", v)
}

func TestJoinsByValueAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		object := g.useNearEquals()
		x, y := g.operand("?x", object), g.operand("?y", object)
		equal := func(a, b string) string {
			a, b = g.function(a), g.function(b)
			return "FILTER ( " + g.pick(a+" = "+b, b+" = "+a, a+" = "+b, "sameTerm("+a+","+b+")") + " ) "
		}
		filter := equal("?x", "?y")
		where := g.pick(
			x+y+filter,
			x+y+filter+equal("?xs", "?ys"),
			x+y+g.operand("?z", object)+filter+equal("?y", "?z"),
			x+y+g.operand("?y", object)+filter,
			x+"OPTIONAL { "+y+filter+"} ",
			x+"OPTIONAL { "+y+"} "+filter,
			x+"FILTER "+g.maybe(2, "NOT ")+"EXISTS { "+y+filter+"} ",
			x+y+"BIND ( "+g.function("?x")+" AS ?k ) BIND ( "+g.function("?y")+" AS ?l ) "+g.maybe(3, g.operand("?k", object))+equal("?k", "?l"),
			"GRAPH ?g { "+x+y+filter+"} ",
		)
		return "SELECT " + g.pick("*", "*", "(COUNT(*)AS?n)", "DISTINCT ?xs ?ys") + " { " + where + "}"
	}
	forSeeds(t, 500, request, underEverySetting(t))
}

// subquery returns one that groups or deduplicates, with ?a and ?b among its results.
func (g *generator) subquery() string {
	where := "{ ?a " + g.predicate() + " " + g.pick("?b", "?c") + " . " + g.maybe(2, g.element(1)) + "} "
	return "{ SELECT " + g.pick(
		"DISTINCT ?a ?b "+where,
		"DISTINCT ?a ?b "+where+"ORDER\tBY\t?a\t?b\tLIMIT\t3 ",
		"?a ?b ( "+g.aggregate()+" AS ?n ) "+where+"GROUP\tBY ?a ?b ",
		"?a ( COUNT(*) AS ?b ) "+where+"GROUP\tBY ?a "+g.maybe(2, "HAVING(COUNT(*)>1) "),
		"?a ( COUNT(DISTINCT\t?d) AS ?b ) { { SELECT DISTINCT ?a ?d { ?a ?e ?d } } } GROUP\tBY ?a ",
	) + "} "
}

func TestKeysIntoSubqueriesAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		outer := g.pick("?a "+g.predicate()+" "+g.variable()+" . ", g.values(), g.element(1)) + g.maybe(3, "OPTIONAL { ?a "+g.predicate()+" ?b } ")
		inner := g.pick("", "", "OPTIONAL ", "MINUS ", "FILTER EXISTS ", "GRAPH :g ") + "{ " + g.subquery() + "} "
		return "SELECT " + g.pick("*", "*", "(COUNT(*)AS?count)") + " { " + outer + inner + "}"
	}
	forSeeds(t, 300, fruitful(request), underEverySetting(t))
}

func TestRepeatedSubqueriesAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		first := g.subquery()
		// The last two make a subquery that differs.
		second := [][]string{{}, {"?a", "?b", "?b", "?a"}, {"?b", "?f", "?n", "?m"}, {":p", ":q"}, {"?c", "?b"}}[g.IntN(5)]
		again := g.pick("", "UNION ", "OPTIONAL ", "MINUS ", "GRAPH :g ", "GRAPH ?g ") + "{ " + strings.NewReplacer(second...).Replace(first) + "} "
		return "SELECT " + g.pick("*", "*", "(COUNT(*)AS?count)") + " { " + first + again + "}"
	}
	forSeeds(t, 200, fruitful(request), underEverySetting(t))
}

func TestExpressionsMovedDownAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		below := "?a " + g.predicate() + " ?b . " + g.some(1, 2, "", func() string { return g.element(1) })
		value := g.pick(g.function("?b"), g.expression(2, 0))
		return g.pick(
			"SELECT * { "+below+"BIND ( "+value+" AS ?v ) }",
			"SELECT ?a ( "+g.pick("SUM", "COUNT")+" ( "+value+" ) AS ?v ) { "+below+"} GROUP\tBY ?a",
			"SELECT * { "+below+"FILTER ( COALESCE(STRLEN(STR(?b)),0) "+g.pick("<", "=", ">=")+" STRLEN(LCASE("+g.variable()+")) || isIRI(?c) ) }",
			"SELECT * { "+below+"FILTER "+g.exists(1)+"}",
			"SELECT * { "+below+"FILTER ( "+g.variable()+" = "+g.pick(g.node(), g.predicate(), g.graphName())+" ) }",
			"SELECT * { "+below+"FILTER ( !BOUND("+g.variable()+") ) "+g.element(1)+"}",
		)
	}
	forSeeds(t, 200, fruitful(request), underEverySetting(t))
}

// The plan is made for a query whose constants have been swapped for others.
func TestReplannedQueriesAgreeWithNaive(t *testing.T) {
	swaps := strings.NewReplacer(":b ", ":c ", ":c ", ":absent ", ":absent ", ":b ", ":d ", ":e ", ":q ", ":r ", ":r ", ":q ",
		`"a" `, `"b" `, `"b" `, `"absent" `, `"absent" `, `"a" `, " 1 ", " 2 ", " 2 ", " 01 ", " 01 ", " 1 ")
	tempDir, copied := t.TempDir(), 0
	request := func(g *generator) string {
		filter := "SELECT * { " + g.triples(1, 2, "") + "FILTER ( " + g.variable() + g.pick(" = ", " < ", " != ") + g.constant() + " ) }"
		return g.pick(g.query(), g.joinQuery(), filter, "SELECT * { "+g.triples(1, 1, "")+g.subquery()+"}")
	}
	forSeeds(t, 600, fruitful(request), func(seed uint64, x example) (bool, error) {
		q, want, err := expect(x)
		other, parseErr := sparql.ParseQuery(swaps.Replace(x.text), parseOptions)
		if want == nil || err != nil || parseErr != nil {
			return false, err
		}
		r := rand.New(rand.NewPCG(seed, 1))
		src := randomLayout(r).source(x.store)
		s := randomSetting(r, joinMethods[r.IntN(len(joinMethods))], x.store, tempDir)
		s.RunOptions.Memory = 0
		p := sure(planner.Replan(t.Context(), sure(planner.Plan(t.Context(), other, src, s.Options)), q, src, s.Options))
		if p.Original != nil {
			copied++
		}
		rows, err := s.runPlan(p, src)
		if err == nil {
			err = sparqltest.Compare(q, sparqltest.Answer(q, rows), want)
		}
		return true, err
	})
	if t.Logf("%d plans were copies", copied); copied == 0 && *seedCount == 0 {
		t.Error("no plan was a copy")
	}
}
