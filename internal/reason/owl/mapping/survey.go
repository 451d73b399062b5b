package mapping

import (
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// role is the set of parts that a node plays in the syntax.
type role uint8

const (
	syntax   role = 1 << iota // a list, or an expression or axiom that has no name
	header                    // an ontology, or a reified axiom or annotation
	rule                      // part of a SWRL rule
	reserved                  // in a namespace of OWL's own
	declared                  // a class or a property by a declaration of its own
	assumed                   // a property whose kind was inferred
	read                      // syntax that a statement has used
	reading                   // an expression that is being read
)

var declaredKinds = map[Node]Kind{
	owlClass: Class, rdfsClass: Class, rdfsDatatype: Datatype, owlDataRange: Datatype,
	owlObjectProperty: ObjectProperty, owlDatatypeProperty: DataProperty,
	owlAnnotationProperty: AnnotationProperty, owlOntologyProperty: AnnotationProperty,
	rdfProperty: AnyProperty, owlNamedIndividual: Individual,
}

func builtInKind(n Node, t rdf.Term) Kind {
	switch {
	case n.in(owlThing, owlNothing):
		return Class
	case n.in(owlTopObjectProperty, owlBottomObjectProperty):
		return ObjectProperty
	case n.in(owlTopDataProperty, owlBottomDataProperty):
		return DataProperty
	case n.in(rdfsLabel, rdfReifies):
		return AnnotationProperty
	case n.in(rdfsLiteral, owlRational), n >= numBuiltIn && hasNamespace(t, vocab.XSD):
		return Datatype
	}
	return 0
}

// survey gives each node its role, and the kinds that it is declared to have.
func (m *mapper) survey() {
	for n, t := range m.g.terms {
		if isReserved(t) {
			m.nodes[n] = nodeInfo{kind: builtInKind(Node(n), t), role: reserved}
		}
	}
	rules, mentions := 0, m.countHidden()
	for _, t := range m.g.triples {
		node := &m.nodes[t.S]
		switch {
		case m.isRuleSyntax(t):
			node.role |= rule
			if m.g.terms[t.P].Value() == swrl+"head" {
				rules++
			}
		case t.P == rdfType && t.O.in(owlOntology, owlAnnotation), t.P.in(owlImports, owlAnnotatedTarget):
			node.role |= header
		case t.P == rdfType && t.O.isDeclarationType() && t.O != rdfProperty && node.role&reserved == 0:
			node.kind, node.role = node.kind|declaredKinds[t.O], node.role|declared
		case t.P.in(rdfFirst, rdfRest), m.isAnonymous(t.S) && (t.P.isSyntaxPredicate() || m.isInverseExpression(t) && mentions[t.S] != 1):
			node.role |= syntax
		}
	}
	if m.HasRules = rules > 0; m.HasRules {
		m.warn("SWRL rules are not part of OWL 2 DL: %d left out", rules)
	}
	for n := numBuiltIn; int(n) < len(m.nodes); n++ {
		m.settle(n)
	}
	for n := range m.nodes {
		m.nodes[n].stated = m.nodes[n].kind
	}
	m.findDatatypes()
}

// findDatatypes marks the undeclared names that are defined as data ranges.
func (m *mapper) findDatatypes() {
	var found []Node
	equivalents := map[Node][]Node{}
	for _, t := range m.g.triples {
		if t.P.in(owlDatatypeComplementOf, owlOnDatatype) {
			found = append(found, t.S)
		} else if t.P == owlEquivalentClass {
			equivalents[t.S], equivalents[t.O] = append(equivalents[t.S], t.O), append(equivalents[t.O], t.S)
			if m.isDataRange(t.S) || m.isDataRange(t.O) {
				found = append(found, t.S, t.O)
			}
		}
	}
	for ; len(found) > 0; found = found[1:] {
		if n := found[0]; !m.is(n, Class|Datatype) && !m.has(n, syntax|reserved) {
			m.nodes[n].kind |= Datatype
			m.nodes[n].stated |= Datatype
			found = append(found, equivalents[n]...)
		}
	}
}

// countHidden counts the triples that each hidden variable of a pattern is in. One
// that is only the subject of owl:inverseOf asks for a property; it is no expression.
func (m *mapper) countHidden() map[Node]int {
	if m.pattern == nil {
		return nil
	}
	mentions := map[Node]int{}
	for _, t := range m.g.triples {
		for _, n := range [...]Node{t.S, t.O} {
			if m.isVariable(n) {
				mentions[n]++
			}
		}
	}
	return mentions
}

func (m *mapper) isRuleSyntax(t Triple) bool {
	return hasNamespace(m.g.terms[t.P], swrl) || t.P == rdfType && hasNamespace(m.g.terms[t.O], swrl)
}

// isInverseExpression reports whether t defines its anonymous subject as an inverse.
func (m *mapper) isInverseExpression(t Triple) bool {
	return t.P == owlInverseOf && !m.isAnonymous(t.O)
}

// settle adds what is known of n from elsewhere, and checks that its kinds go together.
func (m *mapper) settle(n Node) {
	node := &m.nodes[n]
	if m.known != nil && node.role&(reserved|syntax) == 0 {
		known := m.known(m.g.terms[n])
		for _, rivals := range [...]Kind{AnyProperty, Class | Datatype} {
			if node.kind&rivals != 0 {
				known &^= rivals
			}
		}
		node.kind |= known
	}
	const logical = ObjectProperty | DataProperty
	switch {
	case node.kind&logical == logical:
		m.failAt(m.declarationsOf(n), "%v is both an object property and a data property", n)
	case node.kind&(Class|Datatype) == Class|Datatype && !m.g.Has(Triple{n, rdfType, owlClass}):
		node.kind &^= Class // every datatype is an rdfs:Class
	case node.kind&(Class|Datatype) == Class|Datatype:
		m.failAt(m.declarationsOf(n), "%v is both a class and a datatype", n)
	case node.kind&logical != 0 && node.kind&AnnotationProperty != 0 && m.pattern == nil:
		m.warn("%v is declared both as an annotation property and as %s, and is read as the latter",
			m.g.terms[n], describe(node.kind&logical))
	}
}

func (m *mapper) declarationsOf(n Node) (declarations []Triple) {
	for _, t := range m.g.With(n, rdfType) {
		if t.O.isDeclarationType() {
			declarations = append(declarations, t)
		}
	}
	return declarations
}

// describe names a kind of property.
func describe(k Kind) string {
	switch {
	case k&ObjectProperty != 0:
		return "an object property"
	case k&DataProperty != 0:
		return "a data property"
	}
	return "an annotation property"
}
