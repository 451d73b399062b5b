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

// failAt stops with a syntax error about the text of t.
func (l *lexer) failAt(t token, format string, args ...any) {
	before := l.src[:t.pos]
	text := t.text
	if len(text) > maxQuoted {
		text = strings.ToValidUTF8(text[:maxQuoted], "") + "…"
	}
	panic(failure{&errs.SyntaxError{
		File:    l.file,
		Line:    1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n"),
		Column:  1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]),
		Text:    strings.Clone(text),
		Message: fmt.Sprintf(format, args...),
	}})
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
	switch {
	case l.tok.kind == endToken:
		l.failAt(l.tok, "expected %s, but the text ends", what)
	case strings.HasPrefix(l.src[l.tok.pos:], "<<"):
		l.failAt(token{pos: l.tok.pos, text: "<<"}, "expected %s; the triple terms of RDF-star and SPARQL 1.2 are not supported", what)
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
