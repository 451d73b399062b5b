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
	return a.vars[0].slot
}

// loadStars fills in the cooccurrence of each triple of a star, which is two or
// more triples with one subject variable. Bit i of a.cooccurrence[b.index] says
// that the i'th sampled subject of a's predicate also has b's predicate. It
// reports whether it found a star.
func (j *joinSearch) loadStars() (found bool) {
	for _, a := range j.atoms {
		if a.star() < 0 {
			continue
		}
		var sets index.CharacteristicSets
		for _, b := range j.slots[a.star()].atoms {
			if b == a || b.star() != a.star() {
				continue
			}
			if a.cooccurrence == nil {
				var err error
				sets, err = j.stats.src.Stats.CharacteristicSets(j.stats.src.Layers, a.constants[ids.P])
				j.stats.fail(err)
				a.cooccurrence, found = make([]uint64, len(j.atoms)), true
			}
			a.cooccurrence[b.index] = sets[b.constants[ids.P]]
		}
	}
	return found
}

// starShare estimates which share of the subjects that s has found for a slot
// have a's predicate.
//
// Those subjects have every predicate of the star that s has joined, so they are
// among the subjects of the rarest one, whose sample holds the most of them. The
// AND of its masks leaves the n sampled subjects that have them all, and the
// answer is the share of these that a's mask has too. Two corrections follow. A
// count of 0 only shows that the share is small, so it is taken as a half. And
// the n stand for n/SampledSubjects of the rarest predicate's subjects, of which
// no more can match than a's predicate has subjects.
func (j *joinSearch) starShare(s *subplan, a *atom, slot int) (share float64, ok bool) {
	const minSample = 4
	var rarest *atom
	for _, b := range j.slots[slot].atoms {
		if s.joined[b.index] && b.star() == slot && (rarest == nil || b.vars[0].domain < rarest.vars[0].domain) {
			rarest = b
		}
	}
	if rarest == nil {
		return 0, false
	}
	subjects := ^uint64(0)
	for _, b := range j.slots[slot].atoms {
		if b != rarest && s.joined[b.index] && b.star() == slot {
			subjects &= rarest.cooccurrence[b.index]
		}
	}
	n := bits.OnesCount64(subjects)
	share = max(0.5, float64(bits.OnesCount64(subjects&rarest.cooccurrence[a.index]))) / float64(n)
	return min(share, a.vars[0].domain/rarest.vars[0].domain*index.SampledSubjects/float64(n)), n >= minSample
}
