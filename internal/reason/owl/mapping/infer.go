package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// family is a set of properties that axioms force to be of one kind, with the
// evidence for that kind.
type family struct {
	parent *family // the family that it was merged into

	declared Kind // of a member
	required Kind // by an axiom that only one kind allows
	inSchema bool // an axiom mentions a member
	hinted   Kind // by a range
	values   Kind // by the objects that members have
	onSchema bool // a member has a class, a property or an ontology as its subject
}

func (f *family) root() *family {
	for f.parent != nil {
		if f.parent.parent != nil {
			f.parent = f.parent.parent
		}
		f = f.parent
	}
	return f
}

// isCertain reports whether the axioms leave no choice of kind.
func (f *family) isCertain() bool { return f.declared|f.required != 0 }

// kind returns the one kind that the evidence points to. Evidence that conflicts
// is reported later, by the statement that does not fit.
func (f *family) kind() Kind {
	const mixed = ObjectProperty | DataProperty
	if !f.inSchema && (f.onSchema || f.values == mixed) {
		return AnnotationProperty
	}
	k := cmp.Or(f.declared, f.required, f.hinted, f.values, ObjectProperty)
	return k & -k
}

// inference gathers the evidence on properties.
type inference struct {
	*mapper
	families []*family // by node
}

func (in *inference) family(n Node) *family {
	if in.families[n] == nil {
		in.families[n] = &family{declared: in.nodes[n].kind & AnyProperty}
		if in.has(n, syntax) {
			in.families[n].declared = ObjectProperty
		}
	}
	return in.families[n].root()
}

// mention records that an axiom has n as a property, of the given kind unless that is 0.
func (in *inference) mention(n Node, k Kind) *family {
	f := in.family(n)
	f.inSchema, f.required = true, f.required|k
	return f
}

func (in *inference) join(a, b Node) {
	if f, g := in.mention(a, 0), in.mention(b, 0); f != g {
		g.parent = f
		f.declared, f.required, f.hinted = f.declared|g.declared, f.required|g.required, f.hinted|g.hinted
	}
}

// inferKinds gives a kind to each property that has none.
func (m *mapper) inferKinds() {
	in := inference{m, make([]*family, len(m.nodes))}
	for _, t := range m.g.triples {
		if !m.has(t.S, rule) && t.P < numBuiltIn {
			in.readSchema(t)
		}
	}
	for _, t := range m.g.triples {
		if !m.is(t.P, AnyProperty) && !m.has(t.P, reserved) && !m.has(t.S, rule) && !m.isVariable(t.P) {
			f := in.family(t.P)
			f.values |= m.kindForValue(t.O)
			f.onSchema = f.onSchema || in.isSchema(t.S)
		}
	}
	var undeclared []Node
	for n := numBuiltIn; int(n) < len(m.nodes); n++ {
		if in.families[n] == nil || m.is(n, AnyProperty) || m.has(n, syntax|reserved) || m.isLiteral(n) {
			continue
		}
		if f := in.family(n); m.isVariable(n) && !f.isCertain() {
			m.pattern.Untyped = m.g.terms[n]
			return
		}
		undeclared = append(undeclared, n)
	}
	for _, n := range undeclared {
		m.nodes[n].kind |= in.family(n).kind()
		m.nodes[n].role |= assumed
	}
	m.warnOfUndeclared(slices.DeleteFunc(undeclared, func(n Node) bool { return in.family(n).isCertain() }))
}

// isSchema reports whether n is something that takes annotations rather than facts.
func (in *inference) isSchema(n Node) bool {
	if in.is(n, Individual) {
		return false
	}
	return in.is(n, Class|Datatype|AnyProperty) || in.has(n, header|syntax) || in.families[n] != nil && in.family(n).inSchema
}

func (in *inference) readSchema(t Triple) {
	switch t.P {
	case rdfsSubPropertyOf, owlEquivalentProperty, owlPropertyDisjointWith:
		in.join(t.S, t.O)
	case owlInverseOf:
		in.mention(t.S, ObjectProperty)
		in.mention(t.O, ObjectProperty)
	case owlPropertyChainAxiom:
		for _, p := range append(in.members(t.O), t.S) {
			in.mention(p, ObjectProperty)
		}
	case rdfsDomain:
		in.mention(t.S, 0)
	case rdfsRange:
		in.mention(t.S, 0).hinted |= in.kindForFiller(t.O)
	case owlOnProperty:
		in.mention(t.O, in.kindForRestriction(t.S))
	case owlAssertionProperty:
		in.mention(t.O, in.kindForValue(cmp.Or(in.g.object(t.S, owlTargetIndividual), in.g.object(t.S, owlTargetValue))))
	case owlHasKey:
		for _, p := range in.members(t.O) {
			in.mention(p, 0)
		}
	case owlMembers:
		if in.g.Has(Triple{t.S, rdfType, owlAllDisjointProperties}) {
			members := in.members(t.O)
			for _, p := range members {
				in.join(members[0], p)
			}
		}
	case rdfType:
		if t.O == owlFunctionalProperty || t.O == owlInverseFunctionalProperty && in.pattern == nil {
			in.mention(t.S, 0)
		} else if t.O.isCharacteristic() {
			in.mention(t.S, ObjectProperty)
		} else if t.O == rdfProperty && in.pattern == nil {
			in.family(t.S)
		}
	}
}

// members returns as much of a list as is well formed. Its faults are reported later.
func (m *mapper) members(list Node) []Node {
	err := m.err
	members := m.list(list)
	m.err = err
	return members
}

// kindForValue returns the kind of property that can have the object n, or 0 if that is open.
func (m *mapper) kindForValue(n Node) Kind {
	switch m.g.terms[n].Kind() {
	case rdf.KindLiteral:
		return DataProperty
	case rdf.KindIRI, rdf.KindBlank:
		return ObjectProperty
	}
	return 0
}

// kindForFiller returns the kind of property that can range over n, or 0 if that is open.
func (m *mapper) kindForFiller(n Node) Kind {
	switch {
	case m.isDataRange(n):
		return DataProperty
	case m.is(n, Class) || m.has(n, syntax) && !m.isVariable(n):
		return ObjectProperty
	}
	return 0
}

func (m *mapper) kindForRestriction(n Node) (k Kind) {
	for _, t := range m.g.About(n) {
		switch t.P {
		case owlSomeValuesFrom, owlAllValuesFrom:
			k |= m.kindForFiller(t.O)
		case owlHasValue:
			k |= m.kindForValue(t.O)
		case owlOnClass, owlHasSelf:
			k |= ObjectProperty
		case owlOnDataRange:
			k |= DataProperty
		}
	}
	return k
}

// isDataRange reports whether n is plainly a data range and not a class. Of a
// union or an intersection without a type, the first member decides.
func (m *mapper) isDataRange(n Node) bool {
	for range maxDepth {
		if stated := m.nodes[n].stated; stated&(Datatype|Class) != 0 || !m.has(n, syntax) {
			return stated&Datatype != 0
		}
		if m.g.object(n, owlOnDatatype) != none || m.g.object(n, owlDatatypeComplementOf) != none {
			return true
		}
		if list := m.g.object(n, owlOneOf); list != none {
			return m.isLiteral(m.g.object(list, rdfFirst))
		}
		n = m.g.object(cmp.Or(m.g.object(n, owlUnionOf), m.g.object(n, owlIntersectionOf)), rdfFirst)
	}
	return false
}

func (m *mapper) warnOfUndeclared(properties []Node) {
	const shown = 3
	if m.pattern != nil || len(properties) == 0 {
		return
	}
	var list []string
	for _, n := range properties[:min(len(properties), shown)] {
		list = append(list, fmt.Sprintf("%v as %s", m.g.terms[n], describe(m.nodes[n].kind)))
	}
	if more := len(properties) - shown; more > 0 {
		list = append(list, fmt.Sprintf("and %d more", more))
	}
	m.Warnings = append(m.Warnings, "properties with no declaration are read as their use suggests: "+strings.Join(list, ", "))
}
