package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// maxMasked is up to how many atoms a join's sets of atoms fit in a word.
const maxMasked = 64

// state is a partial plan of a join.
type state struct {
	prev  *state
	move  move
	added []*atom // by the move

	mask    uint64    // of the joined atoms, in a join of at most maxMasked
	joined  []bool    // by atom
	count   int       // of joined atoms
	domains []float64 // by slot; 0 while unbound

	rows, cost float64
	reduced    bool // equal rows are merged after the move
}

// move is one way to go on from a state, with its estimates.
type move struct {
	atom   *atom
	method plan.JoinMethod
	order  ids.Order
	build  *state  // of a hash join, in place of atom
	sides  []*atom // of a multiway join, in place of atom
	slot   int     // that the sides have in common

	solutions float64 // of the joined atoms
	matches   float64 // rows out: solutions that differ only in unused variables are one
	rows      float64 // of the matches, those that filters keep
	cost      float64 // of the whole plan so far
	filtering float64 // the part of the move's cost that is its filters
	sorted    [2]plan.Var
}

// start returns the state before any atom, for the rows of in.
func (j *join) start(in stream) *state {
	rows := max(in.rows, 1)
	s := &state{joined: make([]bool, len(j.atoms)), domains: make([]float64, len(j.slots)), rows: rows}
	s.move = move{solutions: rows, sorted: in.sorted}
	for i, slot := range j.slots {
		if in.possible.has(slot.v) {
			s.domains[i] = max(1, j.domains[slot.v])
		}
	}
	return s
}

// history returns the states after each move that led to s.
func (s *state) history() (states []*state) {
	for ; s.prev != nil; s = s.prev {
		states = append(states, s)
	}
	slices.Reverse(states)
	return states
}

func (m *move) atoms() []*atom {
	switch {
	case m.build != nil:
		var atoms []*atom
		for _, s := range m.build.history() {
			atoms = append(atoms, s.added...)
		}
		return atoms
	case m.sides != nil:
		return m.sides
	}
	return []*atom{m.atom}
}

// after returns the state that m leads to. With spend set it takes over the
// memory of s, from which no other move may then be made.
func (j *join) after(s *state, m *move, spend bool) *state {
	next := &state{prev: s, move: *m, added: m.atoms(), mask: s.mask, joined: s.joined, count: s.count, domains: s.domains, rows: m.rows, cost: m.cost}
	if !spend {
		next.joined, next.domains = slices.Clone(s.joined), slices.Clone(s.domains)
	}
	for _, a := range next.added {
		next.mask |= 1 << a.index
		next.joined[a.index] = true
		next.count++
		for i, e := range a.ends {
			domain := e.domain
			if a.kind == equalityAtom {
				domain = max(next.domains[e.slot], next.domains[a.ends[1-i].slot], 1)
			}
			if known := next.domains[e.slot]; known == 0 || domain < known {
				next.domains[e.slot] = domain
			}
		}
	}
	j.considerReducing(next)
	return next
}

// considerReducing merges equal rows where the variables that are still of use
// have far fewer combinations than there are rows.
func (j *join) considerReducing(s *state) {
	const minRows, minGain = 20_000, 4
	if !j.in.isUnit() || j.streaming || s.count == len(j.atoms) || len(j.atoms) > maxMasked || s.rows < minRows && !j.forced() {
		return
	}
	combinations, dropped := 1.0, false
	for i, slot := range j.slots {
		switch {
		case s.domains[i] == 0:
		case slot.elsewhere > 0 || slices.ContainsFunc(slot.atoms, func(a *atom) bool { return !s.joined[a.index] }):
			combinations *= s.domains[i]
		default:
			dropped = true
		}
	}
	if dropped && (combinations*minGain < s.rows || j.forced()) {
		s.cost += s.rows * costProbe
		s.rows, s.reduced, s.move.sorted = min(s.rows, combinations), true, [2]plan.Var{}
	}
}

// touches reports whether a shares a variable with what s has bound.
func (s *state) touches(a *atom) bool {
	return slices.ContainsFunc(a.ends, func(e end) bool { return s.domains[e.slot] != 0 })
}
