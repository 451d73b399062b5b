package xsd

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

var derivedStrings = []*Datatype{
	texts("normalizedString", isNormalized),
	texts("token", isToken),
	texts("language", isLanguage),
	texts("NMTOKEN", isNameToken),
	texts("Name", isName),
	texts("NCName", lex.IsNCName),
}

// StringTypes is xsd:string and all the types derived from it. It must not be
// changed. The last three are for expressions only: RDF advises against them,
// so Lookup and entailment do not know them.
var StringTypes = slices.Concat(
	[]*Datatype{{IRI: vocab.XSDString, Space: String}},
	derivedStrings,
	[]*Datatype{texts("ID", lex.IsNCName), texts("IDREF", lex.IsNCName), texts("ENTITY", lex.IsNCName)},
)

// StringType returns the one of StringTypes with the given IRI, or nil.
func StringType(iri string) *Datatype {
	for _, d := range StringTypes {
		if d.IRI == iri {
			return d
		}
	}
	return nil
}

// Allows reports whether text is a value of d, which is one of StringTypes.
func (d *Datatype) Allows(text string) bool {
	return d.facet == nil || d.facet(Value{Space: String, Text: text})
}

func texts(local string, valid func(string) bool) *Datatype {
	return &Datatype{IRI: vocab.XSD + local, Space: String, facet: func(v Value) bool { return valid(v.Text) }}
}

func isNameToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r != ':' && !lex.IsNCNameChar(r) })
}

func isName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return (first == ':' || lex.IsNameStart(first)) && isNameToken(s)
}

func isNormalized(s string) bool { return !strings.ContainsAny(s, "\t\n\r") }

func isToken(s string) bool {
	return isNormalized(s) && strings.Trim(s, " ") == s && !strings.Contains(s, "  ")
}

// isLanguage reports whether s has the shape of a language tag.
func isLanguage(s string) bool {
	first := true
	for part := range strings.SplitSeq(s, "-") {
		if len(part) == 0 || len(part) > 8 {
			return false
		}
		for _, c := range []byte(part) {
			if !lex.IsLetter(c) && (first || !lex.IsDigit(c)) {
				return false
			}
		}
		first = false
	}
	return true
}

// parseText returns the canonical form of a value that is held as text.
func parseText(lexical string, space Space) (string, error) {
	valid := true
	switch space {
	case HexBinary:
		_, err := hex.DecodeString(lexical)
		lexical, valid = strings.ToUpper(lexical), err == nil
	case Base64Binary:
		packed := strings.ReplaceAll(lexical, " ", "")
		_, err := base64.StdEncoding.Strict().DecodeString(packed)
		lexical, valid = packed, err == nil && isToken(lexical)
	case XMLLiteral:
		valid = isBalancedXML(lexical)
	}
	if !valid {
		return "", ErrIllTyped
	}
	return lexical, nil
}

func isBalancedXML(content string) bool {
	// The decoder reports a stray end tag, and an element still open at the end.
	decoder := xml.NewDecoder(strings.NewReader(content))
	for {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}
