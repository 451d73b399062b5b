package ids

import "strconv"

// The payload of a Decimal is its scale above its biased mantissa.
const (
	mantissaBits = 55
	mantissaBias = 1 << (mantissaBits - 1)
	maxScale     = 18
)

// FromDecimal returns the ID of the xsd:decimal mantissa / 10^scale, written
// with exactly scale digits after the point (and no point if scale is 0), if it
// fits. So 1.5 and 1.50 have different IDs, as they are different terms.
func FromDecimal(mantissa int64, scale int) (ID, bool) {
	if mantissa < -mantissaBias || mantissa >= mantissaBias || scale < 0 || scale > maxScale {
		return None, false
	}
	return Make(Decimal, uint64(scale)<<mantissaBits|uint64(mantissa+mantissaBias)), true
}

// Decimal returns the value, mantissa / 10^scale, of an ID whose tag is
// Decimal. The scale is at most 18.
func (id ID) Decimal() (mantissa int64, scale int) {
	return int64(id&(1<<mantissaBits-1)) - mantissaBias, int(id.Payload() >> mantissaBits)
}

func (id ID) appendDecimal(dst []byte) []byte {
	mantissa, scale := id.Decimal()
	if mantissa < 0 {
		dst, mantissa = append(dst, '-'), -mantissa
	}
	var buf [20]byte
	digits := strconv.AppendInt(buf[:0], mantissa, 10)
	if scale == 0 {
		return append(dst, digits...)
	}
	whole := len(digits) - scale
	if whole > 0 {
		return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
	}
	dst = append(dst, "0."...)
	for range -whole {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// parseNumber accepts what appendDecimal writes: no plus sign, no needless
// leading zero, no negative zero, and digits on both sides of a point.
func parseNumber(text []byte) (mantissa int64, scale int, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	if len(text) == 0 || len(text) > 1 && text[0] == '0' && text[1] != '.' {
		return 0, 0, false
	}
	for i, c := range text {
		switch {
		case c-'0' <= 9 && mantissa <= integerBias/10:
			mantissa = mantissa*10 + int64(c-'0')
		case c == '.' && scale == 0 && i > 0 && i < len(text)-1:
			scale = len(text) - 1 - i
		default:
			return 0, 0, false
		}
	}
	if negative {
		return -mantissa, scale, mantissa != 0
	}
	return mantissa, scale, true
}
