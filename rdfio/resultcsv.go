package rdfio

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

type csvEncoder struct {
	vars                  []string
	speller               speller
	spreadsheet, terminal bool
}

func (e *csvEncoder) head(dst []byte) []byte {
	for i, name := range e.vars {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(dst, name...)
	}
	return append(dst, "\r\n"...)
}

func (e *csvEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	start := len(dst)
	for i := range row {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = e.appendCell(dst, row[i])
	}
	// Many readers skip an empty line, and would lose the row.
	if len(dst) == start && len(row) == 1 {
		dst = append(dst, `""`...)
	}
	return append(dst, "\r\n"...), nil
}

func (e *csvEncoder) appendCell(dst []byte, t rdf.Term) []byte {
	if t.Kind() == rdf.KindBlank {
		return e.speller.full(dst, t)
	}
	text := t.Value()
	if t.Kind() == rdf.KindTriple {
		text = string(e.appendPart(nil, t))
	}
	// Some spreadsheets split at semicolons or tabs, and so find a formula
	// in the middle of a cell that is not quoted.
	if e.spreadsheet && (isFormula(t) || strings.ContainsAny(text, ";\t")) {
		dst = append(dst, '"')
		if isFormula(t) {
			dst = append(dst, '\'')
		}
		return append(e.appendText(dst, text), '"')
	}
	filled, plain := csvMarkup.appendPlain(dst, text)
	if plain == len(text) {
		return filled
	}
	dst = filled[:len(dst)]
	if strings.ContainsAny(text[plain:], "\",\r\n") {
		return append(e.appendText(append(dst, '"'), text), '"')
	}
	return e.appendText(dst, text)
}

// appendPart appends a triple term or a part of one, before the cell is quoted.
func (e *csvEncoder) appendPart(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindTriple:
		return appendTripleTerm(dst, t, e.appendPart)
	case rdf.KindBlank:
		return e.speller.full(dst, t)
	case rdf.KindLiteral:
		return append(dst, `"`+strings.ReplaceAll(t.Value(), `"`, `""`)+`"`...)
	}
	return append(dst, t.Value()...)
}

func (e *csvEncoder) appendText(dst []byte, text string) []byte {
	for _, r := range text {
		switch {
		case r == '"':
			dst = append(dst, `""`...)
		case e.terminal && unicode.IsControl(r):
			dst = appendRuneEscape(dst, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// isFormula reports whether a spreadsheet might evaluate the value of t.
func isFormula(t rdf.Term) bool {
	text := strings.TrimLeftFunc(t.Value(), unicode.IsSpace)
	if text == "" || !strings.Contains("=+-@", text[:1]) {
		return false
	}
	return t.Datatype() == vocab.XSDString || t.Language() != "" || numberType(text) == ""
}

func (*csvEncoder) tail(dst []byte, _ bool) []byte { return dst }

// appendRuneEscape appends r, which is at most U+FFFF, as \uXXXX.
func appendRuneEscape(dst []byte, r rune) []byte {
	return append(dst, '\\', 'u', hexDigits[r>>12&15], hexDigits[r>>8&15], hexDigits[r>>4&15], hexDigits[r&15])
}
