package rdfio

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/rdfstore/rdfstore/rdf"
)

const (
	// The table is aligned a page at a time, so that it streams.
	pageRows  = 1000
	pageBytes = 1 << 20

	// maxColumnWidth keeps one long value from pushing a whole column off the
	// screen. A wider cell is written in full, and shifts only its own row.
	maxColumnWidth = 100
)

type tableEncoder struct {
	vars    []string
	speller speller
	widths  []int // only grow from page to page
	text    []byte
	cells   []tableCell // of the page, row by row
	pending int         // rows in the page
	total   int64
}

type tableCell struct{ end, width int }

func newTableEncoder(vars []string, prefixes map[string]string) (*tableEncoder, error) {
	e := &tableEncoder{vars: vars, widths: make([]int, len(vars))}
	for i, name := range vars {
		e.widths[i] = uniseg.StringWidth(name)
	}
	return e, e.speller.setPrefixes(prefixes)
}

func (*tableEncoder) head(dst []byte) []byte { return dst }

func (e *tableEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	for i, t := range row {
		start := len(e.text)
		e.text = e.speller.short(e.text, t)
		width := e.measure(start)
		e.cells = append(e.cells, tableCell{end: len(e.text), width: width})
		e.widths[i] = max(e.widths[i], min(width, maxColumnWidth))
	}
	if e.pending++; e.pending == pageRows || len(e.text) >= pageBytes {
		dst = e.appendPage(dst)
	}
	return dst, nil
}

// measure returns how many terminal columns the text from start takes. It first
// escapes the characters that would reorder or break the line.
func (e *tableEncoder) measure(start int) int {
	if cell := e.text[start:]; utf8.RuneCount(cell) == len(cell) {
		return len(cell)
	}
	cell := string(e.text[start:])
	e.text = e.text[:start]
	for _, r := range cell {
		if unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			e.text = appendRuneEscape(e.text, r)
		} else {
			e.text = utf8.AppendRune(e.text, r)
		}
	}
	return uniseg.StringWidth(string(e.text[start:]))
}

func (e *tableEncoder) appendPage(dst []byte) []byte {
	if e.total == 0 && len(e.vars) > 0 {
		dst = e.appendHeader(dst)
	}
	start := 0
	for i, cell := range e.cells {
		dst = e.endCell(append(dst, e.text[start:cell.end]...), i%len(e.vars), cell.width)
		start = cell.end
	}
	e.total += int64(e.pending)
	e.text, e.cells, e.pending = e.text[:0], e.cells[:0], 0
	return dst
}

func (e *tableEncoder) appendHeader(dst []byte) []byte {
	rules := make([]string, len(e.vars))
	for i, name := range e.vars {
		dst = e.endCell(append(dst, name...), i, uniseg.StringWidth(name))
		rules[i] = strings.Repeat("-", e.widths[i])
	}
	return append(dst, strings.Join(rules, "-+-")+"\n"...)
}

func (e *tableEncoder) endCell(dst []byte, column, width int) []byte {
	if column == len(e.vars)-1 {
		if width == 0 && column > 0 {
			dst = dst[:len(dst)-1] // no space at the end of the line
		}
		return append(dst, '\n')
	}
	for range e.widths[column] - width {
		dst = append(dst, ' ')
	}
	return append(dst, " | "...)
}

func (e *tableEncoder) tail(dst []byte, complete bool) []byte {
	dst = e.appendPage(dst)
	switch {
	case !complete:
		return dst
	case e.total == 1:
		return append(dst, "(1 row)\n"...)
	}
	return fmt.Appendf(dst, "(%d rows)\n", e.total)
}
