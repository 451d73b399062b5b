package canon

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Labeller appends the label of a blank node.
type Labeller func(dst []byte, node rdf.Term) []byte

// AppendQuad appends a valid quad as a line of canonical N-Quads.
func AppendQuad(dst []byte, q rdf.Quad, label Labeller) []byte {
	dst = appendTriple(dst, q.Triple(), label)
	if !q.Graph.IsZero() {
		dst = append(appendTerm(dst, q.Graph, label), ' ')
	}
	return append(dst, ".\n"...)
}

func appendTriple(dst []byte, t rdf.Triple, label Labeller) []byte {
	for _, term := range t {
		dst = append(appendTerm(dst, term, label), ' ')
	}
	return dst
}

func appendTerm(dst []byte, t rdf.Term, label Labeller) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		return appendIRI(dst, t.Value())
	case rdf.KindBlank:
		return label(append(dst, "_:"...), t)
	case rdf.KindTriple:
		parts, _ := t.Triple()
		return append(appendTriple(append(dst, "<<( "...), parts, label), ")>>"...)
	}
	dst = appendString(dst, t.Value())
	switch {
	case t.Direction() != rdf.NoDirection:
		return append(dst, "@"+t.Language()+"--"+t.Direction().String()...)
	case t.Language() != "":
		return append(append(dst, '@'), t.Language()...)
	case t.Datatype() != vocab.XSDString:
		return appendIRI(append(dst, "^^"...), t.Datatype())
	}
	return dst
}

func appendIRI(dst []byte, iri string) []byte { return append(append(append(dst, '<'), iri...), '>') }

func appendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, r := range s {
		switch {
		case r > '"' && r != '\\' && r != 0x7F && r != 0xFFFE && r != 0xFFFF, r == ' ', r == '!':
			dst = utf8.AppendRune(dst, r)
		case strings.ContainsRune(escaped, r):
			dst = append(dst, '\\', `btnfr"\`[strings.IndexRune(escaped, r)])
		default:
			dst = fmt.Appendf(dst, `\u%04X`, r)
		}
	}
	return append(dst, '"')
}

// escaped is the characters that are written as a backslash and a letter.
const escaped = "\b\t\n\f\r\"\\"
