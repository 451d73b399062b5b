package turtle

import (
	"encoding/binary"
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// The scanners below test eight bytes at a time. Subtracting k from every byte
// of a word sets the high bit of those below k. A borrow can mark a later byte
// wrongly, but only after a true mark, so the lowest mark is always right.
const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// plainIRIEnd returns the index of the first byte from buf[i] that is not an
// ASCII character allowed in IRIs, or that is '!'; or len(buf).
func plainIRIEnd(buf []byte, i int) int {
	for ; i+8 <= len(buf); i += 8 {
		w := binary.LittleEndian.Uint64(buf[i:])
		paired := w | 2*ones // '<' becomes '>', and '\\' becomes '^'
		marks := w | (w - '#'*ones) | ((paired ^ '>'*ones) - ones) | ((paired ^ '^'*ones) - ones) |
			((w ^ '`'*ones) - ones) | ((w + (0x80-'{')*ones) ^ (w + (0x80-'~')*ones))
		if marks &= highs; marks != 0 {
			return i + bits.TrailingZeros64(marks)>>3
		}
	}
	for i < len(buf) && buf[i] < 0x80 && buf[i] != '!' && iri.Allows(rune(buf[i])) {
		i++
	}
	return i
}

// plainStringEnd returns the index of the first quote, backslash or character
// up to CR from buf[i], or len(buf), and whether all before it is ASCII.
func plainStringEnd(buf []byte, i int, quote byte) (end int, ascii bool) {
	var seen uint64
	quotes := uint64(quote) * ones
	for ; i+8 <= len(buf); i += 8 {
		w := binary.LittleEndian.Uint64(buf[i:])
		marks := ((w - ('\r'+1)*ones) | ((w ^ quotes) - ones) | ((w ^ '\\'*ones) - ones)) &^ w & highs
		if marks != 0 {
			seen |= w & (marks ^ (marks - 1))
			return i + bits.TrailingZeros64(marks)>>3, seen&highs == 0
		}
		seen |= w
	}
	for ; i < len(buf) && buf[i] > '\r' && buf[i] != quote && buf[i] != '\\'; i++ {
		seen |= uint64(buf[i])
	}
	return i, seen&highs == 0
}

func isEOL(c byte) bool { return c == '\n' || c == '\r' }

// lineEnd returns the index of the first line end from buf[i], or len(buf).
func lineEnd(buf []byte, i int) int {
	for {
		if i, _ = plainStringEnd(buf, i, '\\'); i == len(buf) || isEOL(buf[i]) {
			return i
		}
		i++
	}
}

// lineStart returns the index that follows the last line end in buf, or 0.
func lineStart(buf []byte) int {
	i := len(buf)
	for i > 0 && !isEOL(buf[i-1]) {
		i--
	}
	return i
}
