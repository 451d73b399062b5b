package bounds

import (
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// The lower bound has no witnesses and makes no choices. But much of what follows
// from them does so for every instance alike: whoever works for some research group
// works for some organisation. Such inclusions are found here, and become rules. They
// need not be all: what is missed is left to the reasoner.

// schema is the rules about classes, in a form that can be chained.
type schema struct {
	inclusions map[term][]inclusion               // by each class of the body, or by thing
	edges      map[owl.ObjectProperty][]inclusion // the body is about a value of the property
	supers     map[owl.ObjectProperty][]owl.ObjectProperty
	witnesses  []existential
	choices    []choice
}

type inclusion struct {
	body   []term
	target term
}

type existential struct {
	given    []term
	property owl.ObjectProperty
	filler   term
}

type choice struct{ given, cases []term }

func newSchema() schema {
	return schema{
		inclusions: map[term][]inclusion{}, edges: map[owl.ObjectProperty][]inclusion{},
		supers: map[owl.ObjectProperty][]owl.ObjectProperty{},
	}
}

func (s *schema) addInclusion(body []term, target term) {
	keys := body
	if len(body) == 0 {
		keys = []term{thing}
	}
	for _, key := range keys {
		s.inclusions[key] = append(s.inclusions[key], inclusion{body, target})
	}
}

type classSet map[term]bool

func (set classSet) hasAll(classes []term) bool {
	return !slices.ContainsFunc(classes, func(class term) bool { return !set[class] })
}

// closure returns the classes that an instance of all the given ones is in.
func (s *schema) closure(classes ...term) classSet {
	set := classSet{}
	for pending := append([]term{thing}, classes...); len(pending) > 0; pending = pending[1:] {
		if set[pending[0]] {
			continue
		}
		set[pending[0]] = true
		for _, in := range s.inclusions[pending[0]] {
			if set.hasAll(in.body) {
				pending = append(pending, in.target)
			}
		}
	}
	return set
}

// over returns the classes that something is in for having a value of p with those given.
func (s *schema) over(p owl.ObjectProperty, value classSet) (classes []term) {
	for _, super := range reachable(s.supers, p) {
		for _, in := range s.edges[super] {
			if value.hasAll(in.body) {
				classes = append(classes, in.target)
			}
		}
	}
	return classes
}

func (s *schema) fromWitness(e existential, known classSet) []term {
	witness := s.closure(append(s.over(e.property.Inverse(), known), e.filler)...)
	if witness[nothing] {
		return []term{nothing}
	}
	return s.over(e.property, witness)
}

func (s *schema) fromCases(ch choice) []term {
	var common classSet
	for _, class := range ch.cases {
		switch set := s.closure(append(slices.Clone(ch.given), class)...); {
		case set[nothing]:
		case common == nil:
			common = set
		default:
			maps.DeleteFunc(common, func(class term, _ bool) bool { return !set[class] })
		}
	}
	if common == nil {
		return []term{nothing}
	}
	return slices.Sorted(maps.Keys(common))
}

func (c *compiler) subsume() {
	s := &c.schema
	for changed := true; changed; {
		changed = false
		include := func(given []term, known classSet, targets []term) {
			for _, target := range targets {
				if !known[target] {
					c.implies(given, target)
					known[target], changed = true, true
				}
			}
		}
		for _, e := range s.witnesses {
			known := s.closure(e.given...)
			include(e.given, known, s.fromWitness(e, known))
		}
		for _, ch := range s.choices {
			include(ch.given, s.closure(ch.given...), s.fromCases(ch))
		}
	}
}
