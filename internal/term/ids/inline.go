package ids

import (
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

const (
	xsdNamespace = "http://www.w3.org/2001/XMLSchema#"
	xsdKeyPrefix = string(termkey.Typed) + xsdNamespace

	// maxInlineText is the length of the longest text of an inline value.
	maxInlineText = len("2000-01-01T00:00:00.000+00:00")
)

var inlineDatatypes = [...]string{
	Integer:  xsdNamespace + "integer",
	Decimal:  xsdNamespace + "decimal",
	Boolean:  xsdNamespace + "boolean",
	Date:     xsdNamespace + "date",
	DateTime: xsdNamespace + "dateTime",
}

// Inline returns the ID that holds the literal with the given term key, if
// there is one from which the very same text comes back.
func Inline(key []byte) (ID, bool) {
	if len(key) <= len(xsdKeyPrefix) || string(key[:len(xsdKeyPrefix)]) != xsdKeyPrefix {
		return None, false
	}
	rest := key[len(xsdKeyPrefix):]
	for tag := Integer; tag <= DateTime; tag++ {
		name := inlineDatatypes[tag][len(xsdNamespace):]
		if len(rest) > len(name) && rest[len(name)] == termkey.Separator && string(rest[:len(name)]) == name {
			return parseInline(tag, rest[len(name)+1:])
		}
	}
	return None, false
}

func parseInline(tag Tag, text []byte) (ID, bool) {
	switch tag {
	case Integer:
		if n, scale, ok := parseNumber(text); ok && scale == 0 {
			return FromInt(n)
		}
	case Decimal:
		if mantissa, scale, ok := parseNumber(text); ok {
			return FromDecimal(mantissa, scale)
		}
	case Boolean:
		if string(text) == "true" || string(text) == "false" {
			return FromBool(text[0] == 't'), true
		}
	default:
		return parseMoment(tag, text)
	}
	return None, false
}

// Datatype returns the datatype IRI of an inline ID.
func (id ID) Datatype() string { return inlineDatatypes[id.Tag()] }

// AppendText appends the lexical form of an inline ID.
func (id ID) AppendText(dst []byte) []byte {
	switch id.Tag() {
	case Integer:
		return strconv.AppendInt(dst, id.Int(), 10)
	case Decimal:
		return id.appendDecimal(dst)
	case Boolean:
		return strconv.AppendBool(dst, id == True)
	}
	return id.appendMoment(dst)
}

// AppendKey appends the term key of an inline ID. It undoes Inline.
func (id ID) AppendKey(dst []byte) []byte {
	dst = append(append(dst, termkey.Typed), id.Datatype()...)
	return id.AppendText(append(dst, termkey.Separator))
}

// Term returns the literal that an inline ID holds.
func (id ID) Term() rdf.Term {
	var text [maxInlineText]byte
	return rdf.Literal(string(id.AppendText(text[:0])), id.Datatype())
}
