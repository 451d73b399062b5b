package planner

import (
	"cmp"
	"slices"
)

// Planning goes only as far as the best plan so far is dear enough to repay it.
const (
	maxExhaustive = 12      // atoms, for dynamic programming
	worthSampling = 100_000 // cost from which characteristic sets and samples are consulted
	costSubset    = 20      // of dynamic programming, for each set of atoms
	costSplit     = 20      // of bushy plans, for each pair of sets
	sampleRounds  = 3
	greedyStarts  = 3
	maxCandidates = 64 // atoms that one greedy step weighs
	tinyAtom      = 16 // rows up to which a cross product is worth weighing
)

// search returns the cheapest complete plan that it finds.
func (j *join) search() *state {
	best := j.order()
	if len(j.atoms) == 1 || len(j.atoms) > maxMasked {
		return best
	}
	if best.worthSampling() && j.loadStars() {
		best = j.order()
	}
	for round := 0; round < sampleRounds && j.in.isUnit() && (best.worthSampling() || j.forced()); round++ {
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

func (s *state) worthSampling() bool { return s.cost+s.rows*costExpr > worthSampling }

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
	starts := greedyStarts
	if len(j.atoms) > maxMasked {
		starts = 1
	}
	for i := range min(len(firsts), starts) {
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
	f := frontier{join: j, queued: make([]bool, len(j.atoms)), opened: make([]bool, len(j.slots))}
	for s.count < len(j.atoms) && !j.stopped() {
		var next move
		found := false
		j.moves(s, f.after(s), func(m *move) {
			if !found || m.promise() < next.promise() {
				next, found = *m, true
			}
		})
		s = j.after(s, &next, true)
	}
	return s
}

// frontier is the atoms that a greedy step weighs. They queue up as their
// variables are bound, so that a step of a huge join looks at its neighbourhood
// and not at every atom.
type frontier struct {
	*join
	window, queue  []*atom
	queued, opened []bool // by atom, and by slot
	smallest       int    // the first atom that may not be queued yet
}

func (f *frontier) enqueue(a *atom) {
	if !f.queued[a.index] {
		f.queued[a.index], f.queue = true, append(f.queue, a)
	}
}

// after returns the candidates for the step that follows s.
func (f *frontier) after(s *state) []*atom {
	for _, a := range s.added {
		for _, e := range a.ends {
			for i := 0; !f.opened[e.slot] && i < len(f.slots[e.slot].atoms); i++ {
				f.enqueue(f.slots[e.slot].atoms[i])
			}
			f.opened[e.slot] = true
		}
	}
	f.window = slices.DeleteFunc(f.window, func(a *atom) bool { return s.joined[a.index] })
	for len(f.window) < maxCandidates {
		switch {
		case len(f.queue) > 0:
			if !s.joined[f.queue[0].index] {
				f.window = append(f.window, f.queue[0])
			}
			f.queue = f.queue[1:]
		case f.smallest < len(f.atoms) && len(f.window) < maxCandidates/2:
			f.enqueue(f.atoms[f.smallest])
			f.smallest++
		default:
			return f.window
		}
	}
	return f.window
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
