package jsonld

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// literal returns the term for a value object.
func (d *document) literal(object map[string]any) turtle.Term {
	datatype, isText := object["@type"].(string)
	if object["@type"] != nil && !isText {
		return turtle.BadTerm("", "the @type of a @value must be one IRI")
	}
	if datatype == "@json" {
		return turtle.LiteralTerm(string(d.reader.appendCanonical(nil, object["@value"])), "", vocab.RDFJSON)
	}
	datatype = d.reader.restoreIRI(datatype)
	switch value := object["@value"].(type) {
	case string:
		language, _ := object["@language"].(string)
		d.hasDirection = d.hasDirection || object["@direction"] != nil
		return turtle.LiteralTerm(d.reader.restore(value), d.reader.restore(language), datatype)
	case bool:
		return turtle.LiteralTerm(strconv.FormatBool(value), "", cmp.Or(datatype, vocab.XSDBoolean))
	default:
		return number(fmt.Sprint(value), datatype)
	}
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
