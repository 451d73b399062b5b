package planner

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// set is a bit set of small numbers. Its operations leave their operands alone.
type set[T ~int32] []uint64

type varSet = set[plan.Var]

func setOf[T ~int32](members ...T) set[T] { return set[T](nil).with(members...) }

func (s set[T]) has(v T) bool { return int(v>>6) < len(s) && s[v>>6]&(1<<(v&63)) != 0 }

// with adds members. It leaves out 0, which stands for no variable.
func (s set[T]) with(members ...T) set[T] {
	shared := true
	for _, v := range members {
		if v == 0 || s.has(v) {
			continue
		}
		if shared {
			s, shared = slices.Clone(s), false
		}
		for int(v>>6) >= len(s) {
			s = append(s, 0)
		}
		s[v>>6] |= 1 << (v & 63)
	}
	return s
}

func (s set[T]) union(other set[T]) set[T] {
	if len(s) < len(other) {
		s, other = other, s
	}
	if s.covers(other) {
		return s
	}
	s = slices.Clone(s)
	for i, word := range other {
		s[i] |= word
	}
	return s
}

func (s set[T]) intersect(other set[T]) set[T] {
	s = slices.Clone(s[:min(len(s), len(other))])
	for i := range s {
		s[i] &= other[i]
	}
	return s
}

func (s set[T]) minus(other set[T]) set[T] {
	s = slices.Clone(s)
	for i := range min(len(s), len(other)) {
		s[i] &^= other[i]
	}
	return s
}

func (s set[T]) empty() bool { return !s.meets(s) }

// meets reports whether the sets have a member in common.
func (s set[T]) meets(other set[T]) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s set[T]) covers(other set[T]) bool {
	for i, word := range other {
		if word != 0 && (i >= len(s) || word&^s[i] != 0) {
			return false
		}
	}
	return true
}

// all yields the members in ascending order.
func (s set[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(T(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (s set[T]) list() []T {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return slices.AppendSeq(make([]T, 0, n), s.all())
}
