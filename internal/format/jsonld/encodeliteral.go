package jsonld

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

const i18nNamespace = "https://www.w3.org/ns/i18n#"

func (e *Encoder) appendLiteral(dst []byte, t rdf.Term) []byte {
	text, datatype := t.Value(), t.Datatype()
	switch {
	case datatype == vocab.XSDString && e.Context != nil:
		return appendQuoted(dst, text)
	case t.Direction() != rdf.NoDirection:
		return append(appendText(dst, text, t.Language(), t.Direction().String()), `, "@index": "`+directionMark+`"}`...)
	case datatype == vocab.XSDString || t.Language() != "":
		return append(appendText(dst, text, t.Language(), ""), '}')
	case datatype == vocab.RDFJSON:
		if json, ok := e.embeddedJSON(t); ok {
			return append(append(append(dst, `{"@value": `...), json...), `, "@type": "@json"}`...)
		}
	case e.FromRDF == nil:
	case e.FromRDF.RDFDirection == I18NDatatype && strings.HasPrefix(datatype, i18nNamespace):
		if language, direction, _ := strings.Cut(datatype[len(i18nNamespace):], "_"); direction == "ltr" || direction == "rtl" {
			return append(appendText(dst, text, language, direction), '}')
		}
	case e.FromRDF.UseNativeTypes:
		if native, ok := nativeValue(t); ok {
			return append(append(append(dst, `{"@value": `...), native...), '}')
		}
	}
	return append(e.appendIRI(append(appendText(dst, text, "", ""), `, "@type": `...), datatype), '}')
}

// appendText opens a value object. The language and the direction may be empty.
func appendText(dst []byte, text, language, direction string) []byte {
	dst = appendQuoted(append(dst, `{"@value": `...), text)
	if language != "" {
		dst = appendQuoted(append(dst, `, "@language": `...), language)
	}
	if direction != "" {
		dst = appendQuoted(append(dst, `, "@direction": `...), direction)
	}
	return dst
}

// unsafeJSON finds what another processor might round, and control characters.
var unsafeJSON = regexp.MustCompile(`\d{16}|\pC`)

// embeddedJSON returns an rdf:JSON literal as JSON. Reading that gives the canonical
// spelling, so a literal that has another stays a string, unless FromRDF is set.
func (e *Encoder) embeddedJSON(t rdf.Term) (json []byte, ok bool) {
	const maxBrackets = 256 // which bounds the nesting
	text := t.Value()
	v, err := jsonread.ParseValue(context.Background(), text)
	if err == nil {
		json = appendCanonical(nil, v)
	} else if e.FromRDF != nil && e.err == nil {
		e.err = fmt.Errorf("%w: invalid JSON literal %.80s", rdf.ErrInvalid, t)
	}
	return json, err == nil && (e.FromRDF != nil ||
		string(json) == text && !unsafeJSON.MatchString(text) && strings.Count(text, "[")+strings.Count(text, "{") <= maxBrackets)
}

// nativeValue returns a boolean, an integer or a double as JSON writes it.
func nativeValue(t rdf.Term) (json string, ok bool) {
	v, err := xsd.Parse(t)
	switch datatype := t.Datatype(); {
	case err != nil:
	case datatype == vocab.XSDBoolean || datatype == vocab.XSDInteger:
		return v.Canonical().Value(), true
	case datatype == vocab.XSDDouble:
		f, err := strconv.ParseFloat(t.Value(), 64)
		return strconv.FormatFloat(f, 'g', -1, 64), err == nil && !math.IsInf(f, 0) && !math.IsNaN(f)
	}
	return "", false
}
