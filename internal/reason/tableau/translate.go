package tableau

import (
	"math"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// classInfo is the translation of a class expression.
type classInfo struct {
	concept    Concept
	translated bool

	// A named class whose only axiom is a definition may be unfolded: replaced by
	// the definition everywhere. That spares each node a choice on whether it is
	// an instance, if no trigger can tell.
	definition owl.Class // 0 if there is none
	axioms     int       // that say something of every instance
	opened     bool      // the definition is being translated
	unfolded   bool
	trigger    Concept // of an unfolded class
}

// findDefinitions notes which named classes may be unfolded.
func (p *Program) findDefinitions(axioms []owl.Axiom) {
	p.classes = make([]classInfo, p.vocabulary.NumClasses())
	count := func(classes ...owl.Class) {
		for _, c := range classes {
			p.classes[c].axioms++
		}
	}
	for _, axiom := range axioms {
		switch a := axiom.(type) {
		case owl.SubClassOf:
			if a.Super != owl.Thing {
				count(a.Sub)
			}
		case owl.DisjointClasses:
			count(a.Classes...)
		case owl.DisjointUnion:
			count(a.Class)
			count(a.Parts...)
		case owl.EquivalentClasses:
			count(a.Classes...)
			for i, c := range a.Classes {
				if len(a.Classes) == 2 && c > owl.Nothing && p.vocabulary.IsNamed(c) && !p.vocabulary.IsNamed(a.Classes[1-i]) {
					p.classes[c].definition = a.Classes[1-i]
				}
			}
		}
	}
}

// Class returns the concept of a class expression. Check Err before using it.
func (p *Program) Class(c owl.Class) Concept {
	if c <= owl.Nothing {
		return Concept(c)
	}
	if p.classes = grown(p.classes, int(c)); !p.classes[c].translated {
		concept := p.translate(c)
		if p.err != nil {
			return Top
		}
		p.classes[c].concept, p.classes[c].translated = concept, true
	}
	return p.classes[c].concept
}

func (p *Program) translate(c owl.Class) Concept {
	e := *p.vocabulary.Expression(c)
	var operands []Concept
	for _, operand := range e.Operands {
		operands = append(operands, p.Class(operand))
	}
	for _, i := range e.Individuals {
		operands = append(operands, p.Nominal(i))
	}
	filler := p.Class(e.Filler)
	switch e.Kind {
	case owl.NamedClass:
		return p.translateNamed(c)
	case owl.ObjectIntersectionOf:
		return p.And(operands...)
	case owl.ObjectUnionOf, owl.ObjectOneOf:
		return p.Or(operands...)
	case owl.ObjectComplementOf:
		return filler.Not()
	case owl.ObjectSomeValuesFrom:
		return p.Some(e.Property, filler)
	case owl.ObjectAllValuesFrom:
		return p.All(e.Property, filler)
	case owl.ObjectHasValue:
		return p.Some(e.Property, operands[0])
	case owl.ObjectHasSelf:
		return p.loop(p.simpleRole(e.Property))
	case owl.DataSomeValuesFrom:
		return p.dataAtLeast(1, p.dataRole(e.DataProperty), p.dataRange(e.Range))
	case owl.DataAllValuesFrom:
		return p.dataAll(e.DataProperty, e.Range)
	case owl.DataHasValue:
		return p.hasLiteral(e.DataProperty, e.Literal)
	}
	return p.cardinality(&e, filler)
}

func (p *Program) cardinality(e *owl.ClassExpression, filler Concept) Concept {
	least := func(n uint32) Concept {
		switch {
		case e.Kind.IsDataRestriction():
			return p.dataAtLeast(n, p.dataRole(e.DataProperty), p.dataRange(e.Range))
		case n <= 1:
			return p.atLeast(n, p.role(e.Property), filler)
		}
		return p.atLeast(n, p.simpleRole(e.Property), filler)
	}
	switch {
	case e.Kind == owl.ObjectMinCardinality || e.Kind == owl.DataMinCardinality:
		return least(e.N)
	case e.N == math.MaxUint32:
		p.fail(&errs.LimitError{Limit: "cardinality", Max: math.MaxUint32 - 1, Unit: "values"})
		return Top
	case e.Kind == owl.ObjectMaxCardinality || e.Kind == owl.DataMaxCardinality:
		return least(e.N + 1).Not()
	}
	return p.And(least(e.N), least(e.N+1).Not())
}

func (p *Program) translateNamed(c owl.Class) Concept {
	name := descriptor{shape: shape{kind: atom, n: uint32(c)}}
	info := p.classes[c]
	if info.definition == 0 || info.opened || p.plain {
		return p.newPair(name, descriptor{})
	}
	p.classes[c].opened = true
	switch definition := p.Class(info.definition); {
	case p.classes[c].translated: // the definition mentions the class
		return p.classes[c].concept
	case definition <= Bottom:
	case p.isDetectable(definition):
		return p.split(p.newPair(name, descriptor{}), definition)
	case info.axioms == 1:
		p.classes[c].unfolded = true
		return definition
	}
	return p.newPair(name, descriptor{})
}

// split returns a second atom for a name with a detectable definition. That one
// demands the definition, while the name only records that it is met. So a node
// that is found to be an instance gets no successors for being one.
func (p *Program) split(name, definition Concept) Concept {
	demand := p.newPair(descriptor{shape: shape{kind: atom, filler: name}}, descriptor{})
	p.imply(demand, name)
	p.imply(demand, definition)
	p.imply(demand.Not(), name.Not())
	p.subsume(definition, name)
	p.definitions[demand] = definition
	return demand
}

// watchUnfolded gives each unfolded class a trigger, by which a model shows its possible instances.
func (p *Program) watchUnfolded() {
	for c := range p.classes {
		if info := &p.classes[c]; info.unfolded {
			info.trigger = p.trigger(info.concept)
			r := p.rulesOf(info.trigger)
			r.suggests = append(r.suggests, owl.Class(c))
		}
	}
}
