package planner

import (
	"cmp"
	"slices"
)

// Planning goes only as far as the best plan so far is dear enough to repay it.
const (
	maxExhaustive = 12      // atoms, for dynamic programming
	worthStars    = 100_000 // cost from which characteristic sets are consulted
	worthSampling = 500_000 // cost from which estimates are checked by sampling
	costSubset    = 20      // of dynamic programming, for each set of atoms
	costSplit     = 20      // of bushy plans, for each pair of sets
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
	for round := 0; round < sampleRounds && j.in.isUnit() && (best.cost > worthSampling || j.forced()); round++ {
		if round == 0 {
			j.sampled = map[uint64]float64{}
		}
		if !j.sample(best, int(min(max(best.cost/costPerWalk, minWalks), maxWalks))) {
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
