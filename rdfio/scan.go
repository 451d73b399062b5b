package rdfio

import (
	"encoding/binary"
	"math/bits"
)

// ones times a byte repeats it across a word.
const ones = 0x0101010101010101

// markup describes the printable ASCII that a format treats specially: the bytes
// that equal a or b once the bits of ignoreA or ignoreB are set in them.
type markup struct{ a, ignoreA, b, ignoreB uint64 }

var (
	xmlMarkup = markup{'&' * ones, ('&' ^ '"') * ones, '>' * ones, ('>' ^ '<') * ones}
	csvMarkup = markup{a: '"' * ones, b: ',' * ones}
)

// index returns the position of the first byte of text that is markup or is not
// printable ASCII, or len(text). It tests eight bytes at a time.
func (m *markup) index(text []byte) int {
	if len(text) < 8 {
		for i, c := range text {
			if m.flags(uint64(c))&0x80 != 0 {
				return i
			}
		}
		return len(text)
	}
	for i := 0; ; i += 8 {
		i = min(i, len(text)-8)
		if f := m.flags(binary.LittleEndian.Uint64(text[i:])); f != 0 || i == len(text)-8 {
			return i + bits.TrailingZeros64(f)/8
		}
	}
}

// flags sets the top bit of the first special byte of w, and of none before it.
func (m *markup) flags(w uint64) uint64 {
	unprintable := w | (w + ones) | (w - ' '*ones)
	return (unprintable | (((w | m.ignoreA) ^ m.a) - ones) | (((w | m.ignoreB) ^ m.b) - ones)) & (0x80 * ones)
}

// appendPlain appends s, and returns how many of its first bytes are plain.
// Most text is plain throughout, and is then already in place.
func (m *markup) appendPlain(dst []byte, s string) ([]byte, int) {
	dst = append(dst, s...)
	return dst, m.index(dst[len(dst)-len(s):])
}
