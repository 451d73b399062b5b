package lex

import (
	"strings"
	"unicode/utf8"
)

// Text is a string in either of its forms.
type Text interface{ ~string | ~[]byte }

// UnicodeEscape decodes the \uXXXX or \UXXXXXXXX that s starts with. Its
// length n is 0 if there is none, or if it names a surrogate or no character.
func UnicodeEscape[T Text](s T) (r rune, n int) {
	switch {
	case len(s) >= 6 && s[0] == '\\' && s[1] == 'u':
		n = 6
	case len(s) >= 10 && s[0] == '\\' && s[1] == 'U':
		n = 10
	default:
		return 0, 0
	}
	for i := 2; i < n; i++ {
		if !IsHex(s[i]) {
			return 0, 0
		}
		r = r<<4 | rune(s[i]&0xF+s[i]>>6*9)
	}
	if !utf8.ValidRune(r) {
		return 0, 0
	}
	return r, n
}

// StringEscape decodes the escape that s starts with, of any kind that a
// string allows. Its length n is 0 if there is no such escape.
func StringEscape[T Text](s T) (r rune, n int) {
	if len(s) >= 2 && s[0] == '\\' {
		if i := strings.IndexByte(`tbnrf"'\`, s[1]); i >= 0 {
			return rune("\t\b\n\r\f\"'\\"[i]), 2
		}
	}
	return UnicodeEscape(s)
}

// IsLocalEscape reports whether a local name may hold c after a backslash.
func IsLocalEscape(c byte) bool { return strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, c) >= 0 }

// AppendLocal appends a local name, as measured by LocalLen, without its
// backslashes.
func AppendLocal[T Text](dst []byte, local T) []byte {
	for i := 0; i < len(local); i++ {
		if local[i] != '\\' {
			dst = append(dst, local[i])
		}
	}
	return dst
}
