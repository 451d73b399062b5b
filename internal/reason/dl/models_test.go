package dl

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/rdf"
)

// smallModels is every interpretation with a given number of elements, and with
// dataDomain for values. It spells out the tables of the Direct Semantics as a
// circuit, and shares nothing with the reasoner.
type smallModels struct {
	*circuit
	v       *owl.Vocabulary
	size    int
	atoms   map[groundAtom]bit
	members map[[2]int]bit
}

type groundAtom struct {
	sort      byte
	predicate int
	x, y      int
}

func newSmallModels(v *owl.Vocabulary, axioms []owl.Axiom, size int) *smallModels {
	m := &smallModels{newCircuit(), v, size, map[groundAtom]bit{}, map[[2]int]bit{}}
	for i := range v.NumIndividuals() {
		places := m.overElements(func(x int) bit { return m.is(owl.Individual(i), x) })
		m.require(m.and(m.atLeast(1, places), m.atLeast(2, places).not()))
	}
	for _, axiom := range axioms {
		m.require(m.satisfies(axiom))
	}
	return m
}

func (m *smallModels) atom(a groundAtom) bit {
	if _, ok := m.atoms[a]; !ok {
		m.atoms[a] = m.variable()
	}
	return m.atoms[a]
}

func (m *smallModels) is(i owl.Individual, x int) bit { return m.atom(groundAtom{'i', int(i), x, 0}) }

func (m *smallModels) joins(p owl.ObjectProperty, x, y int) bit {
	switch {
	case p == owl.TopObjectProperty:
		return yes
	case p == owl.BottomObjectProperty:
		return no
	case p.IsInverse():
		x, y = y, x
	}
	return m.atom(groundAtom{'r', int(p.Named()), x, y})
}

func (m *smallModels) hasValue(p owl.DataProperty, x, value int) bit {
	if p <= owl.BottomDataProperty {
		return truth(p == owl.TopDataProperty)
	}
	return m.atom(groundAtom{'d', int(p), x, value})
}

func truth(b bool) bit {
	if b {
		return yes
	}
	return no
}

func over[T any](members []T, f func(T) bit) (bits []bit) {
	for _, member := range members {
		bits = append(bits, f(member))
	}
	return bits
}

func overRange(n int, f func(int) bit) (bits []bit) {
	for i := range n {
		bits = append(bits, f(i))
	}
	return bits
}

func (m *smallModels) overElements(f func(x int) bit) []bit { return overRange(m.size, f) }
func (m *smallModels) all(f func(x int) bit) bit            { return m.and(m.overElements(f)...) }
func (m *smallModels) some(f func(x int) bit) bit           { return m.or(m.overElements(f)...) }

func (m *smallModels) allPairs(f func(x, y int) bit) bit {
	return m.all(func(x int) bit { return m.all(func(y int) bit { return f(x, y) }) })
}

func (m *smallModels) allValues(f func(x, value int) bit) bit {
	return m.all(func(x int) bit {
		return m.and(overRange(len(dataDomain), func(value int) bit { return f(x, value) })...)
	})
}

func (m *smallModels) valueOf(l owl.Literal) int { return slices.Index(dataDomain, m.v.LiteralTerm(l)) }

func (m *smallModels) inRange(r owl.DataRange, value int) bool {
	in := func(r owl.DataRange) bool { return m.inRange(r, value) }
	number := func(t rdf.Term) int {
		n, _ := strconv.Atoi(t.Value())
		return n
	}
	switch e := m.v.RangeExpression(r); e.Kind {
	case owl.DataIntersectionOf:
		return !slices.ContainsFunc(e.Operands, func(r owl.DataRange) bool { return !in(r) })
	case owl.DataUnionOf:
		return slices.ContainsFunc(e.Operands, in)
	case owl.DataComplementOf:
		return !in(e.Operands[0])
	case owl.DataOneOf:
		return slices.ContainsFunc(e.Literals, func(l owl.Literal) bool { return m.valueOf(l) == value })
	case owl.DatatypeRestriction:
		return in(e.Operands[0]) && !slices.ContainsFunc(e.Facets, func(f owl.FacetRestriction) bool {
			n, bound := number(dataDomain[value]), number(m.v.LiteralTerm(f.Value))
			return f.Facet == owl.MinInclusive && n < bound || f.Facet == owl.MaxInclusive && n > bound
		})
	default:
		return r == owl.AnyLiteral || e.Name.Value() == dataDomain[value].Datatype()
	}
}

func (m *smallModels) in(c owl.Class, x int) bit {
	key := [2]int{int(c), x}
	if _, ok := m.members[key]; !ok {
		m.members[key] = m.evaluate(c, x)
	}
	return m.members[key]
}

func (m *smallModels) evaluate(c owl.Class, x int) bit {
	e := *m.v.Expression(c)
	operands := over(e.Operands, func(c owl.Class) bit { return m.in(c, x) })
	fillers := func(inside bool) []bit {
		if e.Kind.IsDataRestriction() {
			return overRange(len(dataDomain), func(value int) bit {
				return m.and(m.hasValue(e.DataProperty, x, value), truth(m.inRange(e.Range, value) == inside))
			})
		}
		return m.overElements(func(y int) bit { return m.and(m.joins(e.Property, x, y), m.in(e.Filler, y)^truth(inside)) })
	}
	switch e.Kind {
	case owl.NamedClass:
		if c <= owl.Nothing {
			return truth(c == owl.Thing)
		}
		return m.atom(groundAtom{'c', int(c), x, 0})
	case owl.ObjectIntersectionOf:
		return m.and(operands...)
	case owl.ObjectUnionOf:
		return m.or(operands...)
	case owl.ObjectComplementOf:
		return m.in(e.Filler, x).not()
	case owl.ObjectOneOf:
		return m.or(over(e.Individuals, func(i owl.Individual) bit { return m.is(i, x) })...)
	case owl.ObjectHasValue:
		return m.some(func(y int) bit { return m.and(m.joins(e.Property, x, y), m.is(e.Individuals[0], y)) })
	case owl.ObjectHasSelf:
		return m.joins(e.Property, x, x)
	case owl.DataHasValue:
		return m.hasValue(e.DataProperty, x, m.valueOf(e.Literal))
	case owl.ObjectSomeValuesFrom, owl.DataSomeValuesFrom:
		return m.or(fillers(true)...)
	case owl.ObjectAllValuesFrom, owl.DataAllValuesFrom:
		return m.or(fillers(false)...).not()
	case owl.ObjectMinCardinality, owl.DataMinCardinality:
		return m.atLeast(int(e.N), fillers(true))
	case owl.ObjectMaxCardinality, owl.DataMaxCardinality:
		return m.atLeast(int(e.N)+1, fillers(true)).not()
	}
	panic(fmt.Sprint("no meaning for the kind ", e.Kind))
}

func (m *smallModels) path(chain []owl.ObjectProperty, x, y int) bit {
	if len(chain) == 1 {
		return m.joins(chain[0], x, y)
	}
	return m.some(func(z int) bit { return m.and(m.joins(chain[0], x, z), m.path(chain[1:], z, y)) })
}

func (m *smallModels) alike(bits []bit) bit     { return m.or(m.and(bits...), m.or(bits...).not()) }
func (m *smallModels) exclusive(bits []bit) bit { return m.atLeast(2, bits).not() }

func (m *smallModels) satisfies(axiom owl.Axiom) bit {
	v := m.v
	classesAt := func(classes []owl.Class, x int) []bit {
		return over(classes, func(c owl.Class) bit { return m.in(c, x) })
	}
	namesAt := func(names []owl.Individual, x int) []bit {
		return over(names, func(i owl.Individual) bit { return m.is(i, x) })
	}
	subClass := func(sub, super owl.Class) bit {
		return m.all(func(x int) bit { return m.implies(m.in(sub, x), m.in(super, x)) })
	}
	switch a := axiom.(type) {
	case owl.SubClassOf:
		return subClass(a.Sub, a.Super)
	case owl.EquivalentClasses:
		return m.all(func(x int) bit { return m.alike(classesAt(a.Classes, x)) })
	case owl.DisjointClasses:
		return m.all(func(x int) bit { return m.exclusive(classesAt(a.Classes, x)) })
	case owl.DisjointUnion:
		return m.and(m.satisfies(owl.DisjointClasses{Classes: a.Parts}), subClass(a.Class, v.Or(a.Parts...)), subClass(v.Or(a.Parts...), a.Class))
	case owl.SubObjectPropertyOf:
		return m.allPairs(func(x, y int) bit { return m.implies(m.joins(a.Sub, x, y), m.joins(a.Super, x, y)) })
	case owl.SubPropertyChainOf:
		return m.allPairs(func(x, y int) bit { return m.implies(m.path(a.Chain, x, y), m.joins(a.Super, x, y)) })
	case owl.DisjointObjectProperties:
		return m.allPairs(func(x, y int) bit {
			return m.exclusive(over(a.Properties, func(p owl.ObjectProperty) bit { return m.joins(p, x, y) }))
		})
	case owl.ObjectPropertyDomain:
		return subClass(v.Some(a.Property, owl.Thing), a.Domain)
	case owl.ObjectPropertyRange:
		return subClass(owl.Thing, v.All(a.Property, a.Range))
	case owl.ObjectPropertyCharacteristic:
		return m.hasCharacteristic(a.Property, a.Is)
	case owl.SubDataPropertyOf:
		return m.allValues(func(x, value int) bit { return m.implies(m.hasValue(a.Sub, x, value), m.hasValue(a.Super, x, value)) })
	case owl.DisjointDataProperties:
		return m.allValues(func(x, value int) bit {
			return m.exclusive(over(a.Properties, func(p owl.DataProperty) bit { return m.hasValue(p, x, value) }))
		})
	case owl.DataPropertyDomain:
		return subClass(v.DataSome(a.Property, owl.AnyLiteral), a.Domain)
	case owl.DataPropertyRange:
		return subClass(owl.Thing, v.DataAll(a.Property, a.Range))
	case owl.FunctionalDataProperty:
		return subClass(owl.Thing, v.DataMax(1, a.Property, owl.AnyLiteral))
	case owl.HasKey:
		return m.hasKey(a)
	case owl.SameIndividual:
		return m.all(func(x int) bit { return m.alike(namesAt(a.Individuals, x)) })
	case owl.DifferentIndividuals:
		return m.all(func(x int) bit { return m.exclusive(namesAt(a.Individuals, x)) })
	case owl.ClassAssertion:
		return subClass(v.OneOf(a.Individual), a.Class)
	case owl.ObjectPropertyAssertion:
		return subClass(v.OneOf(a.Subject), v.HasValue(a.Property, a.Object))
	case owl.NegativeObjectPropertyAssertion:
		return subClass(v.OneOf(a.Subject), v.Not(v.HasValue(a.Property, a.Object)))
	case owl.DataPropertyAssertion:
		return subClass(v.OneOf(a.Subject), v.DataValue(a.Property, a.Value))
	case owl.NegativeDataPropertyAssertion:
		return subClass(v.OneOf(a.Subject), v.Not(v.DataValue(a.Property, a.Value)))
	}
	panic(fmt.Sprintf("no meaning for %T", axiom))
}

func (m *smallModels) hasCharacteristic(p owl.ObjectProperty, is owl.Characteristic) bit {
	switch is {
	case owl.Functional:
		return m.all(func(x int) bit { return m.exclusive(m.overElements(func(y int) bit { return m.joins(p, x, y) })) })
	case owl.InverseFunctional:
		return m.hasCharacteristic(p.Inverse(), owl.Functional)
	case owl.Reflexive, owl.Irreflexive:
		return m.all(func(x int) bit { return m.joins(p, x, x) ^ truth(is == owl.Reflexive) })
	case owl.Symmetric, owl.Asymmetric:
		return m.allPairs(func(x, y int) bit { return m.implies(m.joins(p, x, y), m.joins(p, y, x)^truth(is == owl.Symmetric)) })
	}
	return m.satisfies(owl.SubPropertyChainOf{Chain: []owl.ObjectProperty{p, p}, Super: p})
}

func (m *smallModels) hasKey(key owl.HasKey) bit {
	named := func(x int) bit {
		return m.or(overRange(m.v.NumIndividuals(), func(i int) bit { return m.is(owl.Individual(i), x) })...)
	}
	return m.allPairs(func(x, y int) bit {
		agree := []bit{truth(x < y), named(x), named(y), m.in(key.Class, x), m.in(key.Class, y)}
		for _, p := range key.ObjectProperties {
			agree = append(agree, m.some(func(z int) bit { return m.and(named(z), m.joins(p, x, z), m.joins(p, y, z)) }))
		}
		for _, p := range key.DataProperties {
			agree = append(agree, m.or(overRange(len(dataDomain), func(value int) bit {
				return m.and(m.hasValue(p, x, value), m.hasValue(p, y, value))
			})...))
		}
		return m.and(agree...).not()
	})
}
