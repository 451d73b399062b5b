package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// maxMasked is the most atoms that a bit mask can hold.
const maxMasked = 64

// subplan joins some of the atoms: it is a shorter subplan and one more move.
type subplan struct {
	prev  *subplan
	move  move
	added []*atom // by the move

	mask    uint64    // of the joined atoms, in a join of at most maxMasked
	joined  []bool    // by atom
	count   int       // of joined atoms
	domains []float64 // by slot; 0 while unbound

	rows, cost float64
	reduced    bool // equal rows are merged after the move
}

// move is one way to go on from a subplan, with its estimates.
type move struct {
	atom     *atom
	method   plan.JoinMethod
	order    ids.Order
	build    *subplan // of a hash join, in place of atom
	sides    []*atom  // of a multiway join, in place of atom
	ranged   *atomVar // whose ranges a scan keeps to; matches leaves out the rest
	variable plan.Var // that the sides have in common

	solutions float64 // of the joined atoms
	matches   float64 // rows out: solutions that differ only in unused variables are one
	rows      float64 // of the matches, those that filters keep
	cost      float64 // of the whole plan so far
	filtering float64 // the part of the move's cost that is its filters
	sorted    [2]plan.Var
}

// start returns the subplan before any atom, for the rows of in.
func (j *joinSearch) start(in stream) *subplan {
	rows := max(in.rows, 1)
	s := &subplan{joined: make([]bool, len(j.atoms)), domains: make([]float64, len(j.slots)), rows: rows}
	s.move = move{solutions: rows, sorted: in.sorted}
	for i, slot := range j.slots {
		if in.possible.has(slot.v) {
			s.domains[i] = max(1, j.stats.distinctValues(slot.v))
		}
	}
	return s
}

// history returns the subplans after each move that led to s.
func (s *subplan) history() (states []*subplan) {
	for ; s.prev != nil; s = s.prev {
		states = append(states, s)
	}
	slices.Reverse(states)
	return states
}

// bushy reports whether m is a hash join whose build side is a join itself.
func (m *move) bushy() bool { return m.build != nil && m.build.count > 1 }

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

// after returns the subplan that m leads to. With inPlace it reuses the slices
// of s, from which no other move may then be made.
func (j *joinSearch) after(s *subplan, m *move, inPlace bool) *subplan {
	next := &subplan{prev: s, move: *m, added: m.atoms(), mask: s.mask, joined: s.joined, count: s.count, domains: s.domains, rows: m.rows, cost: m.cost}
	if !inPlace {
		next.joined, next.domains = slices.Clone(s.joined), slices.Clone(s.domains)
	}
	for _, a := range next.added {
		next.mask |= 1 << a.index
		next.joined[a.index] = true
		next.count++
		for i, e := range a.vars {
			domain := e.domain
			if a.kind == equalityAtom {
				domain = max(next.domains[e.slot], next.domains[a.vars[1-i].slot], 1)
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
func (j *joinSearch) considerReducing(s *subplan) {
	if !j.in.isUnit() || j.streaming || s.count == len(j.atoms) || len(j.atoms) > maxMasked || s.rows < j.thresholds.ReduceRows {
		return
	}
	combinations, dropped := 1.0, false
	for i, slot := range j.slots {
		switch {
		case s.domains[i] == 0:
		case slot.outsideUses > 0 || slices.ContainsFunc(slot.atoms, func(a *atom) bool { return !s.joined[a.index] }):
			combinations *= s.domains[i]
		default:
			dropped = true
		}
	}
	if dropped && combinations*j.thresholds.ReduceGain < s.rows {
		s.cost += s.rows * costProbe
		s.rows, s.reduced, s.move.sorted = min(s.rows, combinations), true, [2]plan.Var{}
	}
}

// touches reports whether a shares a variable with what s has bound. A value atom
// needs all the variables of one side.
func (s *subplan) touches(a *atom) bool {
	if a.kind == valueAtom {
		l, checked := s.lookup(a)
		return l != nil || checked
	}
	return slices.ContainsFunc(a.vars, func(e atomVar) bool { return s.domains[e.slot] != 0 })
}
