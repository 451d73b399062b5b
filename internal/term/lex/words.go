package lex

import (
	"encoding/binary"
	"math/bits"
)

// The functions here work on eight bytes at a time.
const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// AppendLowerASCII appends text with A to Z in lower case, and reports whether
// it is all ASCII.
func AppendLowerASCII(dst []byte, text string) (_ []byte, ascii bool) {
	return appendOtherCase(dst, text, 'A')
}

// AppendUpperASCII is AppendLowerASCII for the other direction.
func AppendUpperASCII(dst []byte, text string) (_ []byte, ascii bool) {
	return appendOtherCase(dst, text, 'a')
}

// appendOtherCase changes the case of the alphabet that starts with first.
func appendOtherCase(dst []byte, text string, first uint64) (_ []byte, ascii bool) {
	start := len(dst)
	dst = append(append(dst, text...), 0, 0, 0, 0, 0, 0, 0) // to fill the last word
	var seen uint64
	for rest := dst[start:]; len(rest) >= 8; rest = rest[8:] {
		word := binary.LittleEndian.Uint64(rest)
		seen |= word
		// Adding 128-c to seven bits carries into the eighth if they are at least c.
		low := word &^ highBits
		letters := (low + (128-first)*eachByte) &^ (low + (128-first-26)*eachByte) &^ word & highBits
		binary.LittleEndian.PutUint64(rest, word^letters>>2)
	}
	return dst[:start+len(text)], seen&highBits == 0
}

// CountChars returns the number of characters in valid UTF-8.
func CountChars(text string) int {
	count := len(text)
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64([]byte(text[:8]))
		count -= bits.OnesCount64(word &^ (word << 1) & highBits) // the bytes 10xxxxxx
	}
	for i := range len(text) {
		if text[i]&0xc0 == 0x80 {
			count--
		}
	}
	return count
}
