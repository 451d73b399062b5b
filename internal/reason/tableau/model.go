package tableau

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/datarange"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// Model is a finished graph, from which a Question takes its goals. Each method
// covers all that is true in the model, and perhaps more. A subject must be that
// of a given fact.
type Model struct{ e *engine }

func (m Model) node(subject Concept) *node {
	x, _ := m.e.survivor(m.e.subject(subject))
	return x
}

// Classes appends a goal for each named class, but owl:Thing, that subject may be in.
func (m Model) Classes(goals []Goal, subject Concept) []Goal {
	suggested := func(r *rules) {
		for _, c := range r.suggests {
			info := &m.e.program.classes[c]
			goals = append(goals, Goal{Fact{subject, info.concept}, uint32(c), info.trigger})
		}
	}
	suggested(m.e.concepts[Top].rules)
	for _, f := range m.node(subject).facts {
		k := &m.e.concepts[f.concept]
		if k.kind == atom && k.n != 0 {
			goals = append(goals, Goal{Fact{subject, f.concept}, k.n, f.concept})
		}
		if k.rules != nil {
			suggested(k.rules)
		}
	}
	return goals
}

// Properties returns a goal for each mark that a Beacon has left on subject.
// Its ID is an object property that Program.Canonical maps to itself.
func (m Model) Properties(subject Concept) (goals []Goal) {
	for _, f := range m.node(subject).facts {
		if k := &m.e.concepts[f.concept]; k.kind == mark && k.filler == Top && k.role != noRole {
			goals = append(goals, Goal{Fact{subject, f.concept}, uint32(k.role), f.concept})
		}
	}
	return goals
}

// Canonical returns the least property that the axioms state to be equivalent to the given one.
func (p *Program) Canonical(property owl.ObjectProperty) owl.ObjectProperty {
	return owl.ObjectProperty(p.role(property))
}

// individuals yields the individuals of the vocabulary that x is.
func (m Model) individuals(x *node, yield func(individual)) {
	for _, f := range x.facts {
		if k := &m.e.concepts[f.concept]; k.kind == nominal && !m.e.individuals[k.n].fresh {
			yield(m.e.individuals[k.n])
		}
	}
}

// Same returns a goal for each individual that subject may be.
func (m Model) Same(subject Concept) (goals []Goal) {
	m.individuals(m.node(subject), func(i individual) {
		goals = append(goals, Goal{Fact{subject, i.nominal}, uint32(i.source), i.nominal})
	})
	return goals
}

// Marked returns a goal for each individual in the graph that may have Program.Marker.
func (m Model) Marked(marker Concept) (goals []Goal) {
	e := m.e
	e.clock++
	for _, c := range e.trail[e.askedAt:] {
		if x := e.nodes[c.node]; x.isRoot() && !x.dead && x.countedAt != e.clock && x.has(marker) {
			x.countedAt = e.clock
			m.individuals(x, func(i individual) {
				goals = append(goals, Goal{Fact{i.nominal, marker}, uint32(i.source), marker})
			})
		}
	}
	return goals
}

// Mentions reports whether an axiom mentions the individual of a nominal. Only
// those, and those of the given facts, are sure to be in the graph.
func (p *Program) Mentions(nominal Concept) bool { return int(p.concepts[nominal].n) < p.mentioned }

// DataProperties returns the data properties that subject has a value for.
func (m Model) DataProperties(subject Concept) (properties []owl.DataProperty) {
	for _, f := range m.node(subject).lists[dataFacts] {
		if k := &m.e.concepts[f.concept]; k.kind == dataAtLeast {
			for _, super := range m.e.dataRoles[k.role].supers {
				properties = append(properties, m.e.dataRoles[super].property)
			}
		}
	}
	slices.Sort(properties)
	return slices.Compact(properties)
}

// Values returns the values of a data property, but the top one, that subject
// may be bound to have. It must not run concurrently with other Provers.
func (m Model) Values(subject Concept, property owl.DataProperty) (values []datarange.Value) {
	e := m.e
	var r dataRole
	e.withProgram(func(p *Program) { r = p.dataRole(property) })
	e.solveData(m.node(subject), func(c cell) {
		// Unless the property takes up the whole region, each value could be swapped for another.
		var taken int64
		for _, other := range e.problem.cells {
			if other.region == c.region && e.problem.hasRole(other, r) {
				taken += other.count
			}
		}
		if taken == c.region.size && e.problem.hasRole(c, r) {
			values = append(values, e.members(c.region, int(taken))...)
		}
	})
	return values
}
