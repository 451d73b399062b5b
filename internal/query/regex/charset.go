package regex

import (
	"cmp"
	"slices"
	"unicode"
	"unicode/utf8"
)

type charRange struct{ low, high rune }

// charSet is an immutable set of characters.
type charSet struct {
	ranges []charRange // in order, with gaps between them
	ascii  [2]uint64   // a bit for each character below 128
}

// newCharSet takes over ranges, which may overlap and be in any order.
func newCharSet(ranges ...charRange) *charSet {
	slices.SortFunc(ranges, func(a, b charRange) int { return cmp.Compare(a.low, b.low) })
	s := &charSet{ranges: ranges[:0]}
	for _, r := range ranges {
		if last := len(s.ranges) - 1; last >= 0 && r.low <= s.ranges[last].high+1 {
			s.ranges[last].high = max(s.ranges[last].high, r.high)
		} else {
			s.ranges = append(s.ranges, r)
		}
	}
	for _, r := range s.ranges {
		for c := r.low; c <= min(r.high, unicode.MaxASCII); c++ {
			s.ascii[c>>6] |= 1 << (c & 63)
		}
	}
	return s
}

func (s *charSet) hasASCII(c byte) bool { return s.ascii[c>>6&1]>>(c&63)&1 != 0 }

func (s *charSet) has(r rune) bool {
	low, high := 0, len(s.ranges)
	for low < high {
		if middle := (low + high) / 2; s.ranges[middle].high < r {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low < len(s.ranges) && s.ranges[low].low <= r
}

// skip returns the offset after the longest run of at most limit characters of
// s from the offset at, and how many it has.
func (s *charSet) skip(text string, at, limit int) (end, count int) {
	for ; count < limit && at < len(text); count++ {
		if c := text[at]; c < utf8.RuneSelf {
			if !s.hasASCII(c) {
				break
			}
			at++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[at:])
		if !s.has(r) {
			break
		}
		at += size
	}
	return at, count
}

// single returns the character of a set that has just one.
func (s *charSet) single() (r rune, ok bool) {
	if len(s.ranges) != 1 {
		return 0, false
	}
	r = s.ranges[0].low
	return r, r == s.ranges[0].high && utf8.ValidRune(r)
}

func (s *charSet) complement() *charSet {
	var gaps []charRange
	next := rune(0)
	for _, r := range s.ranges {
		if r.low > next {
			gaps = append(gaps, charRange{next, r.low - 1})
		}
		next = r.high + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, charRange{next, unicode.MaxRune})
	}
	return newCharSet(gaps...)
}

func (s *charSet) without(other *charSet) *charSet {
	return newCharSet(slices.Concat(s.complement().ranges, other.ranges)...).complement()
}

// lastCased is the last character that has another case.
var lastCased = rune(unicode.CaseRanges[len(unicode.CaseRanges)-1].Hi)

// appendCaseVariants appends the characters outside r that differ from one in r
// only by case.
func appendCaseVariants(ranges []charRange, r charRange) []charRange {
	for c := r.low; c <= min(r.high, lastCased); c++ {
		for v := unicode.SimpleFold(c); v != c; v = unicode.SimpleFold(v) {
			if v < r.low || v > r.high {
				ranges = append(ranges, charRange{v, v})
			}
		}
	}
	return ranges
}

func tableSet(tables ...*unicode.RangeTable) *charSet {
	var ranges []charRange
	add := func(low, high, stride rune) {
		if stride == 1 {
			ranges = append(ranges, charRange{low, high})
			return
		}
		for c := low; c <= high; c += stride {
			ranges = append(ranges, charRange{c, c})
		}
	}
	for _, table := range tables {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return newCharSet(ranges...)
}
