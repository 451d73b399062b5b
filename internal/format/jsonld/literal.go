package jsonld

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// literal returns the term for a value object.
func (d *document) literal(o *object) turtle.Term {
	if o.isJSON() {
		return turtle.LiteralTerm(string(appendCanonical(nil, o.value)), "", vocab.RDFJSON)
	}
	var datatype string
	if len(o.types) > 0 {
		if t := datatypeTerm(o.types[0]); t.Fault != nil {
			return t
		}
		datatype = o.types[0].text
	}
	switch text := o.value.Text(); o.value.Kind() {
	case jsonread.String:
		t := d.options.Literal(text, o.language.text, datatype)
		if o.language.text == "" {
			return d.directed(o, reference{text, o.value}.locate(t))
		}
		return d.directed(o, o.language.locate(t))
	case jsonread.Boolean:
		return turtle.LiteralTerm(text, "", cmp.Or(datatype, vocab.XSDBoolean))
	default:
		return reference{text, o.value}.locate(number(text, datatype))
	}
}

// directionMark, as the @index of a value, says that its @direction is part of an
// RDF term. JSON-LD 1.1 leaves both keys out of RDF, so other processors lose
// nothing by it, and what the Encoder wrote is read back whole.
const directionMark = "rdf:dirLangString"

// directed gives the literal t the direction of its value object, if that is kept.
func (d *document) directed(o *object, t turtle.Term) turtle.Term {
	switch {
	case o.direction == "":
	case o.language.text == "":
		d.unplacedDirection.add(o.value)
	case d.options.Version == turtle.RDF12 || o.marked:
		return t.WithDirection(o.direction)
	default:
		d.hasDirection = true
	}
	return t
}

func datatypeTerm(r reference) turtle.Term {
	t := r.iri()
	if isBlank(r.text) {
		t = r.bad("a blank node cannot be a datatype")
	}
	if t.Fault != nil && t.Fault.Message != turtle.NoBase {
		t.Fault.Message = "invalid typed value: " + t.Fault.Message
	}
	return t
}

// number returns the literal for a JSON number in the canonical form that
// JSON-LD asks for, but with every digit that was written: it never goes through
// a float64.
func number(text, datatype string) turtle.Term {
	n, _, err := apd.NewFromString(text)
	if err != nil {
		return turtle.BadTerm(text, "the number is out of range")
	}
	n.Reduce(n)
	digits := n.Coeff.String()
	exponent := int(n.Exponent) + len(digits) - 1
	const firstDouble = 21 // JSON-LD takes 1e21 and beyond for doubles
	if n.Exponent >= 0 && datatype != vocab.XSDDouble && (exponent < firstDouble || !strings.ContainsAny(text, ".eE")) {
		return turtle.LiteralTerm(n.Text('f'), "", cmp.Or(datatype, vocab.XSDInteger))
	}
	lexical := fmt.Sprintf("%s.%sE%d", digits[:1], cmp.Or(digits[1:], "0"), exponent)
	if text[0] == '-' {
		lexical = "-" + lexical
	}
	return turtle.LiteralTerm(lexical, "", cmp.Or(datatype, vocab.XSDDouble))
}
