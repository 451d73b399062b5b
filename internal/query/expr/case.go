package expr

import (
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// caseMapping is UCASE or LCASE, by Unicode's full rules, in which ß becomes SS.
// It tries ASCII first, then one character for another, and only then those rules.
type caseMapping struct {
	ascii  func(dst []byte, text string) (_ []byte, ascii bool)
	simple func(rune) rune
	full   func(language.Tag, ...cases.Option) cases.Caser
	// special holds the characters whose full mapping is not the simple one.
	special *unicode.RangeTable
	// table is simple up to the end of the Greek blocks, with 0 for what is special.
	table func() *[0x2000]uint16
}

var (
	lower = newCaseMapping(lex.AppendLowerASCII, unicode.ToLower, cases.Lower, 0x130, 0x130, 0x3a3, 0x3a3)
	upper = newCaseMapping(lex.AppendUpperASCII, unicode.ToUpper, cases.Upper,
		0xdf, 0xdf, 0x149, 0x149, 0x1f0, 0x1f0, 0x390, 0x390, 0x3b0, 0x3b0, 0x587, 0x587, 0x1e96, 0x1e9a,
		0x1f50, 0x1f56, 0x1f80, 0x1ffc, 0xfb00, 0xfb17)
)

// newCaseMapping takes the special characters as pairs of a first and a last.
func newCaseMapping(
	ascii func([]byte, string) ([]byte, bool), simple func(rune) rune, full func(language.Tag, ...cases.Option) cases.Caser, special ...uint16,
) *caseMapping {
	m := &caseMapping{ascii: ascii, simple: simple, full: full, special: new(unicode.RangeTable)}
	for i := 0; i < len(special); i += 2 {
		m.special.R16 = append(m.special.R16, unicode.Range16{Lo: special[i], Hi: special[i+1], Stride: 1})
	}
	m.table = sync.OnceValue(func() *[0x2000]uint16 {
		table := new([0x2000]uint16)
		for r := range rune(len(table)) {
			if !unicode.Is(m.special, r) {
				table[r] = uint16(simple(r))
			}
		}
		return table
	})
	return m
}

func (m *caseMapping) apply(ev *Evaluator, n *node) (text, tag string, ok bool) {
	if text, tag, ok = ev.textOf(n.args[0]); !ok {
		return "", "", false
	}
	return ev.built(n, m.mapped(ev.buffer(n), text), tag)
}

// mapped returns the result in buf's memory.
func (m *caseMapping) mapped(buf []byte, text string) []byte {
	buf, ascii := m.ascii(buf[:0], text)
	if ascii {
		return buf
	}
	buf, table := buf[:0], m.table()
	for _, r := range text {
		switch {
		case int(r) < len(table) && table[r] != 0:
			buf = utf8.AppendRune(buf, rune(table[r]))
		case unicode.Is(m.special, r):
			return append(buf[:0], m.full(language.Und).String(text)...)
		default:
			buf = utf8.AppendRune(buf, m.simple(r))
		}
	}
	return buf
}
