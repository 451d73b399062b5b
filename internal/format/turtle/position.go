package turtle

import (
	"bytes"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Position counts lines and characters through a text. A line ends in LF, CR or
// CR LF. The zero Position is the start.
type Position struct {
	lines, columns int
	afterCR        bool

	tail    [errs.MaxContext + 1]byte // the end of the line so far, for an error to show
	tailLen int
}

// Line returns the line number, from 1.
func (p *Position) Line() int { return p.lines + 1 }

// Advance moves p past text.
func (p *Position) Advance(text []byte) {
	if len(text) == 0 {
		return
	}
	if p.afterCR && text[0] == '\n' {
		p.lines--
	}
	p.afterCR = text[len(text)-1] == '\r'
	p.lines += bytes.Count(text, []byte{'\n'})
	for rest, found := text, true; found; {
		if _, rest, found = bytes.Cut(rest, []byte{'\r'}); found && (len(rest) == 0 || rest[0] != '\n') {
			p.lines++
		}
	}
	last := lineStart(text)
	if last > 0 {
		p.columns, p.tailLen = 0, 0
	}
	p.extendTail(text[last:])
	for _, c := range text[last:] {
		if utf8.RuneStart(c) {
			p.columns++
		}
	}
}

func (p *Position) extendTail(text []byte) {
	text = text[max(len(text)-len(p.tail), 0):]
	kept := min(p.tailLen, len(p.tail)-len(text))
	copy(p.tail[:], p.tail[p.tailLen-kept:p.tailLen])
	p.tailLen = kept + copy(p.tail[kept:], text)
}

const maxExcerpt = 60

// Error returns a syntax error at p, where the text goes on with rest.
func (p *Position) Error(rest []byte, message string) *errs.SyntaxError {
	err := &errs.SyntaxError{Line: p.Line(), Column: p.columns + 1, Text: Excerpt(rest), Message: message}
	errs.SetContext(err, string(p.tail[:p.tailLen]), string(rest[:min(len(rest), errs.MaxContext+1)]))
	return err
}

// Excerpt returns as much of the first line of text as an error shows.
func Excerpt(text []byte) string {
	end := min(len(text), maxExcerpt)
	for end < len(text) && end > maxExcerpt-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return string(bytes.TrimRight(text[:lineEnd(text[:end], 0)], " \t"))
}

// ErrorAt returns a syntax error at an index of a whole text.
func ErrorAt(text []byte, i int, message string) *errs.SyntaxError {
	var p Position
	p.Advance(text[:i])
	return p.Error(text[i:], message)
}

// CheckUTF8 returns a syntax error at the first byte of text that is not UTF-8,
// or nil.
func CheckUTF8(text []byte) error {
	if utf8.Valid(text) {
		return nil
	}
	return ErrorAt(text, ValidPrefix(text), NotUTF8)
}
