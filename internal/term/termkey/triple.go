package termkey

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/rdf"
)

// AppendTriple appends the key of the triple term whose parts have the given keys.
// They may be slices of dst itself.
func AppendTriple[K string | []byte](dst []byte, s, p, o K) []byte {
	dst = append(dst, Triple)
	dst = append(binary.AppendUvarint(dst, uint64(len(s))), s...)
	dst = append(binary.AppendUvarint(dst, uint64(len(p))), p...)
	return append(dst, o...)
}

// SplitTriple returns the keys of the parts of a triple term, as slices of its key.
func SplitTriple[K string | []byte](key K) (s, p, o K) {
	s, rest := cutPart(key[1:])
	p, o = cutPart(rest)
	return s, p, o
}

// cutPart takes a length, and that many bytes, from the start of text.
func cutPart[K string | []byte](text K) (part, rest K) {
	n := 0
	for i := 0; ; i++ {
		n |= int(text[i]&0x7f) << (7 * i)
		if text[i] < 0x80 {
			return text[i+1 : i+1+n], text[i+1+n:]
		}
	}
}

// TermIn is Term with the blank nodes, at any depth, in the given scope.
func TermIn(key string, scope rdf.Scope) rdf.Term {
	switch {
	case key == "":
	case key[0] == Blank:
		return scope.Blank(key[1:])
	case key[0] == Triple:
		s, p, o := SplitTriple(key)
		return rdf.TripleTerm(TermIn(s, scope), TermIn(p, scope), TermIn(o, scope))
	}
	return Term(key)
}

// tripleKey takes no buffer, as the recursion would move every caller's to the heap.
func tripleKey(t rdf.Term) string {
	parts, _ := t.Triple()
	return string(AppendTriple(nil, Append(nil, parts[0]), Append(nil, parts[1]), Append(nil, parts[2])))
}
