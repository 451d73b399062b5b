package sparql

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// failure unwinds the parser at its first error. It never leaves the package.
type failure struct{ err error }

const maxQuoted = 40 // bytes of offending text

// place is an offset in the text with its line and column, all from 0.
type place struct{ offset, line, column int }

// locate returns the place of a token's offset, counting on from the last one.
func (l *lexer) locate(offset int) place {
	at := l.located
	if offset < at.offset {
		at = place{}
	}
	between := l.src[at.offset:offset]
	at.line += strings.Count(between, "\n") + strings.Count(between, "\r") - strings.Count(between, "\r\n")
	if i := strings.LastIndexAny(between, "\r\n"); i >= 0 {
		at.column, between = 0, between[i+1:]
	}
	at.offset, at.column = offset, at.column+utf8.RuneCountInString(between)
	l.located = at
	return at
}

// failAt stops with a syntax error about the text of t.
func (l *lexer) failAt(t token, format string, args ...any) {
	at := l.locate(t.pos)
	text := t.text
	if len(text) > maxQuoted {
		text = strings.ToValidUTF8(text[:maxQuoted], "") + "…"
	}
	err := &errs.SyntaxError{
		File:    l.file,
		Line:    1 + at.line,
		Column:  1 + at.column,
		Text:    strings.Clone(text),
		Message: fmt.Sprintf(format, args...),
	}
	errs.SetContext(err, l.src[:t.pos], l.src[t.pos:])
	panic(failure{err})
}

// failFrom stops with a syntax error about the word that starts at pos.
func (l *lexer) failFrom(pos int, format string, args ...any) {
	text := l.src[pos:]
	if end := strings.IndexAny(text, " \t\r\n"); end > 0 {
		text = text[:end]
	}
	l.failAt(token{pos: pos, text: text}, format, args...)
}

// expected stops because the current token is not what the grammar needs.
func (l *lexer) expected(what string) {
	l.blameCut()
	switch {
	case l.tok.kind == endToken:
		l.failAt(l.tok, "expected %s, but the text ends", what)
	case l.tok.kind == iriToken && strings.Contains(l.tok.text, "&&"):
		l.failAt(l.tok, "expected %s; this reads as an IRI, so put a space after the <", what)
	case l.tok.symbol == "<":
		l.failFrom(l.tok.pos, "expected %s; an IRI must end with > and cannot hold a space or any of <\"{}|^`\\", what)
	}
	l.failAt(l.tok, "expected %s", what)
}

// limit stops if n is past most.
func limit(n, most int, name, unit string) {
	if n > most {
		panic(failure{&errs.LimitError{Limit: name, Max: int64(most), Unit: unit}})
	}
}
