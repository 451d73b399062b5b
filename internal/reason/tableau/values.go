package tableau

import (
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/datarange"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// dataRole is a data property, or one made up for a question.
type dataRole = role

const (
	topDataRole    = dataRole(owl.TopDataProperty)
	bottomDataRole = dataRole(owl.BottomDataProperty)
)

type dataRoleInfo struct {
	property owl.DataProperty // the top property, if it is made up
	supers   []dataRole       // with the role itself
	excludes []dataRole       // the roles that may not have a value that this one has
	domains  []Concept
}

func (t *tables) isSubDataRole(sub, super dataRole) bool {
	return sub == super || slices.Contains(t.dataRoles[sub].supers, super)
}

// areExclusive reports whether no value can be one of both a and b for the same element.
func (t *tables) areExclusive(a, b dataRole) bool {
	above := func(a, b dataRole) bool {
		return slices.ContainsFunc(t.dataRoles[a].excludes, func(r dataRole) bool { return t.isSubDataRole(b, r) })
	}
	return above(a, b) || above(b, a)
}

// valueSet is an index of tables.valueSets.
type valueSet int32

const (
	allValues valueSet = iota
	noValues
)

// valueSetInfo is a data range. One of a single value has no set.
type valueSetInfo struct {
	set   *datarange.Set
	value datarange.Value
	size  int64
}

func (s *valueSetInfo) contains(v datarange.Value) bool {
	if s.set == nil {
		return s.value == v
	}
	return s.set.Contains(v)
}

func (p *Program) loadDataRoles(axioms []owl.Axiom) {
	above := make([][]dataRole, p.vocabulary.NumDataProperties())
	include := func(sub, super owl.DataProperty) {
		if sub == owl.TopDataProperty && super != sub {
			p.fail(errs.Invalid(errors.New("OWL 2 DL does not allow a property above the top data property")))
		} else if super != owl.TopDataProperty {
			above[sub] = append(above[sub], dataRole(super))
		}
	}
	for _, axiom := range axioms {
		switch a := axiom.(type) {
		case owl.SubDataPropertyOf:
			include(a.Sub, a.Super)
		case owl.EquivalentDataProperties:
			for _, other := range a.Properties {
				include(a.Properties[0], other)
				include(other, a.Properties[0])
			}
		}
	}
	for r, supers := range reachable(above) {
		p.dataRoles = append(p.dataRoles, dataRoleInfo{property: owl.DataProperty(r), supers: supers})
		p.dataRoleOf = append(p.dataRoleOf, dataRole(r))
	}
	p.dataRoles[bottomDataRole].domains = []Concept{Bottom}
	p.valueSets = []valueSetInfo{allValues: {set: datarange.All(), size: datarange.Many}, noValues: {set: datarange.SetOf()}}
}

// separateDataRoles says that nothing has the same value for a and b.
func (p *Program) separateDataRoles(a, b dataRole) {
	if a == topDataRole || b == topDataRole {
		p.subsume(p.dataAtLeast(1, max(a, b), allValues), Bottom)
		return
	}
	for r := range p.dataRoles {
		if p.isSubDataRole(dataRole(r), a) {
			p.dataRoles[r].excludes = append(p.dataRoles[r].excludes, b)
		}
	}
}

func (p *Program) dataRole(property owl.DataProperty) dataRole {
	for len(p.dataRoleOf) <= int(property) {
		p.dataRoleOf = append(p.dataRoleOf, p.newDataRole(dataRoleInfo{property: owl.DataProperty(len(p.dataRoleOf))}))
	}
	return p.dataRoleOf[property]
}

func (p *Program) newDataRole(info dataRoleInfo) dataRole {
	r := dataRole(len(p.dataRoles))
	info.supers = append(info.supers, r)
	p.dataRoles = append(p.dataRoles, info)
	return r
}

func (p *Program) dataAtLeast(n uint32, r dataRole, values valueSet) Concept {
	switch {
	case p.valueSets[values].size < int64(n):
		return Bottom
	case n == 0 || r == topDataRole:
		return Top
	}
	return p.intern(shape{dataAtLeast, r, n, Concept(values)}, func() descriptor {
		return descriptor{shape: shape{dataAtMost, r, n - 1, Concept(values)}}
	})
}

func (p *Program) dataAll(property owl.DataProperty, r owl.DataRange) Concept {
	return p.dataAtLeast(1, p.dataRole(property), p.dataRange(p.vocabulary.DataNot(r))).Not()
}

func (p *Program) dataRange(r owl.DataRange) valueSet {
	if values, ok := p.valueSetOf[r]; ok || r == owl.AnyLiteral {
		return values
	}
	values, err := p.newValueSet(r)
	if err != nil {
		p.fail(err)
		return noValues
	}
	p.valueSetOf[r] = values
	return values
}

func (p *Program) newValueSet(r owl.DataRange) (valueSet, error) {
	set, err := p.datatypes.Set(r)
	if err != nil {
		return 0, err
	}
	size, err := set.Size()
	if err != nil || size == 0 {
		return noValues, err
	}
	if size == 1 {
		only, err := set.Sample(1)
		if err != nil {
			return 0, err
		}
		return p.single(only[0]), nil
	}
	p.valueSets = append(p.valueSets, valueSetInfo{set: set, size: size})
	return valueSet(len(p.valueSets) - 1), nil
}

func (p *Program) single(v datarange.Value) valueSet {
	values, ok := p.singles[v]
	if !ok {
		values, p.valueSets = valueSet(len(p.valueSets)), append(p.valueSets, valueSetInfo{value: v, size: 1})
		p.singles[v] = values
	}
	return values
}

func (p *Program) hasLiteral(property owl.DataProperty, l owl.Literal) Concept {
	v, err := datarange.ParseValue(p.vocabulary.LiteralTerm(l))
	if err == nil {
		return p.HasValue(property, v)
	}
	if !errors.Is(err, datarange.ErrIllTyped) {
		p.fail(err)
	}
	return Bottom
}

// HasValue returns the concept of what has v as a value of a property.
func (p *Program) HasValue(property owl.DataProperty, v datarange.Value) Concept {
	return p.dataAtLeast(1, p.dataRole(property), p.single(v))
}

// SharesValue returns the concept of what has the same value for a and b. Like
// that of HasValueOutside, its negation has no meaning.
func (p *Program) SharesValue(a, b owl.DataProperty) Concept {
	var shared dataRoleInfo
	for _, property := range []owl.DataProperty{a, b} {
		r := p.dataRole(property)
		shared.supers = append(shared.supers, p.dataRoles[r].supers...)
		shared.excludes = append(shared.excludes, p.dataRoles[r].excludes...)
	}
	return p.dataAtLeast(1, p.newDataRole(shared), allValues)
}

// HasValueOutside returns the concept of what has a value for a that it does not have for b.
func (p *Program) HasValueOutside(a, b owl.DataProperty) Concept {
	if b == owl.TopDataProperty {
		return Bottom
	}
	in, out := p.dataRole(a), p.dataRole(b)
	info := p.dataRoles[in]
	outside := dataRoleInfo{supers: slices.Clone(info.supers), excludes: append(slices.Clone(info.excludes), out)}
	return p.dataAtLeast(1, p.newDataRole(outside), allValues)
}

// SameValues reports whether two data ranges have the same values.
func (p *Program) SameValues(a, b owl.DataRange) bool {
	v := p.vocabulary
	beyond := func(a, b owl.DataRange) valueSet {
		return p.dataRange(v.InternRange(owl.DataRangeExpression{Kind: owl.DataIntersectionOf, Operands: []owl.DataRange{a, v.DataNot(b)}}))
	}
	return beyond(a, b) == noValues && beyond(b, a) == noValues
}

// TypicalValues returns n values from each class of values that no concept made
// so far tells apart.
func (p *Program) TypicalValues(n int) (values []datarange.Value) {
	var sets []*datarange.Set
	for _, s := range p.valueSets {
		if s.set == nil {
			values = append(values, s.value)
		} else {
			sets = append(sets, s.set)
		}
	}
	singles := datarange.SetOf(values...)
	parts, err := partition(sets)
	for i := 0; i < len(parts) && err == nil; i++ {
		var rest *datarange.Set
		var some []datarange.Value
		if rest, err = parts[i].set.Without(singles); err == nil {
			some, err = rest.Sample(n)
		}
		values = append(values, some...)
	}
	p.fail(err)
	return values
}
