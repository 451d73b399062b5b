package owl

import "github.com/rdfstore/rdfstore/rdf"

// Sort tells the types that a Vocabulary numbers apart.
type Sort uint8

// The sorts.
const (
	ClassSort Sort = iota
	DataRangeSort
	ObjectPropertySort
	DataPropertySort
	IndividualSort
	LiteralSort
	NumSorts
)

// Part is a value of any sort.
type Part struct {
	Sort Sort
	N    uint32
}

// Name returns the term of an entity or a literal, or the zero Term for a class
// expression or a data range that has no name.
func (v *Vocabulary) Name(p Part) rdf.Term {
	switch p.Sort {
	case ClassSort:
		return v.classes[p.N].Name
	case DataRangeSort:
		return v.ranges[p.N].Name
	case ObjectPropertySort:
		return v.ObjectPropertyName(ObjectProperty(p.N))
	case DataPropertySort:
		return v.DataPropertyName(DataProperty(p.N))
	case IndividualSort:
		return v.IndividualName(Individual(p.N))
	}
	return v.LiteralTerm(Literal(p.N))
}

// Walker visits the parts of axioms at any depth. It gives object properties
// without their direction.
type Walker struct {
	parts   parts
	entered map[Part]bool // expressions may share parts, so each is entered once
}

// NewWalker returns a Walker that calls visit for each part.
func (v *Vocabulary) NewWalker(visit func(Part)) *Walker {
	w := &Walker{entered: map[Part]bool{}}
	enter := func(p Part) bool {
		visit(p)
		if !v.Name(p).IsZero() || w.entered[p] {
			return false
		}
		w.entered[p] = true
		return true
	}
	w.parts = parts{
		class: func(c Class) Class {
			if enter(Part{ClassSort, uint32(c)}) {
				w.parts.ofClass(v.classes[c])
			}
			return c
		},
		dataRange: func(r DataRange) DataRange {
			if enter(Part{DataRangeSort, uint32(r)}) {
				w.parts.ofRange(v.ranges[r])
			}
			return r
		},
		object:     func(p ObjectProperty) ObjectProperty { visit(Part{ObjectPropertySort, uint32(p.Named())}); return p },
		data:       func(p DataProperty) DataProperty { visit(Part{DataPropertySort, uint32(p)}); return p },
		individual: func(i Individual) Individual { visit(Part{IndividualSort, uint32(i)}); return i },
		literal:    func(l Literal) Literal { visit(Part{LiteralSort, uint32(l)}); return l },
	}
	return w
}

// Walk visits each part of a at least once.
func (w *Walker) Walk(a Axiom) {
	if len(w.entered) > 0 {
		w.entered = map[Part]bool{}
	}
	w.parts.ofAxiom(a)
}

// Substitute returns an axiom of the Vocabulary from as one of v, with each name
// and literal replaced by what value makes of it.
func (v *Vocabulary) Substitute(from *Vocabulary, a Axiom, value func(Sort, rdf.Term) rdf.Term) Axiom {
	var f parts
	classes, ranges := map[Class]Class{}, map[DataRange]DataRange{}
	f = parts{
		class: func(c Class) Class {
			if from.IsNamed(c) {
				return v.Class(value(ClassSort, from.classes[c].Name))
			}
			if _, done := classes[c]; !done {
				classes[c] = v.Intern(f.ofClass(from.classes[c]))
			}
			return classes[c]
		},
		dataRange: func(r DataRange) DataRange {
			if from.ranges[r].Kind == Datatype {
				return v.Datatype(value(DataRangeSort, from.ranges[r].Name))
			}
			if _, done := ranges[r]; !done {
				ranges[r] = v.InternRange(f.ofRange(from.ranges[r]))
			}
			return ranges[r]
		},
		object: func(p ObjectProperty) ObjectProperty {
			named := v.ObjectProperty(value(ObjectPropertySort, from.ObjectPropertyName(p)))
			if p.IsInverse() {
				return named.Inverse()
			}
			return named
		},
		data: func(p DataProperty) DataProperty {
			return v.DataProperty(value(DataPropertySort, from.DataPropertyName(p)))
		},
		individual: func(i Individual) Individual { return v.Individual(value(IndividualSort, from.IndividualName(i))) },
		literal:    func(l Literal) Literal { return v.Literal(value(LiteralSort, from.LiteralTerm(l))) },
	}
	return f.ofAxiom(a)
}

// Copy returns an axiom of the Vocabulary from as one of v.
func (v *Vocabulary) Copy(from *Vocabulary, a Axiom) Axiom {
	return v.Substitute(from, a, func(_ Sort, t rdf.Term) rdf.Term { return t })
}

// Count returns a number above every value of a sort.
func (v *Vocabulary) Count(s Sort) int {
	return [...]int{v.NumClasses(), v.NumDataRanges(), v.NumObjectProperties(), v.NumDataProperties(), v.NumIndividuals(), v.NumLiterals()}[s]
}

// IsAssertion reports whether a is about individuals rather than the schema.
func IsAssertion(a Axiom) bool {
	switch a.(type) {
	case ClassAssertion, ObjectPropertyAssertion, DataPropertyAssertion, SameIndividual, DifferentIndividuals,
		NegativeObjectPropertyAssertion, NegativeDataPropertyAssertion:
		return true
	}
	return false
}
