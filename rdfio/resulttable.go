package rdfio

import (
	"cmp"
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
	// screen when no width is given. A wider cell is written in full, and shifts
	// only its own row.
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

	width   int  // to fit, or 0
	records bool // there are too many columns to fit side by side
	cut     bool // a value did not fit
}

type tableCell struct{ start, end, width int }

func newTableEncoder(vars []string, options ResultOptions) (*tableEncoder, error) {
	e := &tableEncoder{vars: vars, widths: make([]int, len(vars))}
	for i, name := range vars {
		e.widths[i] = uniseg.StringWidth(name)
	}
	if options.Width > 0 {
		e.width = max(options.Width, minTableWidth)
	}
	return e, e.speller.setPrefixes(options.Prefixes)
}

func (*tableEncoder) head(dst []byte) []byte { return dst }

func (e *tableEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	for i, t := range row {
		start := len(e.text)
		e.text = e.speller.short(e.text, t)
		width := e.measure(start)
		e.cells = append(e.cells, tableCell{start: start, end: len(e.text), width: width})
		e.widths[i] = max(e.widths[i], min(width, cmp.Or(e.width, maxColumnWidth)))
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
	if e.total == 0 && e.width > 0 {
		e.records = tableWidth(e.widths, minCutWidth) > e.width
	}
	switch {
	case e.records:
		dst = e.appendRecords(dst)
	case len(e.vars) > 0:
		dst = e.appendColumns(dst)
	}
	e.total += int64(e.pending)
	e.text, e.cells, e.pending = e.text[:0], e.cells[:0], 0
	return dst
}

func (e *tableEncoder) appendColumns(dst []byte) []byte {
	widths, last := e.widths, len(e.vars)-1
	if e.width > 0 {
		widths = fitColumns(widths, e.width)
	}
	if e.total == 0 {
		rules := make([]string, len(e.vars))
		for i, name := range e.vars {
			dst = e.appendCell(dst, []byte(name), uniseg.StringWidth(name), widths[i], i == last)
			rules[i] = strings.Repeat("-", widths[i])
		}
		dst = append(dst, strings.Join(rules, "-+-")+"\n"...)
	}
	for i, cell := range e.cells {
		column := i % len(e.vars)
		dst = e.appendCell(dst, e.text[cell.start:cell.end], cell.width, widths[column], column == last)
	}
	return dst
}

// appendRecords gives each value a line, after the name of its column.
func (e *tableEncoder) appendRecords(dst []byte) []byte {
	names := 0
	for _, name := range e.vars {
		names = max(names, min(uniseg.StringWidth(name), (e.width-cellGap)/2))
	}
	for i, cell := range e.cells {
		name := e.vars[i%len(e.vars)]
		if i%len(e.vars) == 0 {
			dst = fmt.Appendf(dst, "-- row %d --\n", e.total+int64(i/len(e.vars))+1)
		}
		dst = e.appendCell(dst, []byte(name), uniseg.StringWidth(name), names, false)
		dst = e.appendCell(dst, e.text[cell.start:cell.end], cell.width, e.width-names-cellGap, true)
	}
	return dst
}

// appendCell appends a text of the given width in a column that has room.
func (e *tableEncoder) appendCell(dst, text []byte, width, room int, endsLine bool) []byte {
	if e.width > 0 && width > room {
		var short string
		short, width = elide(string(text), width, room)
		dst, e.cut = append(dst, short...), true
	} else {
		dst = append(dst, text...)
	}
	if endsLine {
		if width == 0 && len(e.vars) > 1 {
			dst = dst[:len(dst)-1] // no space at the end of the line
		}
		return append(dst, '\n')
	}
	for range room - width {
		dst = append(dst, ' ')
	}
	return append(dst, " | "...)
}

func (e *tableEncoder) tail(dst []byte, complete bool) []byte {
	if dst = e.appendPage(dst); !complete {
		return dst
	}
	if dst = fmt.Appendf(dst, "(%d row", e.total); e.total != 1 {
		dst = append(dst, 's')
	}
	if e.cut {
		dst = append(dst, ", cut to fit"...)
	}
	return append(dst, ")\n"...)
}
