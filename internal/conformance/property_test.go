package conformance_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/algebra"
	"github.com/rdfstore/rdfstore/internal/fault"
	"github.com/rdfstore/rdfstore/internal/plan"
	"github.com/rdfstore/rdfstore/internal/results"
	"github.com/rdfstore/rdfstore/internal/sparql"
	"github.com/rdfstore/rdfstore/internal/sparqltest"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

// judge compares the engine's rows with the naive answer.
type judge func(q *algebra.Query, rows [][]rdf.Term, want *results.Set) error

func sameAnswer(q *algebra.Query, rows [][]rdf.Term, want *results.Set) error {
	return sparqltest.Compare(q, sparqltest.Answer(q, rows), want)
}

// underEverySetting runs a query with each join method, and all else at random.
func underEverySetting(t *testing.T, compare judge) property {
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
			if limit := new(fault.LimitError); s.Memory == tinyMemory && errors.As(err, &limit) {
				s.Memory = 0 // not every operator can spill
				rows, err = s.run(q, src)
			}
			if err == nil {
				err = compare(q, rows, want)
			}
			if err != nil {
				return true, fmt.Errorf("%+v, %v\n%s%w", layout, s, s.explain(q, src), err)
			}
		}
		return true, nil
	}
}

func TestEngineAgreesWithNaive(t *testing.T) {
	forSeeds(t, 3000, (*generator).query, underEverySetting(t, sameAnswer))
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
	forSeeds(t, 1000, (*generator).joinQuery, underEverySetting(t, sameAnswer))
}

// Without ORDER BY, which rows a slice keeps is open, but not how many.
func TestUnorderedSlicesHaveTheRightLength(t *testing.T) {
	request := func(g *generator) string {
		return fmt.Sprintf("SELECT\t(COUNT(*)AS?n){SELECT %s%s %sLIMIT\t%d\tOFFSET\t%d}",
			g.maybe(3, "DISTINCT "), g.variable(), g.group(g.IntN(3)), g.IntN(12), g.IntN(3))
	}
	forSeeds(t, 400, request, underEverySetting(t, sameAnswer))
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
		want := sure(planner.Plan(q, src, options)).Cost
		triples := slices.Clone(q.Projection().Input.(*algebra.BGP).Triples)
		for range 3 {
			r.Shuffle(len(triples), func(i, j int) { triples[i], triples[j] = triples[j], triples[i] })
			shuffled := sure(sparql.ParseQuery(algebra.FormatSelect(&algebra.BGP{Triples: triples}, ""), parseOptions))
			if got := sure(planner.Plan(shuffled, src, options)).Cost; got != want && len(q.Vars) > 0 {
				return true, fmt.Errorf("cost %v, but %v for %v", want, got, triples)
			}
		}
		return true, nil
	})
}
