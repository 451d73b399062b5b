package direct

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// rarer has the constructs that the generator lacks.
const rarer = `HasKey(:A (:p) (:d)) DisjointUnion(:A :B :C) DisjointObjectProperties(:p :q :r) DifferentIndividuals(:a :b :c)
	SubObjectPropertyOf(ObjectPropertyChain(:p :q) :s) NegativeDataPropertyAssertion(:d :a "1"^^xsd:int) DataPropertyAssertion(:d :b "x")
	DatatypeDefinition(:T DataUnionOf(DataOneOf("a") DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int)))
	SubClassOf(Annotation(rdfs:label "l") :C DataMinCardinality(1 :d DataComplementOf(:T))) SubDataPropertyOf(:d :e)`

// mutated drops some triples, and replaces some terms by others.
func mutated(r *rand.Rand, triples []rdf.Triple, others ...rdf.Term) []rdf.Triple {
	triples = slices.Clone(triples)
	for range 1 + r.IntN(2) {
		i, place := r.IntN(len(triples)), r.IntN(3)
		t := triples[i]
		if t[place] = triples[r.IntN(len(triples))][[]int{place, 2}[r.IntN(2)]]; len(others) > 0 && r.IntN(4) > 0 {
			t[place] = others[r.IntN(len(others))]
		}
		if t[0].Kind() != rdf.KindLiteral && (t[1].Kind() == rdf.KindIRI || t[1].Kind() == rdf.KindVariable) {
			triples[i] = t
		} else if len(triples) > 1 {
			triples = slices.Delete(triples, i, i+1)
		}
	}
	return triples
}

// Damaged ontologies and patterns are answered, or refused with triples of their
// own, and neither depends on the order of the triples.
func TestDamagedInput(t *testing.T) {
	accepted := 0
	for seed := range 5 * *seeds {
		r := rand.New(rand.NewPCG(seed, 1))
		whole := triples(t, rarer+generator{r, false}.axioms(3))
		data, pattern := mutated(r, whole), asPattern(mutated(r, triples(t, generator{r, true}.axioms(1)), rdf.Var("x"), rdf.Var("y")))
		first := outcome(t, data, pattern)
		r.Shuffle(len(data), func(i, j int) { data[i], data[j] = data[j], data[i] })
		if second := outcome(t, data, pattern); first != second && first != "slow" && second != "slow" {
			t.Fatalf("seed %d: %v\nasked %v\ngives %s\nand, in another order, %s", seed, data, pattern, first, second)
		}
		if first != "refused" {
			accepted++
		}
	}
	if accepted < int(*seeds)/2 {
		t.Errorf("only %d ontologies were accepted", accepted)
	}
}

func outcome(t *testing.T, data, pattern []rdf.Triple) string {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	o, err := Open(ctx, mapping.NewGraph(data...), Options{})
	if e, ok := errors.AsType[*mapping.Error](err); ok {
		if len(e.Triples) == 0 || slices.ContainsFunc(e.Triples, func(t rdf.Triple) bool { return !slices.Contains(data, t) }) {
			t.Fatalf("%v\nis refused (%v) for %v", data, e, e.Triples)
		}
		return "refused"
	}
	if err == nil {
		err = o.CheckConsistent(ctx)
	}
	var s Solutions
	if err == nil {
		s, err = o.Match(ctx, pattern)
	}
	switch _, inconsistent := errors.AsType[*Inconsistency](err); {
	case ctx.Err() != nil:
		return "slow"
	case inconsistent:
		return "inconsistent"
	case isNotDL(err):
		return "a bad pattern"
	case err != nil:
		t.Fatalf("%v\nasked %v: %v", data, pattern, err)
	}
	var rows []string
	for _, r := range s.Rows {
		rows = append(rows, fmt.Sprint(r))
	}
	slices.Sort(rows)
	return fmt.Sprint(rows)
}
