// Package termkey is the byte form of a term that parsers emit and the
// dictionary stores. It is part of the stored format.
//
//	<iri
//	_label
//	"text                  xsd:string
//	@tag NUL text          the tag in lower case, then --ltr or --rtl if it has a direction
//	^datatype NUL text     any other datatype
//	( n s n p o            a triple term: its parts' keys, the first two after their lengths
//
// Nothing is escaped. The key of an IRI or a string is its N-Triples form less
// the closing delimiter, so a parser can hand out slices of its input.
package termkey

import (
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// The first byte of a key.
const (
	IRI    = '<'
	Blank  = '_'
	String = '"'
	Lang   = '@'
	Typed  = '^'
	Triple = '('
)

// Separator ends the language tag or datatype, neither of which may hold it.
const Separator = 0

const xsdString = "http://www.w3.org/2001/XMLSchema#string"

// Append appends the key of t to dst. The zero term and variables have the
// empty key. A blank node's scope is not part of its key.
func Append(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		dst = append(dst, IRI)
	case rdf.KindBlank:
		dst = append(dst, Blank)
	case rdf.KindLiteral:
		if tag := t.Language(); tag != "" {
			dst = append(append(dst, Lang), tag...)
			if direction := t.Direction(); direction != rdf.NoDirection {
				dst = append(append(dst, "--"...), direction.String()...)
			}
			dst = append(dst, Separator)
		} else if datatype := t.Datatype(); datatype != xsdString {
			dst = append(append(append(dst, Typed), datatype...), Separator)
		} else {
			dst = append(dst, String)
		}
	case rdf.KindTriple:
		return append(dst, tripleKey(t)...)
	default:
		return dst
	}
	return append(dst, t.Value()...)
}

// Term returns the term that key stands for, sharing its memory unless it is
// a triple term. A blank node is in the zero scope.
func Term(key string) rdf.Term {
	if key == "" {
		return rdf.Term{}
	}
	rest := key[1:]
	switch key[0] {
	case IRI:
		return rdf.IRI(rest)
	case Blank:
		return rdf.Blank(rest)
	case String:
		return rdf.String(rest)
	case Triple:
		return TermIn(key, rdf.Scope{})
	}
	extra, text, _ := strings.Cut(rest, "\x00")
	if key[0] == Lang {
		return Tagged(text, extra)
	}
	return rdf.Literal(text, extra)
}

// SplitTag separates a tag as a key holds it, such as en--ltr, into the language
// and the base direction.
func SplitTag(tag string) (language string, _ rdf.Direction) {
	if language, ok := strings.CutSuffix(tag, "--ltr"); ok {
		return language, rdf.LeftToRight
	}
	if language, ok := strings.CutSuffix(tag, "--rtl"); ok {
		return language, rdf.RightToLeft
	}
	return tag, rdf.NoDirection
}

// Tag returns a literal's language tag with its base direction, as its key holds them.
func Tag(t rdf.Term) string {
	if direction := t.Direction(); direction != rdf.NoDirection {
		return t.Language() + "--" + direction.String()
	}
	return t.Language()
}

// Tagged returns the string with a tag as [Tag] gives it, which may be empty.
func Tagged(text, tag string) rdf.Term {
	if len(tag) <= len("--ltr") {
		return rdf.LangString(text, tag)
	}
	language, direction := SplitTag(tag)
	return rdf.DirLangString(text, language, direction)
}
