package dict

import (
	"slices"
	"sort"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// The sequences of a dictionary.
const (
	iris = iota
	literals
	triples
	numSequences
)

func sequenceOfKey(key []byte) int {
	switch key[0] {
	case termkey.IRI:
		return iris
	case partsKey:
		return triples
	}
	return literals
}

func sequenceOfTag(tag ids.Tag) int {
	switch tag {
	case ids.IRI:
		return iris
	case ids.Triple:
		return triples
	}
	return literals
}

func makeID(which int, n uint64) ids.ID {
	return ids.Make([numSequences]ids.Tag{iris: ids.IRI, literals: ids.Literal, triples: ids.Triple}[which], n)
}

// sequence is the terms numbered 1 to count. The number 0 means none.
type sequence struct {
	stored *stored
	tail   []*segment // in order; the first may begin among the stored terms
	count  uint64
}

// segment holds, in memory, the terms numbered from base+1 on. It does not
// change once a View has it.
type segment struct {
	base uint64
	keys keytab.Table
}

// maxMergedSegment bounds the copying that one commit can cause.
const maxMergedSegment = 1 << 20

func (g *segment) end() uint64 { return g.base + uint64(g.keys.Len()) }

func (g *segment) find(hash uint32, key []byte) uint64 {
	if i := g.keys.Find(hash, key); i >= 0 {
		return g.base + uint64(i) + 1
	}
	return 0
}

func (s *sequence) findInTail(hash uint32, key []byte) uint64 {
	for _, seg := range s.tail {
		if n := seg.find(hash, key); n != 0 {
			return n
		}
	}
	return 0
}

// tailKey returns the key of a term in the tail.
func (s *sequence) tailKey(n uint64) []byte {
	seg := s.tail[sort.Search(len(s.tail), func(i int) bool { return s.tail[i].base >= n })-1]
	return seg.keys.Key(int(n - seg.base - 1))
}

// key returns the key of term n, or "" if there is none.
func (s *sequence) key(c *common, n uint64) (string, error) {
	switch {
	case n-1 < s.stored.count:
		return s.stored.key(c, n)
	case n-1 < s.count:
		return asString(s.tailKey(n)), nil
	}
	return "", nil
}

// push adds seg to the tail. Small segments of like size are merged,
// so that a long series of small commits leaves few of them.
func (s *sequence) push(seg *segment) {
	keep, terms, size := len(s.tail), seg.keys.Len(), seg.keys.Size()
	for ; keep > 0; keep-- {
		last := &s.tail[keep-1].keys
		if last.Len() > 2*terms || last.Size()+size > maxMergedSegment {
			break
		}
		terms, size = terms+last.Len(), size+last.Size()
	}
	if keep < len(s.tail) {
		merged := &segment{base: s.tail[keep].base}
		for _, part := range slices.Concat(s.tail[keep:], []*segment{seg}) {
			for i := range part.keys.Len() {
				merged.keys.Add(part.keys.Hash(i), part.keys.Key(i))
			}
		}
		seg = merged
	}
	s.tail, s.count = append(s.tail[:keep:keep], seg), seg.end()
}

// asString shares the memory of b, which must never change again.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// asBytes shares the memory of s, for reading only.
func asBytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
