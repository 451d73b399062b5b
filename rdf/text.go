package rdf

import (
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"
)

// String returns t as N-Triples writes it, a variable as ?name and the zero
// Term as "". Control characters are escaped, so it is safe to print. A blank
// node's scope does not show.
func (t Term) String() string {
	var buf [128]byte
	return string(t.Append(buf[:0]))
}

// MarshalText returns t.String(), so that JSON and logs show a Term.
// [Term.UnmarshalText] reads it back.
func (t Term) MarshalText() ([]byte, error) { return t.Append(nil), nil }

// Append appends t.String() to dst.
func (t Term) Append(dst []byte) []byte {
	switch Kind(t.bits & kindMask) { // calling Kind would copy t, at a third of this function's cost
	case KindIRI:
		return append(appendName(append(dst, '<'), t.value), '>')
	case KindBlank:
		return appendName(append(dst, "_:"...), t.value)
	case KindVariable:
		return appendName(append(dst, '?'), t.value)
	case KindLiteral:
		dst = append(appendText(append(dst, '"'), t.value), '"')
		if t.bits&taggedBit != 0 {
			dst = appendName(append(dst, '@'), t.extra)
			if t.bits&directionMask != 0 {
				dst = append(append(dst, "--"...), t.Direction().String()...)
			}
			return dst
		}
		if t.extra != "" {
			return append(appendName(append(dst, "^^<"...), t.extra), '>')
		}
	case KindTriple:
		parts, _ := t.Triple()
		dst = append(dst, "<<( "...)
		for _, part := range parts {
			dst = append(part.Append(dst), ' ')
		}
		return append(dst, ")>>"...)
	}
	return dst
}

// String returns t as a line of N-Triples, without the line end.
func (t Triple) String() string { return t.In(Term{}).String() }

// String returns q as a line of N-Quads, without the line end.
func (q Quad) String() string {
	var line []byte
	for _, t := range q.Triple() {
		line = append(t.Append(line), ' ')
	}
	if !q.Graph.IsZero() {
		line = append(q.Graph.Append(line), ' ')
	}
	return string(append(line, '.'))
}

// appendText appends a lexical form with the escapes of a quoted string.
func appendText(dst []byte, s string) []byte {
	for {
		n := plainPrefix(s, ' '*eachByte, '"'*eachByte, 0)
		dst = append(dst, s[:n]...)
		if n == len(s) {
			return dst
		}
		if i := strings.IndexByte("\"\\\n\r\t\b\f", s[n]); i >= 0 {
			dst, s = append(dst, '\\', `"\nrtbf`[i]), s[n+1:]
		} else {
			dst, s = appendSpecial(dst, s[n:])
		}
	}
}

// appendName appends an IRI, a label or a tag. What would end it early or
// break its line becomes a numeric escape.
func appendName(dst []byte, s string) []byte {
	for {
		n := plainPrefix(s, '!'*eachByte, '>'*eachByte, ('<'^'>')*eachByte)
		dst = append(dst, s[:n]...)
		if n == len(s) {
			return dst
		}
		dst, s = appendSpecial(dst, s[n:])
	}
}

// appendSpecial appends the run of printable non-ASCII characters that starts
// s, or else its first character as a numeric escape, and returns the rest.
func appendSpecial(dst []byte, s string) ([]byte, string) {
	for n := 0; n < len(s); {
		r, size := utf8.DecodeRuneInString(s[n:])
		if size > 1 && !unicode.IsControl(r) && r != 0xFFFE && r != 0xFFFF {
			n += size
			continue
		}
		if n > 0 {
			return append(dst, s[:n]...), s[n:]
		}
		const hex = "0123456789ABCDEF"
		return append(dst, '\\', 'u', hex[r>>12&15], hex[r>>8&15], hex[r>>4&15], hex[r&15]), s[size:]
	}
	return append(dst, s...), ""
}

// eachByte times a byte repeats it across a word.
const eachByte = 0x0101010101010101

// plainPrefix returns how many bytes at the start of s need no escape. It stops
// at a backslash, at anything outside printable ASCII or below least, and at
// a byte that equals delimiter once the bits of ignore are set in it.
func plainPrefix(s string, least, delimiter, ignore uint64) int {
	// Only the lowest flagged byte is reliable, as borrows travel upwards.
	flags := func(w uint64) uint64 {
		return (w | (w + eachByte) | (w - least) | (((w | ignore) ^ delimiter) - eachByte) |
			((w ^ '\\'*eachByte) - eachByte)) & (0x80 * eachByte)
	}
	if len(s) < 8 {
		for i := range len(s) {
			if flags(uint64(s[i]))&0x80 != 0 {
				return i
			}
		}
		return len(s)
	}
	last := len(s) - 8
	for i := 0; i < last; i += 8 {
		if f := flags(word(s[i:])); f != 0 {
			return i + bits.TrailingZeros64(f)/8
		}
	}
	return last + bits.TrailingZeros64(flags(word(s[last:])))/8
}

// word returns the first eight bytes of s, which compiles to one load.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}
