package datarange

import (
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// Map gives the data ranges of a vocabulary their sets. It is not safe for concurrent use.
type Map struct {
	vocabulary  *owl.Vocabulary
	definitions map[owl.DataRange]owl.DataRange
	sets        map[owl.DataRange]*Set // nil while a set is being made
}

// NewMap returns a Map that follows the first DatatypeDefinition of each
// datatype among axioms.
func NewMap(v *owl.Vocabulary, axioms []owl.Axiom) *Map {
	m := &Map{v, map[owl.DataRange]owl.DataRange{}, map[owl.DataRange]*Set{}}
	for _, axiom := range axioms {
		if d, ok := axiom.(owl.DatatypeDefinition); ok {
			if _, defined := m.definitions[d.Datatype]; !defined {
				m.definitions[d.Datatype] = d.Range
			}
		}
	}
	return m
}

// Set returns the values of r. An ill-typed literal in an enumeration adds none.
// A bad facet or a cyclic definition is an error that matches rdf.ErrInvalid.
func (m *Map) Set(r owl.DataRange) (*Set, error) {
	if s, ok := m.sets[r]; s != nil {
		return s, nil
	} else if ok {
		return nil, errs.Invalid(errors.New("a datatype is defined in terms of itself"))
	}
	m.sets[r] = nil
	s, err := m.build(r)
	if m.sets[r] = s; err != nil {
		delete(m.sets, r)
	}
	return s, err
}

func (m *Map) build(r owl.DataRange) (*Set, error) {
	switch e := m.vocabulary.RangeExpression(r); e.Kind {
	case owl.DataIntersectionOf:
		return m.fold(All(), e.Operands, intersection)
	case owl.DataUnionOf:
		return m.fold(&Set{}, e.Operands, union)
	case owl.DataComplementOf:
		return m.fold(All(), e.Operands, difference)
	case owl.DataOneOf:
		var values []Value
		for _, l := range e.Literals {
			if v, err := ParseValue(m.vocabulary.LiteralTerm(l)); err == nil {
				values = append(values, v)
			} else if !errors.Is(err, ErrIllTyped) {
				return nil, err
			}
		}
		return SetOf(values...), nil
	case owl.DatatypeRestriction:
		return m.restrict(e)
	default:
		if r == owl.AnyLiteral {
			return All(), nil
		} else if d, ok := datatypes[e.Name.Value()]; ok {
			return d.values(), nil
		} else if definition, ok := m.definitions[r]; ok {
			return m.Set(definition)
		}
		return opaqueSet(e.Name.Value()), nil
	}
}

func (m *Map) fold(s *Set, operands []owl.DataRange, op operation) (*Set, error) {
	for _, r := range operands {
		operand, err := m.Set(r)
		if err == nil {
			s, err = combine(s, operand, op)
		}
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (m *Map) restrict(e *owl.DataRangeExpression) (*Set, error) {
	name := m.vocabulary.RangeExpression(e.Operands[0]).Name
	d, ok := datatypes[name.Value()]
	if !ok {
		return nil, errs.Invalid(fmt.Errorf("the datatype %v has no facets in OWL 2", name))
	}
	s := d.values()
	for _, f := range e.Facets {
		literal := m.vocabulary.LiteralTerm(f.Value)
		var allowed *Set
		v, err := ParseValue(literal)
		if err == nil {
			allowed, err = facetSet(d.family, f.Facet, v)
		}
		if err == nil {
			s, err = s.Intersect(allowed)
		}
		if err != nil {
			return nil, errs.Invalid(fmt.Errorf("restricting %v by <%s> %v: %w", name, f.Facet.IRI(), literal, err))
		}
	}
	return s, nil
}
