package planner

import (
	"math/bits"
	"math/rand/v2"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/ids"
	"github.com/rdfstore/rdfstore/internal/plan"
)

// star returns the slot of a triple's subject if that is a variable and the
// predicate is not, or else -1.
func (a *atom) star() int {
	if a.kind != tripleAtom || a.constants[ids.P] == ids.None || a.constants[ids.S] != ids.None {
		return -1
	}
	return a.ends[0].slot
}

// loadStars notes, for each triple of a star, which of its predicate's sampled
// subjects have each other triple's predicate. It reports whether it found a star.
func (j *join) loadStars() (found bool) {
	for _, a := range j.atoms {
		if a.star() < 0 {
			continue
		}
		var sets index.CharacteristicSets
		for _, b := range j.slots[a.star()].atoms {
			if b == a || b.star() != a.star() {
				continue
			}
			if a.together == nil {
				var err error
				sets, err = j.src.Stats.CharacteristicSets(j.src.Layers, a.constants[ids.P])
				j.fail(err)
				a.together, found = make([]uint64, len(j.atoms)), true
			}
			a.together[b.index] = sets[b.constants[ids.P]]
		}
	}
	return found
}

// starShare estimates which share of the subjects that s has found for a slot
// have a's predicate, from the sample of the rarest predicate joined so far.
func (j *join) starShare(s *state, a *atom, slot int) (share float64, ok bool) {
	const minSample = 4
	var rarest *atom
	for _, b := range j.slots[slot].atoms {
		if s.joined[b.index] && b.star() == slot && (rarest == nil || b.ends[0].domain < rarest.ends[0].domain) {
			rarest = b
		}
	}
	if rarest == nil {
		return 0, false
	}
	subjects := ^uint64(0)
	for _, b := range j.slots[slot].atoms {
		if b != rarest && s.joined[b.index] && b.star() == slot {
			subjects &= rarest.together[b.index]
		}
	}
	n := bits.OnesCount64(subjects)
	share = max(0.5, float64(bits.OnesCount64(subjects&rarest.together[a.index]))) / float64(n)
	return min(share, a.ends[0].domain/rarest.ends[0].domain*index.SampledSubjects/float64(n)), n >= minSample
}

// walkCount is the number of random walks in a sample.
const walkCount = 128

// sampler follows random walks through a join's triples. Each walk takes one
// random match at each triple and is weighted by how many it had to choose
// from, so the mean weight estimates the size of the join without bias.
type sampler struct {
	*join
	random  *rand.Rand
	values  [walkCount][]ids.ID // by slot
	weights [walkCount]float64
	cursors []index.Cursor
	ranges  [][2]int64
}

// sample checks the estimates along a plan and reports whether any was far off.
func (j *join) sample(best *state) (surprised bool) {
	const tolerance = 2
	if j.sampled == nil {
		j.sampled = map[uint64]float64{}
	}
	layers := len(j.src.Layers)
	w := &sampler{join: j, random: rand.New(rand.NewPCG(1, 1)), cursors: make([]index.Cursor, layers), ranges: make([][2]int64, layers)}
	for i := range walkCount {
		w.values[i], w.weights[i] = make([]ids.ID, len(j.slots)), 1
	}
	alive := walkCount
	for _, s := range best.history() {
		for _, a := range s.added {
			if a.kind != tripleAtom {
				return surprised
			}
			w.step(a)
		}
		before, total := alive, 0.0
		alive = 0
		for _, weight := range w.weights {
			if total += weight; weight > 0 {
				alive++
			}
		}
		if _, known := j.sampled[s.mask]; !known {
			estimate, found := s.move.solutions, total/walkCount
			if alive == 0 {
				// The sample only shows that few rows get this far.
				found = min(estimate, j.sampled[s.prev.mask]/float64(2*before))
			}
			j.sampled[s.mask] = found
			surprised = surprised || found > estimate*tolerance || estimate > found*tolerance
		}
		if alive < walkCount/16 {
			break
		}
	}
	return surprised
}

func (w *sampler) step(a *atom) {
	for i, values := range w.values {
		if w.weights[i] == 0 {
			continue
		}
		pattern := a.constants
		for _, e := range a.ends {
			if e.position != ids.G {
				pattern[e.position] = values[e.slot]
			}
		}
		quad, choices := w.pick(pattern)
		if !a.graph.Set.Has(quad[ids.G]) {
			choices = 0
		}
		for _, e := range a.ends {
			if values[e.slot] != ids.None && values[e.slot] != quad[e.position] {
				choices = 0
			}
			values[e.slot] = quad[e.position]
		}
		w.weights[i] *= float64(choices)
	}
}

// pick returns a random quad that matches a triple pattern, and how many do.
func (w *sampler) pick(pattern ids.Quad) (quad ids.Quad, choices int64) {
	order, width := plan.OrderFor(pattern)
	key := order.Key(pattern)
	for i, layer := range w.src.Layers {
		w.cursors[i].Reset(layer.Tree(order))
		lo, hi := w.cursors[i].Range(&key, width)
		w.fail(w.cursors[i].Err())
		w.ranges[i] = [2]int64{lo, hi}
		choices += hi - lo
	}
	if choices == 0 {
		return quad, 0
	}
	rank := w.random.Int64N(choices)
	for i, r := range w.ranges {
		if rank < r[1]-r[0] {
			quad = order.Quad(w.cursors[i].At(r[0] + rank))
			w.fail(w.cursors[i].Err())
			break
		}
		rank -= r[1] - r[0]
	}
	return quad, choices
}
