package planner

import (
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// tripleMoves offers each order and method by which a triple can be joined.
func (j *joinSearch) tripleMoves(s *subplan, a *atom, base move, offer func(*move)) {
	known, unbound := index.WholeTriple, 0
	var free *atomVar
	for i, e := range a.vars {
		if s.domains[e.slot] == 0 && e.position != ids.G {
			known &^= 1 << e.position
			free, unbound = &a.vars[i], unbound+1
		}
	}
	joins, surcharge := s.touches(a), &j.thresholds.Surcharge
	if joins && !j.streaming && fits(a.rows, j.memory) && s.rows > j.thresholds.FewRows && len(j.atoms) <= maxMasked {
		m := base
		m.atom, m.build = nil, j.buildSide(a)
		m.cost += m.build.cost + hashCost(s.rows, m.build.rows, m.matches) + surcharge[plan.Hash]
		j.offerFiltered(s, a, m, offer)
	}
	if unbound == 1 && a.scannable && joins {
		j.multiwayMove(s, a, free.slot, offer)
	}
	if joins {
		base.method = plan.Lookup
	}
	if !a.scannable {
		base.cost += s.rows*2*costSeek + keysSeen(s, a, base.matches)*costMatch + surcharge[base.method]
		j.offerFiltered(s, a, base, offer)
		return
	}
	width := known.Width()
	for _, order := range known.Orders() {
		m := base
		m.order = order
		seek, merge := j.seekCost(s, a, order, width)
		if merge {
			m.method = plan.Merge
		}
		if v := a.leading(order, width); v != nil && v.ranges.within != nil {
			m.ranged, m.matches = v, m.matches*(1-v.ranges.skipped)
		}
		skipped := m.matches * (a.keys/max(a.rows, 1e-3) - 1) // keys of other graphs
		j.countUnused(s, a, &m, width)
		m.cost += s.rows*seek + m.matches*costRow + max(skipped, 0) + surcharge[m.method]
		m.sorted = sortedAfter(s, a, order, width, merge)
		if lead := a.varOf(m.sorted[0]); lead != nil && width < 2 {
			// Other things being equal, sort by what later operators use most.
			m.cost += m.matches / float64(1+j.slots[lead.slot].outsideUses)
		}
		j.offerFiltered(s, a, m, offer)
	}
}

// keysSeen returns how many keys a Match looks at. No order finds those that
// repeat an unbound variable, so it has to pick them out of all the others.
func keysSeen(s *subplan, a *atom, matches float64) float64 {
	for _, e := range a.vars {
		if e.repeated && s.domains[e.slot] == 0 {
			matches *= e.domain
		}
	}
	return matches
}

// seekCost returns the cost of finding one row's keys, and whether the rows
// come in the order of the keys.
func (j *joinSearch) seekCost(s *subplan, a *atom, order ids.Order, width int) (cost float64, merge bool) {
	positions := order.Positions()
	var lead ids.Quad
	constants := 0
	for ; constants < width && a.constants[positions[constants]] != ids.None; constants++ {
		lead[positions[constants]] = a.constants[positions[constants]]
	}
	if constants == width {
		return costGallop, false
	}
	span := a.keys
	if lead != a.constants {
		span = float64(j.stats.count(lead))
	}
	first := a.pattern.Places[positions[constants]].Var
	// In a range that outgrows the processor's cache, each gallop over a wide
	// gap waits for memory.
	if first != s.move.sorted[0] || span > max(j.thresholds.MergeKeys, j.thresholds.MergeGap*s.rows) && s.rows > j.thresholds.FewRows {
		return 2*costGallop + costLevel*math.Log2(2+span), false
	}
	cost = costGallop + costLevel*math.Log2(1+span/max(s.rows, 1))
	if constants < width-1 {
		cost += costGallop
	}
	return cost, true
}

// countUnused lowers the matches of m where the last columns of its order hold
// variables that nothing else uses, since those are counted and not listed.
func (j *joinSearch) countUnused(s *subplan, a *atom, m *move, width int) {
	positions := m.order.Positions()
	at := func(i int) *atomVar { return a.varOf(a.pattern.Places[positions[i]].Var) }
	used := func(e *atomVar) bool { return j.slots[e.slot].outsideUses > 0 || len(j.slots[e.slot].atoms) > 1 }
	most, trailing := s.rows, true
	for i := 2; i >= width; i-- {
		if e := at(i); !trailing || used(e) {
			if i == 2 {
				if m.ranged == nil && width < 2 && (!used(at(width)) || !used(at(1))) {
					m.cost += m.matches * costProbe // it lists rows that another order would count
				}
				return
			}
			most, trailing = most*e.domain, false
		}
	}
	m.matches = min(m.matches, most)
	if !trailing && m.ranged == nil { // a range may be counted whole
		m.cost += m.matches * costGallop
	}
}

func sortedAfter(s *subplan, a *atom, order ids.Order, width int, merge bool) [2]plan.Var {
	sorted := s.move.sorted
	positions := order.Positions()
	switch {
	case width == 3:
	case s.rows <= 1:
		sorted = [2]plan.Var{a.pattern.Places[positions[width]].Var}
	case merge && sorted[1] == plan.NoVar:
		sorted[1] = a.pattern.Places[positions[width]].Var
	}
	return sorted
}

// buildSide returns the cheapest way to read a triple by itself.
func (j *joinSearch) buildSide(a *atom) *subplan {
	if j.buildSides[a.index] == nil {
		start := j.start(unit())
		var best move
		base := j.estimate(start, 0, a.rows)
		base.atom = a
		j.building = true
		j.tripleMoves(start, a, base, func(m *move) {
			if best.atom == nil || m.rank() < best.rank() {
				best = *m
			}
		})
		j.building = false
		best.rows = best.matches // filters wait for the join
		j.buildSides[a.index] = &subplan{prev: start, move: best, added: []*atom{a}, rows: best.rows, cost: best.cost}
	}
	return j.buildSides[a.index]
}

// multiwayMove offers to bind a slot by intersecting all the triples that lack
// only it, if there are several.
func (j *joinSearch) multiwayMove(s *subplan, a *atom, slot int, offer func(*move)) {
	if j.building || len(j.slots[slot].atoms) > maxMasked {
		return
	}
	isSide := func(b *atom) bool {
		return b.kind == tripleAtom && b.scannable && !s.joined[b.index] && s.touches(b) &&
			!slices.ContainsFunc(b.vars, func(e atomVar) bool { return e.slot != slot && s.domains[e.slot] == 0 })
	}
	atoms := j.slots[slot].atoms
	first := slices.IndexFunc(atoms, isSide)
	if !slices.ContainsFunc(atoms[first+1:], isSide) {
		return
	}
	if atoms[first] != a && s.touches(atoms[first]) && len(j.atoms) <= maxCandidates/2 {
		return // offered with the first side
	}
	var sides []*atom
	var mask uint64
	fanOut, domain, shortest, seeks := 1.0, 0.0, math.Inf(1), 0.0
	for _, b := range atoms {
		if !isSide(b) {
			continue
		}
		length, _ := j.fanOut(s, b)
		e := b.varOf(j.slots[slot].v)
		fanOut = min(fanOut*length, maxEstimate)
		if sides == nil {
			domain = e.domain
		} else {
			fanOut /= max(domain, e.domain)
			domain = min(domain, e.domain)
		}
		seek, _ := j.seekCost(s, b, (index.WholeTriple &^ (1 << e.position)).Orders()[0], 2)
		sides, mask, shortest, seeks = append(sides, b), mask|1<<b.index, min(shortest, length), seeks+seek
	}
	m := j.estimate(s, mask, fanOut)
	m.sides, m.variable, m.method = sides, j.slots[slot].v, plan.Multiway
	m.cost += s.rows*(seeks+shortest*float64(len(sides))*2*costRow) + m.matches*costRow + j.thresholds.Surcharge[plan.Multiway]
	j.offerFiltered(s, a, m, offer)
}
