package planner

import (
	"math/rand/v2"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// A costlier plan gets a larger sample.
const (
	minWalks, maxWalks = 64, 512
	costPerWalk        = 50_000
)

// sampler follows random walks through a join's triples. Each walk takes one
// random match at each triple and is weighted by how many it had to choose
// from, so the weights add up to an unbiased estimate of the join's size.
type sampler struct {
	*joinSearch
	random  *rand.Rand
	values  [][]ids.ID // of each walk, by slot
	weights []float64
	cursors []index.Cursor
	ranges  [][2]int64
}

func (j *joinSearch) newSampler(walks int) *sampler {
	layers := len(j.stats.src.Layers)
	w := &sampler{
		joinSearch: j, random: rand.New(rand.NewPCG(1, 1)), weights: slices.Repeat([]float64{1 / float64(walks)}, walks),
		cursors: make([]index.Cursor, layers), ranges: make([][2]int64, layers),
	}
	w.values = slices.Collect(slices.Chunk(make([]ids.ID, walks*(len(j.slots)+1)), len(j.slots)+1))
	return w
}

// sample checks the estimates along a plan and reports whether any was far off.
func (j *joinSearch) sample(last *subplan, walks int) (misestimated bool) {
	const tolerance = 2
	w := j.newSampler(walks)
	size := 1.0
	for _, s := range last.history() {
		if build := s.move.build; build != nil && len(s.added) > 1 {
			misestimated = j.sample(build, walks) || misestimated
		}
		estimate, lost := s.move.solutions, false
		for left := slices.Clone(s.added); len(left) > 0 && !lost; {
			next := max(0, slices.IndexFunc(left, w.touches))
			if left[next].kind != tripleAtom {
				return misestimated
			}
			w.step(left[next])
			left = slices.Delete(left, next, next+1)
			before := size
			if size = w.resample(); size == 0 {
				// All that the sample shows is that few rows get this far.
				size, lost = min(estimate, before/float64(2*walks)), true
				if len(left) > 0 {
					return misestimated
				}
			}
		}
		if _, known := j.sampled[s.mask]; !known {
			j.sampled[s.mask] = size
			misestimated = misestimated || size > estimate*tolerance || estimate > size*tolerance
		}
		if lost {
			break
		}
	}
	return misestimated
}

func (w *sampler) touches(a *atom) bool {
	return slices.ContainsFunc(a.vars, func(e atomVar) bool { return w.values[0][e.slot] != ids.None })
}

// resample replaces the walks that found no match by splitting the others, and
// returns the total weight.
func (w *sampler) resample() (total float64) {
	var alive, dead []int
	for i, weight := range w.weights {
		if total += weight; weight > 0 {
			alive = append(alive, i)
		} else {
			dead = append(dead, i)
		}
	}
	for n, parent := range alive {
		copies := dead[n*len(dead)/len(alive) : (n+1)*len(dead)/len(alive)]
		w.weights[parent] /= float64(len(copies) + 1)
		for _, replaced := range copies {
			w.weights[replaced] = w.weights[parent]
			copy(w.values[replaced], w.values[parent])
		}
	}
	return total
}

func (w *sampler) step(a *atom) {
	for i, values := range w.values {
		pattern := a.constants
		for _, e := range a.vars {
			if e.position != ids.G {
				pattern[e.position] = values[e.slot]
			}
		}
		quad, choices := w.pick(pattern)
		if !a.graph.Set.Has(quad[ids.G]) {
			choices = 0
		}
		for _, e := range a.vars {
			if values[e.slot] != ids.None && values[e.slot] != quad[e.position] {
				choices = 0
			}
			values[e.slot] = quad[e.position]
		}
		w.weights[i] = min(w.weights[i]*float64(choices), maxEstimate)
	}
}

// pick returns a random quad that matches a triple pattern, and how many do.
func (w *sampler) pick(pattern ids.Quad) (quad ids.Quad, choices int64) {
	order, width := index.OrderFor(pattern)
	key := order.Key(pattern)
	for i, layer := range w.stats.src.Layers {
		w.cursors[i].Reset(layer.Tree(order))
		lo, hi := w.cursors[i].Range(&key, width)
		w.stats.fail(w.cursors[i].Err())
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
			w.stats.fail(w.cursors[i].Err())
			break
		}
		rank -= r[1] - r[0]
	}
	return quad, choices
}
