package rdfio

import (
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/rdf"
)

const xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// xmlText escapes text, for RDF/XML and for results in XML.
type xmlText struct {
	unfit string // the last character that XML cannot hold, as U+0000
}

func fitsXML(r rune) bool {
	return r >= ' ' && r != 0xFFFE && r != 0xFFFF || r == '\t' || r == '\n' || r == '\r'
}

// appendText appends s as content or as the value of an attribute.
func (x *xmlText) appendText(dst []byte, s string) []byte {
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
		case !fitsXML(r):
			x.unfit = fmt.Sprintf("%U", r)
			return dst
		case unicode.IsControl(r):
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

func (x *xmlText) appendAttribute(dst []byte, name, value string) []byte {
	return append(x.appendText(append(append(append(dst, ' '), name...), `="`...), value), '"')
}

// appendLanguage appends the attributes for a literal's language and base direction.
// A writer that streams cannot know at the start that it will need the namespace
// of its:dir, so that is declared where it is used.
func (x *xmlText) appendLanguage(dst []byte, t rdf.Term) []byte {
	dst = x.appendAttribute(dst, "xml:lang", t.Language())
	if t.Direction() == rdf.NoDirection {
		return dst
	}
	dst = append(dst, ` xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"`...)
	return x.appendAttribute(dst, "its:dir", t.Direction().String())
}
