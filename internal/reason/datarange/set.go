package datarange

import (
	"cmp"
	"maps"
	"slices"
)

// Many is the size of a set that has at least that many values.
const Many = 1 << 61

func plus(a, b int64) int64 { return min(a+b, Many) }

func times(a, b int64) int64 {
	if b != 0 && a > Many/b {
		return Many
	}
	return a * b
}

// Set is an immutable set of values. The zero Set is empty.
type Set struct {
	ordered        [numOrdered]line[strata]
	texts          [numTexts]texts
	tagged, opaque keyed
	// exceptions holds the values on which the parts above are wrong, each with
	// whether it is a member.
	exceptions map[Value]bool
}

// SetOf returns the set of just the given values.
func SetOf(values ...Value) *Set {
	s := &Set{exceptions: map[Value]bool{}}
	for _, v := range values {
		s.exceptions[v] = true
	}
	return s
}

// Contains reports whether v is in s.
func (s *Set) Contains(v Value) bool {
	if member, ok := s.exceptions[v]; ok {
		return member
	}
	switch {
	case v.family < plainStrings:
		return orderedContains(s.ordered[v.family], v)
	case v.family == taggedStrings:
		return textsContain(s.tagged[s.tagged.keyOf(v.family, v.tag)], v.text)
	case v.family == opaques:
		return s.opaque[s.opaque.keyOf(v.family, v.tag)].piece(0) != nil
	}
	return textsContain(s.texts[v.family-plainStrings], v.text)
}

type operation uint8

const (
	intersection operation = iota
	union
	difference
)

func (op operation) holds(a, b bool) bool {
	return op == intersection && a && b || op == union && (a || b) || op == difference && a && !b
}

func (op operation) ofStrata(a, b strata) strata { return [...]strata{a & b, a | b, a &^ b}[op] }

// Intersect returns the values in both s and other. Like the other methods that
// can fail, it does so with an *errs.LimitError if patterns grow too large.
func (s *Set) Intersect(other *Set) (*Set, error) { return combine(s, other, intersection) }

// Union returns the values in s or other.
func (s *Set) Union(other *Set) (*Set, error) { return combine(s, other, union) }

// Without returns the values of s that are not in other.
func (s *Set) Without(other *Set) (*Set, error) { return combine(s, other, difference) }

func combine(a, b *Set, op operation) (out *Set, err error) {
	out = &Set{}
	for f := range out.ordered {
		out.ordered[f] = overlay(a.ordered[f], b.ordered[f], op.ofStrata)
	}
	for f := range out.texts {
		if out.texts[f], err = combineTexts(a.texts[f], b.texts[f], op); err != nil {
			return nil, err
		}
	}
	if out.tagged, err = combineKeyed(taggedStrings, a.tagged, b.tagged, op); err != nil {
		return nil, err
	}
	if out.opaque, err = combineKeyed(opaques, a.opaque, b.opaque, op); err != nil {
		return nil, err
	}
	exceptions := map[Value]bool{}
	for _, side := range []*Set{a, b} {
		for v := range side.exceptions {
			if member := op.holds(a.Contains(v), b.Contains(v)); member != out.Contains(v) {
				exceptions[v] = member
			}
		}
	}
	out.exceptions = exceptions
	return out, nil
}

// Size returns the number of values in s, up to Many.
func (s *Set) Size() (size int64, err error) {
	for _, l := range s.ordered {
		size = plus(size, orderedSize(l))
	}
	for _, k := range []keyed{s.tagged, s.opaque} {
		if _, ok, err := k.inhabited(); ok || err != nil {
			return Many, err
		}
	}
	for i := 0; i < numTexts && size < Many; i++ {
		n, err := textsSize(s.texts[i], (plainStrings + family(i)).alphabet())
		if err != nil {
			return 0, err
		}
		size = plus(size, n)
	}
	if size == Many {
		return Many, nil
	}
	for _, member := range s.exceptions {
		if member {
			size++
		} else {
			size--
		}
	}
	return min(size, Many), nil
}

// Sample returns n different values of s, or all of them if it has fewer.
func (s *Set) Sample(n int) (values []Value, err error) {
	for _, v := range slices.SortedFunc(maps.Keys(s.exceptions), compareValues) {
		if s.exceptions[v] && len(values) < n {
			values = append(values, v)
		}
	}
	yield := func(v Value) bool {
		if _, excepted := s.exceptions[v]; !excepted {
			values = append(values, v)
		}
		return len(values) < n
	}
	more := len(values) < n
	for f := family(0); more && f <= opaques; f++ {
		switch {
		case f < plainStrings:
			more = orderedValues(f, s.ordered[f], yield)
		case f == taggedStrings:
			more, err = s.tagged.values(f, yield)
		case f == opaques:
			more, err = s.opaque.values(f, yield)
		default:
			more, err = textValues(s.texts[f-plainStrings], f.alphabet(), func(text string) bool { return yield(Value{family: f, text: text}) })
		}
	}
	return values, err
}

func compareValues(a, b Value) int {
	return cmp.Or(cmp.Compare(a.family, b.family), cmp.Compare(a.text, b.text), cmp.Compare(a.tag, b.tag))
}
