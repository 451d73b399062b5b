package conformance_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/planner"
)

// expect parses the query of x and returns its one right answer. The answer is
// nil if there is none: the query is invalid, too costly, or leaves a choice open.
func expect(x example) (*algebra.Query, *results.Set, error) {
	q, err := sparql.ParseQuery(x.text, parseOptions)
	if err != nil {
		return nil, nil, nil
	}
	result, err := x.store.Query(q)
	if result.Open || errors.Is(err, naive.ErrTooLarge) {
		return nil, nil, nil
	}
	return q, sparqltest.Answer(q, result.Rows), err
}

// fruitful makes a few queries if need be, to find one that has rows.
func fruitful(query func(*generator) string) func(*generator) string {
	return func(g *generator) string {
		for range 5 {
			text := query(g)
			if _, want, _ := expect(example{text, g.data}); want != nil && (len(want.Rows) > 0 || want.Boolean) {
				return text
			}
		}
		return query(g)
	}
}

// underEverySetting runs a query with each join method, and all else at random.
func underEverySetting(t *testing.T) property {
	tempDir := t.TempDir()
	return func(seed uint64, x example) (bool, error) {
		q, want, err := expect(x)
		if want == nil || err != nil {
			return false, err
		}
		r := rand.New(rand.NewPCG(seed, 1))
		layout := randomLayout(r)
		src := layout.source(x.store)
		for _, method := range joinMethods {
			s := randomSetting(r, method, x.store, tempDir)
			rows, err := s.run(q, src)
			if limit := new(errs.LimitError); s.RunOptions.Memory == tinyMemory && errors.As(err, &limit) {
				s.RunOptions.Memory = 0 // not every operator can spill
				rows, err = s.run(q, src)
			}
			if err == nil {
				err = sparqltest.Compare(q, sparqltest.Answer(q, rows), want)
			}
			if err != nil {
				return true, fmt.Errorf("%+v, %v\n%s%w", layout, s, s.explain(q, src), err)
			}
		}
		return true, nil
	}
}

func TestEngineAgreesWithNaive(t *testing.T) {
	forSeeds(t, 800, fruitful((*generator).query), underEverySetting(t))
}

// joinQuery returns a query over one larger basic graph pattern, often cyclic.
func (g *generator) joinQuery() string {
	where := "{ " + g.triples(2, 6, "_:b") + "} "
	if g.oneIn(4) {
		where = "{ GRAPH " + g.pick("?g", g.variable(), g.graphName()) + " " + where + "} "
	}
	switch key := g.variable(); g.IntN(5) {
	case 0:
		return "SELECT " + g.maybe(2, "DISTINCT ") + g.some(1, 2, " ", g.variable) + " " + where
	case 1:
		return "SELECT ( " + g.pick("COUNT(*)", g.aggregate()) + " AS ?n ) " + where
	case 2:
		return "SELECT " + key + " ( " + g.pick("COUNT(*)", g.aggregate()) + " AS ?n ) " + where + "GROUP\tBY\t" + key
	}
	return "SELECT * " + where
}

func TestJoinsAgreeWithNaive(t *testing.T) {
	forSeeds(t, 300, fruitful((*generator).joinQuery), underEverySetting(t))
}

// Substitution must reach into every operator, also where only some rows bind a variable.
func TestExistsAgreesWithNaive(t *testing.T) {
	request := func(g *generator) string {
		body := g.group(1 + g.IntN(2))
		if g.oneIn(2) {
			body = "{ { " + g.selectQuery(g.IntN(2), "") + "} " + g.element(1) + "} "
		}
		return "SELECT * { " + g.triples(1, 1, "") + g.maybe(2, "OPTIONAL { "+g.triples(1, 1, "")+"} ") +
			g.maybe(3, g.values()) + "BIND ( EXISTS " + body + "AS ?found ) }"
	}
	forSeeds(t, 400, fruitful(request), underEverySetting(t))
}

func TestLateralAgreesWithNaive(t *testing.T) {
	request := func(g *generator) string {
		subquery := "{ " + g.selectQuery(g.IntN(2), "") + "} "
		body := g.pick(g.group(1+g.IntN(2)), subquery, "{ OPTIONAL "+subquery+"} ", "{ "+subquery+g.element(1)+"} ")
		lateral := "{ " + g.triples(1, 1, "") + g.maybe(2, "OPTIONAL { "+g.triples(1, 1, "")+"} ") +
			g.maybe(4, g.values()) + "LATERAL " + body + g.maybe(2, g.element(1)) + "} "
		return "SELECT * { " + g.maybe(3, g.triples(1, 1, "")) + g.pick("", "", "OPTIONAL ", "GRAPH ?g ", "FILTER EXISTS ") + lateral + "}"
	}
	forSeeds(t, 400, fruitful(request), underEverySetting(t))
}

// A new blank node shows how often a pattern is evaluated: once for each outer row,
// however many rows it is then joined with.
func TestNewValuesWithinLateralAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		part := func() string {
			fresh := "{ " + g.triples(0, 1, "") + "BIND ( BNODE() AS " + g.freshName("?n") + " ) } "
			return g.pick("", "", "OPTIONAL ", "LATERAL ", "GRAPH ?g ") + g.pick(fresh, fresh, "{ SELECT DISTINCT * "+fresh+"} ", fresh+"UNION { } ")
		}
		body := "{ " + g.triples(0, 1, "") + g.some(1, 2, "", part) + g.triples(0, 1, "") + "} "
		return "SELECT * { " + g.triples(0, 1, "") + "LATERAL " + body + "}"
	}
	forSeeds(t, 100, fruitful(request), underEverySetting(t))
}

// Some code runs only on long lists, large sets or lists of very unequal length.
func TestLargerDataAgreesWithNaive(t *testing.T) {
	request := func(g *generator) string {
		g.data = g.skewedStore()
		return g.pick(
			"SELECT * { ?a :p ?b . ?b :q ?c . ?a :q ?c }",
			"SELECT * { ?a :p ?b . ?a :q ?b . :n0 :p ?b }",
			"SELECT ?a ( COUNT(*) AS ?n ) { ?a :p ?b . ?b :p ?c . ?c :q ?a } GROUP BY ?a",
			"SELECT * { :n1 (:p|^:q)+ ?a . ?a :q* :n0 }",
			"SELECT ?a ( COUNT(?b) AS ?n ) { ?a (:p|:q)* ?b } GROUP BY ?a",
			"SELECT DISTINCT ?b ?c { ?a :p ?b . ?a :q ?c } ORDER BY ?c ?b",
			"SELECT ?c ( COUNT(DISTINCT ?a) AS ?n ) ( MAX(?b) AS ?m ) { ?a :p ?b OPTIONAL { ?b :q ?c } } GROUP BY ?c",
			"SELECT * { ?a :p ?b { SELECT ?b ( COUNT(*) AS ?n ) { ?c :q ?b } GROUP BY ?b } MINUS { ?b :q ?a } }",
			"SELECT * { ?a ?p ?b } ORDER\tBY\tDESC(?b)\t?a\t?p\tLIMIT\t20\tOFFSET\t30",
		)
	}
	forSeeds(t, 30, request, underEverySetting(t))
}

// Without ORDER BY, which rows a slice keeps is open, but not how many.
func TestUnorderedSlicesHaveTheRightLength(t *testing.T) {
	request := func(g *generator) string {
		return fmt.Sprintf("SELECT\t(COUNT(*)AS?n){SELECT %s%s %sLIMIT\t%d\tOFFSET\t%d}",
			g.maybe(3, "DISTINCT "), g.variable(), g.group(g.IntN(3)), g.IntN(12), g.IntN(3))
	}
	forSeeds(t, 200, request, underEverySetting(t))
}

func TestOrderOfPatternsDoesNotChangeCost(t *testing.T) {
	request := func(g *generator) string {
		g.variables = len(variableNames)
		return "SELECT * { " + g.triples(2, []int{6, 6, 16}[g.IntN(3)], "") + "}"
	}
	forSeeds(t, 300, request, func(seed uint64, x example) (bool, error) {
		q, err := sparql.ParseQuery(x.text, parseOptions)
		if err != nil {
			return false, nil
		}
		r := rand.New(rand.NewPCG(seed, 1))
		src := randomLayout(r).source(x.store)
		options := plan.Options{UnionDefaultGraph: x.store.UnionDefaultGraph}
		want := sure(planner.Plan(t.Context(), q, src, options)).Cost
		triples := slices.Clone(q.Projection().Input.(*algebra.BGP).Triples)
		for range 3 {
			r.Shuffle(len(triples), func(i, j int) { triples[i], triples[j] = triples[j], triples[i] })
			shuffled := sure(sparql.ParseQuery(algebra.FormatSelect(&algebra.BGP{Triples: triples}, ""), parseOptions))
			if got := sure(planner.Plan(t.Context(), shuffled, src, options)).Cost; got != want && len(q.Vars) > 0 {
				return true, fmt.Errorf("cost %v, but %v for %v", want, got, triples)
			}
		}
		return true, nil
	})
}
