package rdfio

import (
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

const xmlStart = `<?xml version="1.0" encoding="UTF-8"?>
<sparql xmlns="http://www.w3.org/2005/sparql-results#">
`

type xmlEncoder struct {
	vars   []string
	labels labeller
	err    error // about the first character that XML cannot hold
}

func (e *xmlEncoder) head(dst []byte) []byte {
	dst = append(dst, xmlStart+"<head>"...)
	for _, name := range e.vars {
		dst = append(append(append(dst, `<variable name="`...), name...), `"/>`...)
	}
	return append(dst, "</head>\n<results>\n"...)
}

func (e *xmlEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	dst = append(dst, "<result>"...)
	for i := range row {
		if row[i].IsZero() {
			continue
		}
		dst = e.appendTerm(append(append(dst, `<binding name="`...), e.vars[i]...), row[i])
		if e.err != nil {
			return nil, fmt.Errorf("%w for XML: the value of ?%s, %.80s, %w: choose JSON or TSV", rdf.ErrInvalid, e.vars[i], row[i], e.err)
		}
	}
	return append(dst, "</result>\n"...), nil
}

func (e *xmlEncoder) appendTerm(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		return append(e.appendText(append(dst, `"><uri>`...), t.Value()), "</uri></binding>"...)
	case rdf.KindBlank:
		return append(e.labels.append(append(dst, `"><bnode>`...), t), "</bnode></binding>"...)
	}
	dst = append(dst, `"><literal`...)
	if tag := t.Language(); tag != "" {
		dst = append(e.appendText(append(dst, ` xml:lang="`...), tag), '"')
	} else if datatype := t.Datatype(); datatype != vocab.XSDString {
		dst = append(e.appendText(append(dst, ` datatype="`...), datatype), '"')
	}
	return append(e.appendText(append(dst, '>'), t.Value()), "</literal></binding>"...)
}

// appendText appends s as content or as the value of an attribute.
func (e *xmlEncoder) appendText(dst []byte, s string) []byte {
	dst, plain := xmlMarkup.appendPlain(dst, s)
	if plain == len(s) {
		return dst
	}
	dst = dst[:len(dst)-len(s)+plain]
	for _, r := range s[plain:] {
		switch {
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r == '"':
			dst = append(dst, "&quot;"...)
		case r < ' ' && r != '\t' && r != '\n' && r != '\r', r == 0xFFFE, r == 0xFFFF:
			e.err = fmt.Errorf("has %U, which XML cannot hold", r)
			return dst
		case unicode.IsControl(r):
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

func (*xmlEncoder) tail(dst []byte, complete bool) []byte {
	if !complete {
		return dst
	}
	return append(dst, "</results>\n</sparql>\n"...)
}
