package mapping

import (
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/rdf"
)

// name returns the term of n, if n can name an entity of kind k, and records that it does.
func (m *mapper) name(n Node, k Kind, what string) rdf.Term {
	t, node := m.g.terms[n], &m.nodes[n]
	switch kind := t.Kind(); {
	case node.role&reserved != 0 && node.kind&k == 0:
		m.fail("%v is reserved vocabulary and cannot be used as %v", n, what)
	case node.role&syntax != 0:
		m.fail("a list or an expression cannot be used as %v", what)
	case kind == rdf.KindIRI, kind == rdf.KindVariable:
	case kind == rdf.KindBlank && (k == Individual || k == Class && node.role&declared != 0 && m.pattern == nil):
	default:
		m.fail("%v cannot be used as %v", n, what)
	}
	node.kind |= k
	return t
}

func (m *mapper) individual(n Node) owl.Individual {
	if m.individuals[n] == 0 {
		m.individuals[n] = m.v.Individual(m.name(n, Individual, "an individual")) + 1
	}
	return m.individuals[n] - 1
}

func (m *mapper) literal(n Node) owl.Literal {
	if !m.isLiteral(n) && (!m.isVariable(n) || m.has(n, syntax)) {
		m.fail("expected a literal, not %v", n)
	}
	m.nodes[n].kind |= Literal
	return m.v.Literal(m.g.terms[n])
}

// propertyKind returns the one kind of property that n is read as, or 0.
func (m *mapper) propertyKind(n Node) Kind {
	if m.has(n, syntax) {
		return ObjectProperty
	}
	k := m.nodes[n].kind & AnyProperty
	return k & -k
}

func (m *mapper) property(n Node, k Kind) rdf.Term {
	if is := m.propertyKind(n); is != k && is != 0 {
		m.misused(n, "is used as "+describe(k))
	}
	return m.name(n, k, describe(k))
}

// misused fails because the current statement does not suit the kind of the property p.
func (m *mapper) misused(p Node, how string) {
	evidence := m.declarationsOf(p)
	if m.has(p, assumed) {
		evidence = m.otherUse(p)
	}
	m.failAt(append([]Triple{m.current}, evidence...), "%v is %v, but %v", p, describe(m.propertyKind(p)), how)
}

// otherUse finds a statement that shows why p was taken to be of its kind.
func (m *mapper) otherUse(p Node) (found []Triple) {
	for _, t := range m.g.triples {
		if t.P == p && m.kindForValue(t.O) == m.propertyKind(p) {
			return []Triple{t}
		}
		if found == nil && t != m.current && (t.S == p || t.O == p) && t.P < rdfsLabel {
			found = []Triple{t}
		}
	}
	return found
}

func (m *mapper) objectProperty(n Node) owl.ObjectProperty {
	if m.has(n, syntax) {
		for _, t := range m.g.With(n, owlInverseOf) {
			if m.isInverseExpression(t) {
				m.nodes[n].role |= read
				return m.v.ObjectProperty(m.property(t.O, ObjectProperty)).Inverse()
			}
		}
	}
	return m.v.ObjectProperty(m.property(n, ObjectProperty))
}

func (m *mapper) dataProperty(n Node) owl.DataProperty {
	return m.v.DataProperty(m.property(n, DataProperty))
}

// declare makes the entity that a declaration names, even if no axiom uses it.
func (m *mapper) declare(n Node, k Kind) {
	if m.has(n, syntax) {
		return
	}
	t := m.g.terms[n]
	if m.pattern != nil {
		m.pattern.Declarations = append(m.pattern.Declarations, Declaration{t, k})
		return
	}
	if m.has(n, reserved) {
		return
	}
	switch k & m.nodes[n].kind {
	case Class:
		m.v.Class(t)
	case Datatype:
		m.v.Datatype(t)
	case ObjectProperty:
		m.v.ObjectProperty(t)
	case DataProperty:
		m.v.DataProperty(t)
	case Individual:
		m.individual(n)
	}
}
