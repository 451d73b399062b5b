package datalog

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// specialiser adds to a program the rules that the schema facts of a graph give.
type specialiser struct {
	*reader
	program *program
}

// all matches every template against the whole graph.
func (s specialiser) all() {
	for _, t := range s.theory.templates {
		s.template(t)
	}
}

func (s specialiser) template(t *template) {
	b := make(binding, t.rule.variables)
	s.join(t.schema, none, b, func() bool { return s.instance(t, b) })
}

// with finds the matches that use the new fact f.
func (s specialiser) with(f *fact) {
	for _, found := range s.theory.bySchema.find(f, false) {
		for _, at := range found {
			t := at.template
			if b := make(binding, t.rule.variables); b.unify(&t.schema[at.atom], f) {
				s.join(t.schema, at.atom, b, func() bool { return s.instance(t, b) })
			}
		}
	}
	if p := f[ids.P]; (p == s.theory.first || p == s.theory.rest) && s.program.cells[f[ids.S]] {
		s.program.relist = true
	}
}

// lists reads the lists again, if one may have changed.
func (s specialiser) lists() {
	if s.program.relist {
		s.program.relist = false
		for _, t := range s.theory.templates {
			if t.source.Expand != nil {
				s.template(t)
			}
		}
	}
}

func (s specialiser) instance(t *template, b binding) bool {
	facts := make([]fact, len(t.schema))
	for i := range t.schema {
		facts[i] = b.apply(&t.schema[i])
	}
	edits := s.program.edits
	switch {
	case t.source.Decode != nil:
		s.decode(t.source.Decode, b.value(t.names[t.source.List]), facts)
	case t.source.Expand == nil:
		s.program.add(t.rule.specialised(b), support{facts: facts})
	default:
		for _, list := range s.readings(b.value(t.names[t.source.List])) {
			s.program.add(s.theory.expand(t, b, list.members), support{facts: slices.Concat(facts, list.facts), fromList: true})
		}
	}
	s.hold((s.program.edits - edits) * ruleBytes)
	return true
}

// decode adds the rule that a term spells out.
func (s specialiser) decode(decode func(rdf.Term) (regime.Rule, error), text ids.ID, facts []fact) {
	source, err := decode(s.term(text))
	if s.fail(err); s.err != nil {
		return
	}
	names := naming{make(map[rdf.Term]ids.ID), func(t rdf.Term) ids.ID {
		id, err := s.terms.intern(t)
		s.fail(err)
		return id
	}}
	r := names.rule(source, source.Head[0])
	s.program.add(r.specialised(make(binding, r.variables)), support{facts: facts})
	s.dict = s.terms.view()
}

// reading is one way to read a list. There are several where a cell has more than
// one rdf:first or rdf:rest, as when a member has other names.
type reading struct {
	members []ids.ID
	facts   []fact
	next    ids.ID
}

// maxReadings bounds the product of those choices. Readings that differ in names
// for the same thing have the same conclusions, so one of them would do.
const maxReadings = 64

// readings returns the ways from the cell head to rdf:nil that repeat no cell.
func (s specialiser) readings(head ids.ID) (whole []reading) {
	for open := []reading{{next: head}}; len(open) > 0 && len(whole) < maxReadings && s.alive(); {
		var longer []reading
		for _, r := range open {
			if r.next != s.theory.empty {
				longer = s.extend(longer, r)
			} else if len(r.members) > 0 {
				whole = append(whole, r)
			}
		}
		open = longer[:min(len(longer), maxReadings)]
	}
	return whole
}

func (s specialiser) extend(longer []reading, r reading) []reading {
	cell := r.next
	if !s.program.cells[cell] {
		s.program.cells[cell] = true
		s.program.edits++
	}
	if slices.ContainsFunc(r.facts, func(f fact) bool { return f[ids.S] == cell }) {
		return longer
	}
	s.matchFollowersLast(fact{cell, s.theory.first}, func(first fact) bool {
		return s.matchFollowersLast(fact{cell, s.theory.rest}, func(rest fact) bool {
			longer = append(longer, reading{append(r.members, first[ids.O]), append(r.facts, first, rest), rest[ids.O]})
			r.members, r.facts = slices.Clip(r.members), slices.Clip(r.facts) // the next reading must copy them
			return len(longer) < maxReadings
		})
	})
	return longer
}

// matchFollowersLast makes sure that the readings which are kept include one whose
// rule can fire.
func (s specialiser) matchFollowersLast(pattern fact, visit func(fact) bool) bool {
	follows := func(f fact) bool { return s.program.followers.leaders[f[ids.O]] != ids.None }
	return s.match(pattern, func(f fact) bool { return follows(f) || visit(f) }) &&
		(!s.program.followers.any() || s.match(pattern, func(f fact) bool { return !follows(f) || visit(f) }))
}
