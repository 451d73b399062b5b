package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// factSet is a hash set in which 64 neighbouring subjects with the same predicate
// and object share an entry. IDs are dense, so the instances of a class take about
// a bit each. The zero value is empty.
type factSet struct {
	entries []factEntry
	used    int
}

type factEntry struct {
	key      fact
	subjects uint64 // zero in a free entry
}

// entry returns the entry that holds f, or else the free one that would.
func (s *factSet) entry(key fact) *factEntry {
	const golden = 0x9e3779b97f4a7c15
	hash := ((uint64(key[2])*golden>>29^uint64(key[1]))*golden>>29 ^ uint64(key[0])) * golden
	for i := int(hash >> 33); ; i++ {
		e := &s.entries[i&(len(s.entries)-1)]
		if e.subjects == 0 || e.key[0] == key[0] && e.key[2] == key[2] && e.key[1] == key[1] {
			return e
		}
	}
}

func split(f *fact) (key fact, bit uint64) {
	return fact{f[ids.S] >> 6, f[ids.P], f[ids.O]}, 1 << (f[ids.S] & 63)
}

func (s *factSet) has(f *fact) bool {
	key, bit := split(f)
	return s.used > 0 && s.entry(key).subjects&bit != 0
}

// add reports whether f is new.
func (s *factSet) add(f *fact) bool {
	if 2*s.used >= len(s.entries) {
		s.grow()
	}
	key, bit := split(f)
	e := s.entry(key)
	if e.subjects&bit != 0 {
		return false
	}
	if e.subjects == 0 {
		e.key = key
		s.used++
	}
	e.subjects |= bit
	return true
}

func (s *factSet) grow() {
	old := s.entries
	s.entries = make([]factEntry, max(64, 2*len(old)))
	for _, e := range old {
		if e.subjects != 0 {
			*s.entry(e.key) = e
		}
	}
}

// forgetAbove empties s if it has more than limit entries.
func (s *factSet) forgetAbove(limit int) {
	if s.used > limit {
		clear(s.entries)
		s.used = 0
	}
}

// reset empties s, and keeps its memory if that is little.
func (s *factSet) reset() {
	const worthKeeping = 512
	if len(s.entries) > worthKeeping {
		*s = factSet{}
	}
	s.forgetAbove(0)
}

// bytes returns the memory that s takes.
func (s *factSet) bytes() int { return len(s.entries) * factBytes }
