package tableau

import "slices"

// dep is the set of decisions that something depends on. It is 0 for none, the
// negated level for one decision, and otherwise an index of depStore.unions.
// Sets are joined in constant time and spelled out only after a clash.
type dep int32

type depUnion struct {
	left, right dep
	highest     int32
	seen        uint32
}

type depStore struct {
	unions  []depUnion // the first is unused
	epoch   uint32
	pending []dep
}

// highest returns the level of the latest decision in d, or 0.
func (s *depStore) highest(d dep) int32 {
	if d <= 0 {
		return int32(-d)
	}
	return s.unions[d].highest
}

func (s *depStore) join(a, b dep) dep {
	if a == 0 || a == b {
		return b
	}
	if b == 0 {
		return a
	}
	return s.newUnion(a, b)
}

func (s *depStore) newUnion(a, b dep) dep {
	s.unions = append(s.unions, depUnion{left: a, right: b, highest: max(s.highest(a), s.highest(b))})
	return dep(len(s.unions) - 1)
}

// levels returns the levels of the decisions in d, in order, reusing buffer.
func (s *depStore) levels(d dep, buffer []int32) []int32 {
	if s.epoch++; s.epoch == 0 {
		for i := range s.unions {
			s.unions[i].seen = 0
		}
		s.epoch = 1
	}
	levels, pending := buffer[:0], append(s.pending[:0], d)
	for len(pending) > 0 {
		d, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if d < 0 {
			levels = append(levels, int32(-d))
		} else if u := &s.unions[d]; d > 0 && u.seen != s.epoch {
			u.seen, pending = s.epoch, append(pending, u.left, u.right)
		}
	}
	s.pending = pending
	slices.Sort(levels)
	return slices.Compact(levels)
}

func (s *depStore) ofLevels(levels []int32) (d dep) {
	for _, level := range levels {
		d = s.join(d, dep(-level))
	}
	return d
}
