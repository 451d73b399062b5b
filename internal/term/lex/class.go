// Package lex holds the terminals that Turtle, N-Triples and SPARQL share:
// character classes, escapes, and the extent of names, numbers and tags.
package lex

// IsNameBase reports whether r is in PN_CHARS_BASE.
func IsNameBase(r rune) bool {
	if r < 0x80 {
		return uint32(r|0x20-'a') < 26
	}
	return r >= 0xC0 && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		r >= 0x370 && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		r >= 0x2070 && r <= 0x218F ||
		r >= 0x2C00 && r <= 0x2FEF ||
		r >= 0x3001 && r <= 0xD7FF ||
		r >= 0xF900 && r <= 0xFDCF ||
		r >= 0xFDF0 && r <= 0xFFFD ||
		r >= 0x10000 && r <= 0xEFFFF
}

// IsNameStart reports whether r is in PN_CHARS_U.
func IsNameStart(r rune) bool { return r == '_' || IsNameBase(r) }

// IsNameChar reports whether r is in PN_CHARS.
func IsNameChar(r rune) bool {
	return IsNameStart(r) || r == '-' || r >= '0' && r <= '9' ||
		r == 0xB7 || r >= 0x300 && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsNCNameChar reports whether r can be in an XML name that has no colon.
func IsNCNameChar(r rune) bool { return r == '.' || IsNameChar(r) }

// IsNCName reports whether s is an XML name that has no colon.
func IsNCName(s string) bool {
	for i, r := range s {
		if !IsNameStart(r) && (i == 0 || !IsNCNameChar(r)) {
			return false
		}
	}
	return s != ""
}

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return c-'0' < 10 }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return c|0x20-'a' < 26 }

// IsHex reports whether c is a hexadecimal digit.
func IsHex(c byte) bool { return IsDigit(c) || c|0x20-'a' < 6 }

// IsSpace reports whether c is white space.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// asciiName marks the ASCII members of PN_CHARS.
var asciiName = func() (table [256]bool) {
	for c := range rune(0x80) {
		table[c] = IsNameChar(c)
	}
	return table
}()
