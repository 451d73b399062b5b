package planner

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/plan"
)

// Planning goes only as far as the best plan so far is dear enough to repay it.
const (
	maxExhaustive = 12      // atoms, for dynamic programming
	worthStars    = 100_000 // cost from which characteristic sets are consulted
	worthSampling = 500_000 // cost from which estimates are checked by sampling
	costSubset    = 20      // of dynamic programming, for each set of atoms
	costSplit     = 100     // of bushy plans, for each pair of sets
	sampleRounds  = 3
	greedyStarts  = 3
	maxCandidates = 256 // atoms that one greedy step weighs
	tinyAtom      = 16  // rows up to which a cross product is worth weighing
)

// search returns the cheapest complete plan that it finds.
func (j *join) search() *state {
	best := j.order()
	if len(j.atoms) == 1 || len(j.atoms) > maxMasked {
		return best
	}
	if best.cost > worthStars && j.loadStars() {
		best = j.order()
	}
	for range sampleRounds {
		if best.cost < worthSampling && !j.forced() || !j.in.isUnit() || !j.sample(best) {
			break
		}
		best = j.order()
	}
	if j.env.limit*10 < best.rows {
		j.streaming = true
		best = j.order()
	}
	return best
}

func (j *join) order() *state {
	j.solo = make([]*state, len(j.atoms))
	best := j.greedy()
	if n := len(j.atoms); n > 1 && n <= maxExhaustive && (best.cost > float64(int(costSubset)<<n) || j.forced()) {
		best = j.exhaustive(best)
	}
	return best
}

// promise ranks a move by its cost and by what its rows will cost later.
func (m *move) promise() float64 { return m.cost + m.rows*costSeek }

// greedy tries a few first moves, and after each always takes the most promising.
func (j *join) greedy() (best *state) {
	start := j.start(j.in)
	var firsts []move
	j.moves(start, j.atoms[:min(len(j.atoms), maxCandidates)], func(m *move) { firsts = append(firsts, *m) })
	slices.SortStableFunc(firsts, func(a, b move) int { return cmp.Compare(a.promise(), b.promise()) })
	for i := range min(len(firsts), greedyStarts) {
		if best != nil && firsts[i].cost > best.cost {
			continue
		}
		if s := j.complete(j.after(start, &firsts[i], false)); best == nil || s.cost < best.cost {
			best = s
		}
	}
	return best
}

func (j *join) complete(s *state) *state {
	// Atoms queue up as their variables are bound, so that a step of a huge
	// join weighs its neighbourhood and not every atom.
	var queue []*atom
	queued, opened := make([]bool, len(j.atoms)), make([]bool, len(j.slots))
	unqueued := 0
	enqueue := func(a *atom) {
		if !queued[a.index] {
			queued[a.index], queue = true, append(queue, a)
		}
	}
	for s.count < len(j.atoms) {
		for _, a := range s.added {
			for _, e := range a.ends {
				for i := 0; !opened[e.slot] && i < len(j.slots[e.slot].atoms); i++ {
					enqueue(j.slots[e.slot].atoms[i])
				}
				opened[e.slot] = true
			}
		}
		for ; unqueued < min(len(j.atoms), s.count+maxCandidates/2); unqueued++ {
			enqueue(j.atoms[unqueued])
		}
		queue = slices.DeleteFunc(queue, func(a *atom) bool { return s.joined[a.index] })
		var next move
		found := false
		j.moves(s, queue[:min(len(queue), maxCandidates)], func(m *move) {
			if !found || m.promise() < next.promise() {
				next, found = *m, true
			}
		})
		s = j.after(s, &next, true)
	}
	return s
}

// exhaustive improves on best by dynamic programming over sets of atoms,
// keeping the cheapest plan for each set and leading sort variable.
func (j *join) exhaustive(best *state) *state {
	type key struct {
		mask   uint64
		sorted plan.Var
	}
	type candidate struct {
		from *state
		move move
	}
	n := len(j.atoms)
	levels := make([][]candidate, n+1)
	places := map[key]int{}
	offer := func(s *state, m *move, mask uint64, count int) {
		if m.cost >= best.cost {
			return
		}
		k := key{s.mask | mask, m.sorted[0]}
		level := &levels[s.count+count]
		if i, ok := places[k]; !ok {
			places[k], *level = len(*level), append(*level, candidate{s, *m})
		} else if old := &(*level)[i]; m.promise() < old.move.promise() {
			*old = candidate{s, *m}
		}
	}
	var done []*state
	expand := func(s *state) {
		j.moves(s, j.atoms, func(m *move) {
			var mask uint64
			atoms := m.atoms()
			for _, a := range atoms {
				mask |= 1 << a.index
			}
			offer(s, m, mask, len(atoms))
		})
		if s.count < 2 || !j.bushy(best, len(done)) {
			return
		}
		for _, other := range done {
			for _, pair := range [2][2]*state{{s, other}, {other, s}} {
				if m, ok := j.bushyMove(pair[0], pair[1]); ok {
					offer(pair[0], &m, pair[1].mask, pair[1].count)
				}
			}
		}
		done = append(done, s)
	}
	expand(j.start(j.in))
	for count := 1; count <= n; count++ {
		for i := range levels[count] {
			c := &levels[count][i]
			if s := j.after(c.from, &c.move, false); count < n {
				expand(s)
			} else if s.cost < best.cost {
				best = s
			}
		}
	}
	return best
}

// bushy reports whether joining two partial plans is allowed and worth weighing.
func (j *join) bushy(best *state, states int) bool {
	if j.forced() {
		return j.in.isUnit() && j.opts.Force == plan.Hash && states < maxCandidates
	}
	return j.in.isUnit() && !j.streaming && best.cost > float64(states*states)*costSplit
}

// moves offers the ways to go on from s with one of the candidates. A cross
// product is offered only if it is tiny or nothing else is left.
func (j *join) moves(s *state, candidates []*atom, offer func(*move)) {
	connected := slices.ContainsFunc(candidates, func(a *atom) bool { return !s.joined[a.index] && s.touches(a) })
	for _, a := range candidates {
		if !s.joined[a.index] && (!connected || a.rows <= tinyAtom || s.touches(a)) {
			j.atomMoves(s, a, offer)
		}
	}
}
