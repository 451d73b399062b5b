package xsd

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
)

// AppendSortKey appends bytes that sort the values of one Space in a total order
// that agrees with Compare wherever that says Less or Greater. No key is a
// prefix of another.
func (v *Value) AppendSortKey(dst []byte) []byte {
	switch {
	case v.Space == Numeric:
		return v.Number.AppendSortKey(dst)
	case v.Space == Boolean:
		return append(dst, boolByte(v.Bool))
	case v.Space.IsMoment():
		dst = binary.BigEndian.AppendUint64(dst, uint64(v.Moment.instant())^1<<63)
		return append(append(dst, v.Moment.Fraction...), 0)
	case v.Space == Duration:
		return v.end(0).AppendSortKey(dst)
	}
	return AppendTextKey(dst, v.Text)
}

// AppendTextKey appends a sort key for text, by code point, that is a prefix of
// no other.
func AppendTextKey(dst []byte, text string) []byte {
	for {
		before, after, found := strings.Cut(text, "\x00")
		if dst = append(dst, before...); !found {
			return append(dst, 0, 0)
		}
		dst, text = append(dst, 0, 1), after
	}
}

// The first byte of a number's key.
const (
	keyNaN = iota
	keyNegativeInfinity
	keyNegative
	keyZero
	keyPositive
	keyInfinity
)

// AppendSortKey appends the number's sign, exponent and digits. A double counts
// as its shortest decimal form, which keeps the order of promotion and, unlike
// promotion, is transitive.
func (x Number) AppendSortKey(dst []byte) []byte {
	sign := x.Sign()
	switch {
	case x.kind >= Float && math.IsNaN(x.float()):
		return append(dst, keyNaN)
	case !x.IsFinite():
		return append(dst, byte(keyZero+sign*(keyInfinity-keyZero)))
	case sign == 0:
		return append(dst, keyZero)
	}
	var buf [32]byte
	var digits []byte
	var exponent int
	if x.kind >= Float {
		digits, exponent = shortest(buf[:0], x.float(), 64)
	} else {
		digits = x.appendDigits(buf[:0])
		exponent = len(digits) - 1 - int(x.scale)
	}
	start := len(dst)
	dst = binary.BigEndian.AppendUint16(append(dst, keyPositive), uint16(exponent+1<<15))
	if dst = appendDigitPairs(dst, bytes.TrimRight(digits, "0")); sign < 0 {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
		dst[start] = keyNegative
	}
	return dst
}

// appendDigitPairs packs two digits to a byte; an even byte is the last.
func appendDigitPairs(dst, digits []byte) []byte {
	for i := 0; i < len(digits); i += 2 {
		pair := (digits[i] - '0') * 10
		if i+1 < len(digits) {
			pair += digits[i+1] - '0'
		}
		dst = append(dst, 2*pair+boolByte(i+2 < len(digits)))
	}
	return dst
}
