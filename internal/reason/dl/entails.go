package dl

import (
	"context"
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/tableau"
)

// Entails reports whether an axiom holds in every model of the ontology.
func (r *Reasoner) Entails(ctx context.Context, axiom owl.Axiom) (bool, error) {
	if a, ok := axiom.(owl.SubClassOf); ok && r.classes != nil && r.classes.has(a.Sub) && r.classes.has(a.Super) {
		return r.classes.Subsumes(a.Super, a.Sub), nil
	}
	c := counterexamples{Program: r.program}
	if !c.addFor(axiom) {
		_ = r.program.Err()
		return false, errs.Invalid(fmt.Errorf("%T is not an axiom", axiom))
	}
	if err := r.begin(ctx, "testing entailment"); err != nil {
		return false, err
	}
	for _, facts := range c.cases {
		if possible, err := r.allows(ctx, facts...); possible || err != nil {
			return false, err
		}
	}
	return true, nil
}

// counterexamples lists the ways in which an axiom could be false.
type counterexamples struct {
	*tableau.Program
	cases [][]tableau.Fact
}

// add lists the case that one element is an instance of all the concepts.
func (c *counterexamples) add(concepts ...tableau.Concept) {
	c.cases = append(c.cases, anyone(concepts...))
}

func (c *counterexamples) addFact(subject, class tableau.Concept) {
	c.cases = append(c.cases, []tableau.Fact{{Subject: subject, Class: class}})
}

// inCycle calls f on each member and the next, and on the last and the first.
func inCycle[T any](members []T, f func(a, b T)) {
	for i, a := range members {
		f(a, members[(i+1)%len(members)])
	}
}

// inPairs calls f on the members at each two positions.
func inPairs[T any](members []T, f func(a, b T)) {
	for i, a := range members {
		for _, b := range members[:i] {
			f(a, b)
		}
	}
}

func (c *counterexamples) addFor(axiom owl.Axiom) (known bool) {
	if f, ok := c.Assertion(axiom); ok {
		c.addFact(f.Subject, f.Class.Not())
		return true
	}
	if sub, super, ok := c.Inclusion(axiom); ok {
		c.add(sub, super.Not())
		return true
	}
	switch a := axiom.(type) {
	case owl.EquivalentClasses:
		inCycle(c.Classes(a.Classes), c.notSubClass)
	case owl.DisjointClasses:
		inPairs(c.Classes(a.Classes), func(a, b tableau.Concept) { c.add(a, b) })
	case owl.DisjointUnion:
		inCycle([]tableau.Concept{c.Class(a.Class), c.Or(c.Classes(a.Parts)...)}, c.notSubClass)
		c.addFor(owl.DisjointClasses{Classes: a.Parts})
	case owl.SubObjectPropertyOf:
		c.notImplied(a.Super, a.Sub)
	case owl.SubPropertyChainOf:
		c.notImplied(a.Super, a.Chain...)
	case owl.EquivalentObjectProperties:
		inCycle(a.Properties, func(a, b owl.ObjectProperty) { c.notImplied(a, b) })
	case owl.DisjointObjectProperties:
		inPairs(a.Properties, c.sharePair)
	case owl.ObjectPropertyCharacteristic:
		c.lacks(a.Property, a.Is)
	case owl.SubDataPropertyOf:
		c.add(c.HasValueOutside(a.Sub, a.Super))
	case owl.EquivalentDataProperties:
		inCycle(a.Properties, func(a, b owl.DataProperty) { c.add(c.HasValueOutside(a, b)) })
	case owl.DisjointDataProperties:
		inPairs(a.Properties, func(a, b owl.DataProperty) { c.add(c.SharesValue(a, b)) })
	case owl.SameIndividual:
		inCycle(a.Individuals, func(a, b owl.Individual) { c.addFact(c.Nominal(a), c.Nominal(b).Not()) })
	case owl.DifferentIndividuals:
		inPairs(a.Individuals, func(a, b owl.Individual) { c.addFact(c.Nominal(a), c.Nominal(b)) })
	case owl.HasKey:
		c.shareKey(a)
	case owl.DatatypeDefinition:
		if !c.SameValues(a.Datatype, a.Range) {
			c.add(tableau.Top)
		}
	default:
		return false
	}
	return true
}

func (c *counterexamples) notSubClass(sub, super tableau.Concept) { c.add(sub, super.Not()) }

// notImplied lists the case that super does not join the ends of a path along chain.
func (c *counterexamples) notImplied(super owl.ObjectProperty, chain ...owl.ObjectProperty) {
	path := c.Marker()
	for _, property := range slices.Backward(chain) {
		path = c.Some(property, path)
	}
	c.add(path, c.All(super, c.Marker().Not()))
}

func (c *counterexamples) sharePair(a, b owl.ObjectProperty) {
	object := c.Fresh(0, false)
	c.add(c.Some(a, object), c.Some(b, object))
}

func (c *counterexamples) lacks(p owl.ObjectProperty, characteristic owl.Characteristic) {
	switch marker := c.Marker(); characteristic {
	case owl.Functional:
		c.add(c.Some(p, marker), c.Some(p, marker.Not()))
	case owl.InverseFunctional:
		c.lacks(p.Inverse(), owl.Functional)
	case owl.Reflexive:
		c.notImplied(p)
	case owl.Irreflexive:
		c.add(c.Loop(p))
	case owl.Symmetric:
		c.notImplied(p.Inverse(), p)
	case owl.Asymmetric:
		c.sharePair(p, p.Inverse())
	case owl.Transitive:
		c.notImplied(p, p, p)
	}
}

// shareKey lists the case that two named individuals differ but agree on a key.
func (c *counterexamples) shareKey(key owl.HasKey) {
	a, b := c.Fresh(0, true), c.Fresh(1, true)
	both := []tableau.Concept{c.Class(key.Class)}
	for i, property := range key.ObjectProperties {
		both = append(both, c.Some(property, c.Fresh(2+i, true)))
	}
	facts := []tableau.Fact{{Subject: a, Class: c.And(both...)}, {Subject: b, Class: c.And(append(both, a.Not())...)}}
	if len(key.DataProperties) > 0 {
		// If they can share a value, they can share a typical one.
		values := c.TypicalValues(len(key.DataProperties))
		for _, property := range key.DataProperties {
			var options []tableau.Concept
			for _, v := range values {
				has := c.HasValue(property, v)
				options = append(options, c.And(has, c.Some(owl.TopObjectProperty, c.And(b, has))))
			}
			facts = append(facts, tableau.Fact{Subject: a, Class: c.Or(options...)})
		}
	}
	c.cases = append(c.cases, facts)
}
