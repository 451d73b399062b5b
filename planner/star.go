package planner

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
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
