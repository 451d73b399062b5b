package lex

import "unicode/utf8"

// runeIn returns the length of the character at s[i] if it is in the class,
// and otherwise 0. Bytes that are not UTF-8 are in no class.
func runeIn[T Text](s T, i int, class func(rune) bool) int {
	if i >= len(s) {
		return 0
	}
	r, n := rune(s[i]), 1
	if r >= utf8.RuneSelf {
		if r, n = utf8.DecodeRuneInString(string(s[i:min(i+utf8.UTFMax, len(s))])); n == 1 {
			return 0
		}
	}
	if !class(r) {
		return 0
	}
	return n
}

// nameEnd returns the end of the name characters and inner dots from s[i].
func nameEnd[T Text](s T, i int) int {
	end := i
	for i < len(s) {
		switch c := s[i]; {
		case asciiName[c]:
			i++
		case c == '.':
			i++
			continue
		case c < utf8.RuneSelf:
			return end
		default:
			n := runeIn(s, i, IsNameChar)
			if n == 0 {
				return end
			}
			i += n
		}
		end = i
	}
	return end
}

// PrefixLen returns the length of the PN_PREFIX that s starts with, or 0.
func PrefixLen[T Text](s T) int {
	if len(s) > 0 && IsLetter(s[0]) || runeIn(s, 0, IsNameBase) > 0 {
		return nameEnd(s, 0)
	}
	return 0
}

// LabelLen returns the length of the blank node label, without its "_:", that
// s starts with, or 0.
func LabelLen[T Text](s T) int {
	if len(s) > 0 && IsDigit(s[0]) || runeIn(s, 0, IsNameStart) > 0 {
		return nameEnd(s, 0)
	}
	return 0
}

// LocalLen returns the length of the PN_LOCAL that s starts with, or 0, and
// whether it holds a backslash.
func LocalLen[T Text](s T) (end int, escaped bool) {
	if len(s) == 0 || s[0] == '-' || s[0] == '.' || s[0] >= utf8.RuneSelf && runeIn(s, 0, IsNameStart) == 0 {
		return 0, false
	}
	for i := 0; i < len(s); {
		switch c := s[i]; {
		case asciiName[c] || c == ':':
			for i++; i < len(s) && asciiName[s[i]]; {
				i++
			}
		case c == '.':
			i++
			continue
		case c == '%' && i+2 < len(s) && IsHex(s[i+1]) && IsHex(s[i+2]):
			i += 3
		case c == '\\' && i+1 < len(s) && IsLocalEscape(s[i+1]):
			i, escaped = i+2, true
		case c < utf8.RuneSelf:
			return end, escaped
		default:
			n := runeIn(s, i, IsNameChar)
			if n == 0 {
				return end, escaped
			}
			i += n
		}
		end = i
	}
	return end, escaped
}

// LangTagLen returns the length of the language tag, without its "@", that s
// starts with, or 0.
func LangTagLen[T Text](s T) int {
	end := 0
	for end < len(s) && IsLetter(s[end]) {
		end++
	}
	for end > 0 && end < len(s) && s[end] == '-' {
		i := end + 1
		for i < len(s) && (IsLetter(s[i]) || IsDigit(s[i])) {
			i++
		}
		if i == end+1 {
			break
		}
		end = i
	}
	return end
}

// IsLangTag reports whether all of s is a language tag.
func IsLangTag(s string) bool { return s != "" && LangTagLen(s) == len(s) }

// NumberKind is the datatype that a number's spelling gives it.
type NumberKind uint8

// The kinds of number.
const (
	Integer NumberKind = iota
	Decimal
	Double
)

// NumberLen returns the length and kind of the number, with or without a sign,
// that s starts with. The length is 0 if there is none.
func NumberLen[T Text](s T) (int, NumberKind) {
	start := signEnd(s, 0)
	whole := digitsEnd(s, start)
	end, kind, mantissa := whole, Integer, whole
	if whole < len(s) && s[whole] == '.' {
		if mantissa = digitsEnd(s, whole+1); mantissa > whole+1 {
			end, kind = mantissa, Decimal
		}
	}
	if end == start {
		return 0, Integer
	}
	if mantissa < len(s) && s[mantissa]|0x20 == 'e' {
		digits := signEnd(s, mantissa+1)
		if exponent := digitsEnd(s, digits); exponent > digits {
			return exponent, Double
		}
	}
	return end, kind
}

func signEnd[T Text](s T, i int) int {
	if i < len(s) && (s[i] == '+' || s[i] == '-') {
		return i + 1
	}
	return i
}

func digitsEnd[T Text](s T, i int) int {
	for i < len(s) && IsDigit(s[i]) {
		i++
	}
	return i
}
