package owl

import (
	"fmt"
	"slices"
)

// Violation is a breach of the global restrictions of OWL 2 DL (Structural
// Specification, section 11), on which a decision procedure depends.
type Violation struct {
	Reason string
	Axioms []int // the positions of the axioms that together cause it
}

// Restrictions knows what the global restrictions allow beside some axioms.
// Those on anonymous individuals are left out, since blank nodes act as names.
type Restrictions struct {
	v *Vocabulary
	// composite says why a named property is not simple: an axiom, and the
	// subproperty to ask next, or the property itself if that axiom is all.
	composite map[ObjectProperty]edge[ObjectProperty]
	defined   map[DataRange]int // the axiom that defines a datatype
	walker    *Walker
	found     *Violation // by the walker
}

// CheckRestrictions returns the first violation among axioms, if there is one.
func CheckRestrictions(v *Vocabulary, axioms []Axiom) (*Restrictions, *Violation) {
	r := &Restrictions{v: v, composite: map[ObjectProperty]edge[ObjectProperty]{}, defined: map[DataRange]int{}}
	r.walker = v.NewWalker(r.checkPart)
	hierarchy := propertyHierarchy(axioms)
	r.findComposite(axioms, hierarchy)
	if violation := r.checkDefinitions(axioms); violation != nil {
		return nil, violation
	}
	for i, a := range axioms {
		if violation := r.Check(a); violation != nil {
			violation.Axioms = append([]int{i}, violation.Axioms...)
			return nil, violation
		}
	}
	return r, r.checkRegular(axioms, hierarchy)
}

// Check tells whether one more axiom uses properties and datatypes as the others
// allow. The violation lists only those others.
func (r *Restrictions) Check(a Axiom) *Violation {
	r.found = nil
	switch a := a.(type) {
	case ObjectPropertyAssertion:
		return nil
	case SubDataPropertyOf:
		if a.Sub != TopDataProperty || a.Super == TopDataProperty {
			return nil
		}
	case DisjointObjectProperties:
		for _, p := range a.Properties {
			r.needSimple(p, "be disjoint with another")
		}
	case ObjectPropertyCharacteristic:
		switch a.Is {
		case Functional, InverseFunctional:
			r.needSimple(a.Property, "be functional or inverse functional")
		case Irreflexive, Asymmetric:
			r.needSimple(a.Property, "be irreflexive or asymmetric")
		case Reflexive, Symmetric, Transitive:
		}
	}
	r.walker.Walk(a)
	return r.found
}

func (r *Restrictions) checkPart(p Part) {
	switch {
	case p == Part{DataPropertySort, uint32(TopDataProperty)}:
		r.found = &Violation{Reason: "owl:topDataProperty may only be a superproperty"}
	case p.Sort == ClassSort:
		if e := r.v.Expression(Class(p.N)); e.Kind == ObjectHasSelf {
			r.needSimple(e.Property, "have a self restriction")
		} else if ObjectMinCardinality <= e.Kind && e.Kind <= ObjectExactCardinality {
			r.needSimple(e.Property, "have a cardinality restriction")
		}
	case p.Sort == DataRangeSort:
		if e := r.v.RangeExpression(DataRange(p.N)); e.Kind == DatatypeRestriction {
			if i, ok := r.defined[e.Operands[0]]; ok {
				r.found = &Violation{fmt.Sprintf("the defined datatype %v has no facets", r.v.ranges[e.Operands[0]].Name), []int{i}}
			}
		}
	}
}

func (r *Restrictions) needSimple(p ObjectProperty, use string) {
	p = p.Named()
	if _, ok := r.composite[p]; !ok {
		return
	}
	r.found = &Violation{Reason: fmt.Sprintf(
		"%v is not a simple property (it or a subproperty is transitive, universal or implied by a chain), so it cannot %s", r.v.ObjectPropertyName(p), use)}
	for p != TopObjectProperty {
		cause := r.composite[p]
		r.found.Axioms = append(r.found.Axioms, cause.axiom)
		if cause.to == p {
			break
		}
		p = cause.to
	}
}

// propertyHierarchy links each property expression to its told superproperties.
func propertyHierarchy(axioms []Axiom) digraph[ObjectProperty] {
	g := digraph[ObjectProperty]{}
	link := func(sub, super ObjectProperty, axiom int) {
		g.add(sub, super, axiom)
		g.add(sub.Inverse(), super.Inverse(), axiom)
	}
	for i, a := range axioms {
		switch a := a.(type) {
		case SubObjectPropertyOf:
			link(a.Sub, a.Super, i)
		case EquivalentObjectProperties:
			for j, p := range a.Properties {
				link(p, a.Properties[(j+1)%len(a.Properties)], i)
			}
		case ObjectPropertyCharacteristic:
			if a.Is == Symmetric {
				link(a.Property, a.Property.Inverse(), i)
			}
		}
	}
	return g
}

func (r *Restrictions) findComposite(axioms []Axiom, hierarchy digraph[ObjectProperty]) {
	var queue []ObjectProperty
	mark := func(p, from ObjectProperty, axiom int) {
		if _, known := r.composite[p.Named()]; !known {
			r.composite[p.Named()] = edge[ObjectProperty]{from.Named(), axiom}
			queue = append(queue, p)
		}
	}
	mark(TopObjectProperty, TopObjectProperty, 0)
	for i, a := range axioms {
		switch a := a.(type) {
		case SubPropertyChainOf:
			mark(a.Super, a.Super, i)
		case ObjectPropertyCharacteristic:
			if a.Is == Transitive {
				mark(a.Property, a.Property, i)
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, e := range hierarchy[queue[i]] {
			mark(e.to, queue[i], e.axiom)
		}
	}
}

// checkRegular looks for a property that a chain defines in terms of itself, other
// than as its first or last step. Equivalent properties count as one.
func (r *Restrictions) checkRegular(axioms []Axiom, hierarchy digraph[ObjectProperty]) *Violation {
	same := hierarchy.components()
	uses := digraph[ObjectProperty]{}
	for sub, edges := range hierarchy.sorted() {
		for _, e := range edges {
			uses.add(sub.Named(), e.to.Named(), e.axiom)
		}
	}
	type step struct {
		property, super ObjectProperty
		axiom           int
	}
	var steps []step
	for i, a := range axioms {
		a, ok := a.(SubPropertyChainOf)
		if !ok || a.Super == TopObjectProperty {
			continue
		}
		chain, last := a.Chain, len(a.Chain)-1
		switch starts, ends := same(chain[0], a.Super), same(chain[last], a.Super); {
		case starts && ends && last == 1:
			chain = nil
		case starts:
			chain = chain[1:]
		case ends:
			chain = chain[:last]
		}
		for _, p := range chain {
			uses.add(p.Named(), a.Super.Named(), i)
			steps = append(steps, step{p.Named(), a.Super.Named(), i})
		}
	}
	inCycle := uses.components()
	for _, s := range steps {
		if inCycle(s.property, s.super) {
			return &Violation{
				Reason: fmt.Sprintf("the property chains are not regular: %v depends on itself", r.v.ObjectPropertyName(s.super)),
				Axioms: append([]int{s.axiom}, uses.path(s.super, s.property)...),
			}
		}
	}
	return nil
}

// checkDefinitions requires each datatype to have one definition, and none to be circular.
func (r *Restrictions) checkDefinitions(axioms []Axiom) *Violation {
	uses := digraph[DataRange]{}
	for i, a := range axioms {
		a, ok := a.(DatatypeDefinition)
		if !ok {
			continue
		}
		if j, again := r.defined[a.Datatype]; again && axioms[j] != Axiom(a) {
			return &Violation{fmt.Sprintf("the datatype %v has two definitions", r.v.ranges[a.Datatype].Name), []int{j, i}}
		}
		r.defined[a.Datatype] = i
		r.v.NewWalker(func(p Part) {
			if p.Sort == DataRangeSort {
				uses.add(a.Datatype, DataRange(p.N), i)
			}
		}).parts.dataRange(a.Range)
	}
	inCycle := uses.components()
	for datatype, edges := range uses.sorted() {
		if i := slices.IndexFunc(edges, func(e edge[DataRange]) bool { return inCycle(datatype, e.to) }); i >= 0 {
			return &Violation{
				Reason: fmt.Sprintf("the definition of the datatype %v is circular", r.v.ranges[datatype].Name),
				Axioms: append([]int{edges[i].axiom}, uses.path(edges[i].to, datatype)...),
			}
		}
	}
	return nil
}
