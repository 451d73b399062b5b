package dl

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/functional"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// features says what a random ontology may use.
type features struct {
	inverses, counting, nominals, chains, loops, data, keys, top bool
	// closed makes every element an individual and every data value a literal, so
	// that all models are small.
	closed bool
}

// generator makes a random ontology over a small vocabulary.
type generator struct {
	*rand.Rand
	features
	seed        uint64
	v           *owl.Vocabulary
	classes     []owl.Class
	properties  []owl.ObjectProperty // chains imply only those after the first two
	dataProps   []owl.DataProperty
	individuals []owl.Individual
	literals    []owl.Literal
	axioms      []owl.Axiom
}

const testNamespace = "http://example.org/"

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), seed: seed, v: owl.NewVocabulary()}
	g.features = features{!g.oneIn(4), !g.oneIn(3), g.oneIn(2), g.oneIn(2), g.oneIn(3), g.oneIn(3), g.oneIn(4), g.oneIn(8), g.oneIn(3)}
	for i := range 2 + g.IntN(4) {
		g.classes = append(g.classes, g.v.Class(g.name("C", i)))
	}
	properties := 1 + g.IntN(2)
	if g.chains {
		properties = 3 + g.IntN(2)
	}
	for i := range properties {
		g.properties = append(g.properties, g.v.ObjectProperty(g.name("r", i)))
	}
	for i := range 3 {
		g.individuals = append(g.individuals, g.v.Individual(g.name("i", i)))
	}
	for i := 0; g.data && i < 2; i++ {
		g.dataProps = append(g.dataProps, g.v.DataProperty(g.name("d", i)))
	}
	for _, t := range dataDomain[:namedValues] {
		g.literals = append(g.literals, g.v.Literal(t))
	}
	return g
}

func (g *generator) name(prefix string, i int) rdf.Term {
	return rdf.IRI(fmt.Sprint(testNamespace, prefix, i))
}

// dataDomain holds the values that ontologies name, and then some that they do not.
var dataDomain = []rdf.Term{rdf.Integer(1), rdf.Integer(2), rdf.Integer(3), rdf.String("a"), rdf.Integer(0), rdf.Integer(9), rdf.String("b")}

const namedValues = 4

// fill makes the axioms.
func (g *generator) fill() *generator {
	for range 3 + g.IntN(*maxAxioms-2) {
		g.axioms = append(g.axioms, g.axiom())
	}
	if g.closed {
		g.axioms = append(g.axioms, owl.SubClassOf{Sub: owl.Thing, Super: g.v.OneOf(g.individuals...)})
		for _, p := range g.dataProps {
			g.axioms = append(g.axioms, owl.DataPropertyRange{Property: p, Range: g.v.LiteralsOf(g.literals...)})
		}
	}
	return g
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func (g *generator) oriented(from []owl.ObjectProperty) owl.ObjectProperty {
	if p := pick(g, from); !g.inverses || !g.oneIn(3) {
		return p
	}
	return pick(g, from).Inverse()
}

func (g *generator) simpleProperty() owl.ObjectProperty {
	return g.oriented(g.properties[:min(len(g.properties), 2)])
}

func (g *generator) property() owl.ObjectProperty {
	if g.top && g.oneIn(5) {
		return pick(g, []owl.ObjectProperty{owl.TopObjectProperty, owl.TopObjectProperty, owl.BottomObjectProperty})
	}
	return g.oriented(g.properties)
}

func (g *generator) dataRange(depth int) owl.DataRange {
	integer := g.v.Datatype(rdf.IRI(vocab.XSDInteger))
	switch n := g.IntN(8); {
	case n == 0:
		return owl.AnyLiteral
	case n == 1:
		return pick(g, []owl.DataRange{integer, g.v.Datatype(rdf.IRI(vocab.XSDString))})
	case n <= 3:
		facets := []owl.FacetRestriction{{Facet: owl.MinInclusive, Value: pick(g, g.literals[:2])}, {Facet: owl.MaxInclusive, Value: pick(g, g.literals[1:3])}}
		return g.v.InternRange(owl.DataRangeExpression{Kind: owl.DatatypeRestriction, Operands: []owl.DataRange{integer}, Facets: facets[:1+g.IntN(2)]})
	case n == 4 && depth > 0:
		return g.v.DataNot(g.dataRange(depth - 1))
	case n == 5 && depth > 0:
		kind := pick(g, []owl.DataRangeKind{owl.DataUnionOf, owl.DataIntersectionOf})
		return g.v.InternRange(owl.DataRangeExpression{Kind: kind, Operands: []owl.DataRange{g.dataRange(depth - 1), g.dataRange(depth - 1)}})
	}
	return g.v.LiteralsOf(pick(g, g.literals), pick(g, g.literals))
}

func (g *generator) class(depth int) owl.Class {
	v := g.v
	if depth == 0 {
		if g.oneIn(10) {
			return owl.Thing
		}
		return pick(g, g.classes)
	}
	part := func() owl.Class { return g.class(g.IntN(depth)) }
	for {
		switch n := g.IntN(19); {
		case n <= 1:
			return v.And(part(), part())
		case n <= 3:
			return v.Or(part(), part())
		case n == 4:
			return v.Not(part())
		case n <= 7:
			return v.Some(g.property(), part())
		case n <= 9:
			return v.All(g.property(), part())
		case n == 10 && g.counting:
			return v.Min(uint32(2+g.IntN(2)), g.simpleProperty(), part())
		case n <= 12 && g.counting:
			return v.Max(uint32(1+g.IntN(2)), g.simpleProperty(), part())
		case n == 13 && g.nominals:
			return v.OneOf(pick(g, g.individuals), pick(g, g.individuals))
		case n == 14 && g.nominals:
			return v.HasValue(g.property(), pick(g, g.individuals))
		case n == 15 && g.loops:
			return v.HasSelf(g.simpleProperty())
		case n > 15 && g.data:
			p, r, count := pick(g, g.dataProps), g.dataRange(1), uint32(1+g.IntN(2))
			return [...]owl.Class{v.DataSome(p, r), v.DataAll(p, r), v.DataValue(p, pick(g, g.literals)), v.DataMin(count+1, p, r), v.DataMax(count, p, r)}[g.IntN(5)]
		}
	}
}

func (g *generator) axiom() owl.Axiom {
	someone := func() owl.Individual { return pick(g, g.individuals) }
	class := func() owl.Class { return g.class(g.IntN(4)) }
	for {
		switch n := g.IntN(34); {
		case n <= 5:
			return owl.SubClassOf{Sub: g.class(0), Super: g.class(1 + g.IntN(3))}
		case n <= 8:
			return owl.SubClassOf{Sub: class(), Super: class()}
		case n <= 11:
			return owl.EquivalentClasses{Classes: []owl.Class{pick(g, g.classes), class()}}
		case n == 12:
			return owl.DisjointClasses{Classes: []owl.Class{pick(g, g.classes), class()}}
		case n <= 15:
			return owl.ClassAssertion{Class: class(), Individual: someone()}
		case n <= 17:
			return owl.ObjectPropertyAssertion{Property: g.property(), Subject: someone(), Object: someone()}
		case n == 18:
			two := []owl.Individual{someone(), someone()}
			return pick(g, []owl.Axiom{
				owl.SameIndividual{Individuals: two}, owl.DifferentIndividuals{Individuals: g.individuals[g.IntN(2):]},
				owl.NegativeObjectPropertyAssertion{Property: g.property(), Subject: two[0], Object: two[1]},
			})
		case n == 19:
			return pick(g, []owl.Axiom{
				owl.ObjectPropertyDomain{Property: g.property(), Domain: class()}, owl.ObjectPropertyRange{Property: g.property(), Range: class()},
				owl.DisjointUnion{Class: pick(g, g.classes), Parts: []owl.Class{class(), class()}},
			})
		case n <= 21:
			return owl.SubObjectPropertyOf{Sub: g.simpleProperty(), Super: g.property()}
		case n == 22 && g.counting:
			return owl.ObjectPropertyCharacteristic{Property: g.simpleProperty(), Is: owl.Functional}
		case n == 23 && g.loops:
			return pick(g, []owl.Axiom{
				owl.ObjectPropertyCharacteristic{Property: g.simpleProperty(), Is: owl.Characteristic(g.IntN(int(owl.Transitive)))},
				owl.DisjointObjectProperties{Properties: []owl.ObjectProperty{g.simpleProperty(), g.simpleProperty()}},
			})
		case n >= 24 && n <= 28 && g.chains:
			return g.chainAxiom()
		case n >= 29 && n <= 31 && g.data:
			return g.dataAxiom()
		case n >= 32 && g.keys:
			key := owl.HasKey{Class: g.class(g.IntN(2))}
			if g.data {
				key.DataProperties = g.dataProps[g.IntN(2):]
			}
			if !g.data || g.oneIn(3) {
				key.ObjectProperties = []owl.ObjectProperty{g.property()}
			}
			return key
		}
	}
}

func (g *generator) chainAxiom() owl.Axiom {
	rank := 2 + g.IntN(len(g.properties)-2)
	super := g.properties[rank]
	lower := func() owl.ObjectProperty {
		if g.top && g.oneIn(6) {
			return owl.TopObjectProperty
		}
		return g.oriented(g.properties[:rank])
	}
	chain := func(steps ...owl.ObjectProperty) owl.Axiom { return owl.SubPropertyChainOf{Chain: steps, Super: super} }
	has := func(is owl.Characteristic) owl.Axiom {
		return owl.ObjectPropertyCharacteristic{Property: super, Is: is}
	}
	return pick(g, []owl.Axiom{
		chain(lower(), lower()), chain(lower(), lower(), lower()), chain(super, lower()), chain(lower(), super),
		has(owl.Transitive), has(owl.Transitive), has(pick(g, []owl.Characteristic{owl.Symmetric, owl.Reflexive})),
		owl.SubObjectPropertyOf{Sub: lower(), Super: super}, owl.SubObjectPropertyOf{Sub: lower(), Super: super},
	})
}

func (g *generator) dataAxiom() owl.Axiom {
	p, subject := pick(g, g.dataProps), pick(g, g.individuals)
	return pick(g, []owl.Axiom{
		owl.DataPropertyAssertion{Property: p, Subject: subject, Value: pick(g, g.literals)},
		owl.DataPropertyAssertion{Property: p, Subject: subject, Value: pick(g, g.literals)},
		owl.NegativeDataPropertyAssertion{Property: p, Subject: subject, Value: pick(g, g.literals)},
		owl.SubDataPropertyOf{Sub: p, Super: pick(g, g.dataProps)}, owl.DisjointDataProperties{Properties: g.dataProps},
		owl.FunctionalDataProperty{Property: p}, owl.DataPropertyRange{Property: p, Range: g.dataRange(2)},
		owl.DataPropertyDomain{Property: p, Domain: g.class(1)},
	})
}

// text writes axioms briefly, for a failure's message.
func (g *generator) text(axioms ...owl.Axiom) string {
	var lines []string
	for _, axiom := range axioms {
		lines = append(lines, functional.Axiom(g.v, axiom))
	}
	brief := strings.NewReplacer("<"+testNamespace, ":", "<"+vocab.OWL, "owl:", "<"+vocab.XSD, "xsd:", "<"+vocab.RDFS, "rdfs:", ">", "")
	return brief.Replace(strings.Join(lines, "\n"))
}
