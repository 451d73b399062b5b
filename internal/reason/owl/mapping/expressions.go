package mapping

import (
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// maxDepth bounds the nesting of expressions.
const maxDepth = 1000

func each[T any](nodes []Node, f func(Node) T) []T {
	out := make([]T, len(nodes))
	for i, n := range nodes {
		out[i] = f(n)
	}
	return out
}

// only returns the one object that the expression, list or axiom n has for p.
func (m *mapper) only(n, p Node) Node {
	with := m.g.With(n, p)
	if len(with) == 1 {
		return with[0].O
	}
	if len(with) == 0 {
		m.fail("%v is missing", p)
	} else {
		m.fail("%v is given more than once", p)
	}
	return none
}

// list returns the members of the list n.
func (m *mapper) list(n Node) (members []Node) {
	for ; n != rdfNil && m.err == nil; n = m.only(n, rdfRest) {
		if members != nil && n >= numBuiltIn && m.has(n, reserved) && !m.has(n, syntax) {
			m.warn("a list ends in %v, which is read as a misspelt rdf:nil", m.g.terms[n])
			break
		} else if !m.has(n, syntax) {
			m.fail("expected a list, not %v", n)
		} else if len(members) > len(m.nodes) {
			m.fail("a list is circular")
		}
		m.nodes[n].role |= read
		members = append(members, m.only(n, rdfFirst))
	}
	if m.err != nil {
		return nil
	}
	return members
}

// within runs f as the reading of the expression n, unless n is part of itself.
func (m *mapper) within(n Node, f func()) {
	if m.has(n, reading) {
		m.fail("an expression contains itself")
	} else if m.depth >= maxDepth && m.err == nil {
		m.err = &errs.LimitError{Limit: "class expression depth", Max: maxDepth, Unit: "levels"}
	}
	if m.err != nil {
		return
	}
	m.depth++
	m.nodes[n].role |= reading | read
	f()
	m.nodes[n].role &^= reading
	m.depth--
}

// constructor returns the one triple that says what sort of expression n is.
func (m *mapper) constructor(n Node) (found Triple) {
	for _, t := range m.g.About(n) {
		if !t.P.in(owlIntersectionOf, owlOnDatatype) && !t.P.in(owlSomeValuesFrom, owlQualifiedCardinality) {
			continue
		}
		if found.P == t.P {
			m.fail("%v is given more than once", t.P)
		} else if found.P != none {
			m.fail("one expression has both %v and %v", found.P, t.P)
		}
		found = t
	}
	if found.P == none && m.g.object(n, owlOnProperty) != none {
		m.fail("a restriction has no filler, value or cardinality")
	} else if found.P == none {
		m.fail("expected a class expression or a data range")
	}
	return found
}

func (m *mapper) class(n Node) owl.Class {
	c, done := m.classes[n]
	switch {
	case done:
		return c
	case n == rdfsResource:
		return owl.Thing
	case m.is(n, Datatype):
		m.failAt(append([]Triple{m.current}, m.declarationsOf(n)...), "%v is a datatype, but is used as a class", n)
	case m.has(n, syntax):
		m.within(n, func() { c = m.classFrom(m.constructor(n)) })
	default:
		c = m.v.Class(m.name(n, Class, "a class"))
	}
	m.classes[n] = c
	return c
}

// classFrom returns the class expression that has the constructor t.
func (m *mapper) classFrom(t Triple) owl.Class {
	if t.P.isSetOperator() && m.has(t.S, syntax) && m.g.object(t.S, owlOnProperty) != none {
		m.fail("one expression has both %v and %v", t.P, owlOnProperty)
	}
	switch t.P {
	case none:
		return owl.Thing
	case owlIntersectionOf:
		return m.v.And(each(m.list(t.O), m.class)...)
	case owlUnionOf:
		return m.v.Or(each(m.list(t.O), m.class)...)
	case owlComplementOf:
		return m.v.Not(m.class(t.O))
	case owlOneOf:
		return m.v.OneOf(each(m.list(t.O), m.individual)...)
	case owlOnDatatype, owlDatatypeComplementOf:
		m.fail("a data range is used as a class")
		return owl.Thing
	}
	p := m.only(t.S, owlOnProperty)
	if m.propertyKind(p) == DataProperty {
		return m.dataRestriction(p, t)
	}
	return m.objectRestriction(p, t)
}

func (m *mapper) objectRestriction(property Node, t Triple) owl.Class {
	p := m.objectProperty(property)
	switch t.P {
	case owlSomeValuesFrom:
		return m.v.Some(p, m.class(t.O))
	case owlAllValuesFrom:
		return m.v.All(p, m.class(t.O))
	case owlHasValue:
		return m.v.HasValue(p, m.individual(t.O))
	case owlHasSelf:
		if value := m.g.terms[t.O].Value(); !m.isLiteral(t.O) || value != "true" && value != "1" {
			m.fail("%v must be true", owlHasSelf)
		}
		return m.v.HasSelf(p)
	}
	e := owl.ClassExpression{Kind: owl.ObjectMinCardinality + boundOf(t.P), N: m.cardinality(t.O), Property: p}
	if filler := m.qualifier(t, owlOnClass, owlOnDataRange); filler != none {
		e.Filler = m.class(filler)
	}
	return m.v.Intern(e)
}

func (m *mapper) dataRestriction(property Node, t Triple) owl.Class {
	p := m.dataProperty(property)
	switch t.P {
	case owlSomeValuesFrom:
		return m.v.DataSome(p, m.dataRange(t.O))
	case owlAllValuesFrom:
		return m.v.DataAll(p, m.dataRange(t.O))
	case owlHasValue:
		return m.v.DataValue(p, m.literal(t.O))
	case owlHasSelf:
		m.misused(property, "has a self restriction")
		return owl.Thing
	}
	e := owl.ClassExpression{Kind: owl.DataMinCardinality + boundOf(t.P), N: m.cardinality(t.O), DataProperty: p}
	if filler := m.qualifier(t, owlOnDataRange, owlOnClass); filler != none {
		e.Range = m.dataRange(filler)
	}
	return m.v.Intern(e)
}

// boundOf returns 0, 1 or 2 for the predicate of a minimum, maximum or exact cardinality.
func boundOf(p Node) owl.ClassKind { return owl.ClassKind(p-owlMinCardinality) % 3 }

// qualifier returns the filler of the cardinality t, or none if it is unqualified.
func (m *mapper) qualifier(t Triple, right, wrong Node) Node {
	if m.g.object(t.S, wrong) != none {
		m.misused(m.g.object(t.S, owlOnProperty), "its restriction has "+short(m.g.terms[wrong]))
	}
	if t.P < owlMinQualifiedCardinality && m.g.object(t.S, right) == none {
		return none
	}
	return m.only(t.S, right)
}

func (m *mapper) cardinality(n Node) uint32 {
	t := m.g.terms[n]
	number, err := strconv.ParseInt(strings.TrimSpace(t.Value()), 10, 32)
	if err != nil || number < 0 || !strings.HasPrefix(t.Datatype(), vocab.XSD) {
		m.fail("a cardinality must be an integer from 0 to 2147483647, not %v", n)
		return 0
	}
	return uint32(number)
}

func (m *mapper) dataRange(n Node) owl.DataRange {
	r, done := m.ranges[n]
	switch {
	case done:
		return r
	case m.is(n, Class):
		m.failAt(append([]Triple{m.current}, m.declarationsOf(n)...), "%v is a class, but is used as a datatype", n)
	case m.has(n, syntax):
		m.within(n, func() { r = m.rangeFrom(m.constructor(n)) })
	default:
		r = m.v.Datatype(m.name(n, Datatype, "a datatype"))
	}
	m.ranges[n] = r
	return r
}

// rangeFrom returns the data range that has the constructor t.
func (m *mapper) rangeFrom(t Triple) owl.DataRange {
	switch t.P {
	case owlIntersectionOf:
		return m.v.InternRange(owl.DataRangeExpression{Kind: owl.DataIntersectionOf, Operands: each(m.list(t.O), m.dataRange)})
	case owlUnionOf:
		return m.v.InternRange(owl.DataRangeExpression{Kind: owl.DataUnionOf, Operands: each(m.list(t.O), m.dataRange)})
	case owlDatatypeComplementOf, owlComplementOf:
		return m.v.DataNot(m.dataRange(t.O))
	case owlOneOf:
		return m.v.LiteralsOf(each(m.list(t.O), m.literal)...)
	case owlOnDatatype:
		if m.has(t.O, syntax) || m.isVariable(t.O) {
			m.fail("%v must name a datatype", owlOnDatatype)
		}
		e := owl.DataRangeExpression{Kind: owl.DatatypeRestriction, Operands: []owl.DataRange{m.dataRange(t.O)}}
		for _, n := range m.list(m.only(t.S, owlWithRestrictions)) {
			e.Facets = append(e.Facets, m.facets(n)...)
		}
		return m.v.InternRange(e)
	}
	m.fail("a class expression is used as a data range")
	return owl.AnyLiteral
}

func (m *mapper) facets(n Node) (facets []owl.FacetRestriction) {
	m.nodes[n].role |= read
	for _, t := range m.g.About(n) {
		if t.P.in(xsdMinInclusive, rdfLangRange) && m.isLiteral(t.O) {
			facets = append(facets, owl.FacetRestriction{Facet: owl.Facet(t.P - xsdMinInclusive), Value: m.literal(t.O)})
		} else if !m.is(t.P, AnnotationProperty) || m.has(t.P, assumed) {
			m.failAt([]Triple{m.current, t}, "%v with %v is not a facet of OWL 2", t.P, t.O)
		}
	}
	if facets == nil {
		m.fail("a datatype restriction has no facet")
	}
	return facets
}
