package owl

import "slices"

// parts replaces the immediate parts of an axiom or an expression, sort by sort.
// It is the one place that knows the shape of each, so walks are built on it.
type parts struct {
	class      func(Class) Class
	dataRange  func(DataRange) DataRange
	object     func(ObjectProperty) ObjectProperty
	data       func(DataProperty) DataProperty
	individual func(Individual) Individual
	literal    func(Literal) Literal
}

func mapped[T any](list []T, f func(T) T) []T {
	list = slices.Clone(list)
	for i, member := range list {
		list[i] = f(member)
	}
	return list
}

func (f *parts) ofAxiom(a Axiom) Axiom {
	switch a := a.(type) {
	case SubClassOf:
		return SubClassOf{f.class(a.Sub), f.class(a.Super)}
	case EquivalentClasses:
		return EquivalentClasses{mapped(a.Classes, f.class)}
	case DisjointClasses:
		return DisjointClasses{mapped(a.Classes, f.class)}
	case DisjointUnion:
		return DisjointUnion{f.class(a.Class), mapped(a.Parts, f.class)}
	case DatatypeDefinition:
		return DatatypeDefinition{f.dataRange(a.Datatype), f.dataRange(a.Range)}
	case HasKey:
		return HasKey{f.class(a.Class), mapped(a.ObjectProperties, f.object), mapped(a.DataProperties, f.data)}
	case SameIndividual:
		return SameIndividual{mapped(a.Individuals, f.individual)}
	case DifferentIndividuals:
		return DifferentIndividuals{mapped(a.Individuals, f.individual)}
	case ClassAssertion:
		return ClassAssertion{f.class(a.Class), f.individual(a.Individual)}
	case ObjectPropertyAssertion:
		return ObjectPropertyAssertion{f.object(a.Property), f.individual(a.Subject), f.individual(a.Object)}
	case NegativeObjectPropertyAssertion:
		return NegativeObjectPropertyAssertion{f.object(a.Property), f.individual(a.Subject), f.individual(a.Object)}
	case DataPropertyAssertion:
		return DataPropertyAssertion{f.data(a.Property), f.individual(a.Subject), f.literal(a.Value)}
	case NegativeDataPropertyAssertion:
		return NegativeDataPropertyAssertion{f.data(a.Property), f.individual(a.Subject), f.literal(a.Value)}
	}
	return f.ofPropertyAxiom(a)
}

func (f *parts) ofPropertyAxiom(a Axiom) Axiom {
	switch a := a.(type) {
	case SubObjectPropertyOf:
		return SubObjectPropertyOf{f.object(a.Sub), f.object(a.Super)}
	case SubPropertyChainOf:
		return SubPropertyChainOf{mapped(a.Chain, f.object), f.object(a.Super)}
	case EquivalentObjectProperties:
		return EquivalentObjectProperties{mapped(a.Properties, f.object)}
	case DisjointObjectProperties:
		return DisjointObjectProperties{mapped(a.Properties, f.object)}
	case ObjectPropertyDomain:
		return ObjectPropertyDomain{f.object(a.Property), f.class(a.Domain)}
	case ObjectPropertyRange:
		return ObjectPropertyRange{f.object(a.Property), f.class(a.Range)}
	case ObjectPropertyCharacteristic:
		return ObjectPropertyCharacteristic{f.object(a.Property), a.Is}
	case SubDataPropertyOf:
		return SubDataPropertyOf{f.data(a.Sub), f.data(a.Super)}
	case EquivalentDataProperties:
		return EquivalentDataProperties{mapped(a.Properties, f.data)}
	case DisjointDataProperties:
		return DisjointDataProperties{mapped(a.Properties, f.data)}
	case DataPropertyDomain:
		return DataPropertyDomain{f.data(a.Property), f.class(a.Domain)}
	case DataPropertyRange:
		return DataPropertyRange{f.data(a.Property), f.dataRange(a.Range)}
	case FunctionalDataProperty:
		return FunctionalDataProperty{f.data(a.Property)}
	}
	return a
}

func (f *parts) ofClass(e ClassExpression) ClassExpression {
	e.Operands, e.Individuals = mapped(e.Operands, f.class), mapped(e.Individuals, f.individual)
	if e.Kind.IsObjectRestriction() {
		e.Property = f.object(e.Property)
	}
	if e.Kind.IsDataRestriction() {
		e.DataProperty = f.data(e.DataProperty)
	}
	if e.Kind == DataHasValue {
		e.Literal = f.literal(e.Literal)
	}
	if e.Filler != Thing {
		e.Filler = f.class(e.Filler)
	}
	if e.Range != AnyLiteral {
		e.Range = f.dataRange(e.Range)
	}
	return e
}

func (f *parts) ofRange(e DataRangeExpression) DataRangeExpression {
	e.Operands, e.Literals = mapped(e.Operands, f.dataRange), mapped(e.Literals, f.literal)
	e.Facets = mapped(e.Facets, func(r FacetRestriction) FacetRestriction { return FacetRestriction{r.Facet, f.literal(r.Value)} })
	return e
}
