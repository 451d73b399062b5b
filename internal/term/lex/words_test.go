package lex

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestWordsAgreeWithCharacters(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		runes := make([]rune, r.IntN(30))
		for i := range runes {
			runes[i] = r.Int32N([]int32{128, 128, 128, 128, 128, 0x800, 0x20000}[r.IntN(7)])
		}
		text := string(runes)
		want := func(change func(rune) rune) string {
			return "Aa" + strings.Map(func(c rune) rune {
				if c < utf8.RuneSelf {
					return change(c)
				}
				return c
			}, text)
		}
		lower, ascii := AppendLowerASCII([]byte("Aa"), text)
		upper, _ := AppendUpperASCII([]byte("Aa"), text)
		if string(lower) != want(unicode.ToLower) || string(upper) != want(unicode.ToUpper) ||
			ascii != (len(text) == len(runes)) || CountChars(text) != len(runes) {
			t.Fatalf("%q: got %q, %q, %v and %d", text, lower, upper, ascii, CountChars(text))
		}
	}
}
