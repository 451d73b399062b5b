package turtle

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// The grammars of RDF 1.1 let through a few literals that are not valid RDF, and
// that real data has. They are refused unless Options.Version is RDF11.
const (
	missingTag   = "a literal of this datatype must have a language tag in its place" + wayBack
	malformedTag = "the language tag is not well-formed by BCP 47, as en and zh-Hant-TW are" + wayBack
	wayBack      = "; to take it as it is, read the input as RDF 1.1"
)

func needsTag[T string | []byte](datatype T) bool {
	return string(datatype) == vocab.RDFLangString || string(datatype) == vocab.RDFDirLangString
}

// isCommonTag is a quick isWellFormedTag for tags like en, haw and en-gb.
func isCommonTag(tag []byte) bool {
	n := len(tag)
	return n >= 2 && tag[1] != '-' && (n <= 3 || n == 5 && tag[2] == '-' && tag[3] >= 'a' && tag[4] >= 'a')
}

// irregularTags are older than the grammar of BCP 47, which lists them.
var irregularTags = strings.Fields(`en-gb-oed i-ami i-bnn i-default i-enochian i-hak i-klingon i-lux i-mingo
	i-navajo i-pwn i-tao i-tay i-tsu sgn-be-fr sgn-be-nl sgn-ch-de`)

// isWellFormedTag checks a tag, which is in lower case and passes lex.IsLangTag,
// against section 2.1 of RFC 5646.
func isWellFormedTag(tag string) bool {
	rest := subtags(tag)
	if rest.take(1, letters(2, 3)) {
		rest.take(3, letters(3, 3)) // extended languages
	} else {
		rest.take(1, letters(4, 8))
	}
	if len(rest) < len(tag) {
		rest.take(1, letters(4, 4)) // the script
		rest.take(1, isRegion)
		rest.take(len(tag), isVariant)
		for rest.take(1, func(s string) bool { return len(s) == 1 && s != "x" }) { // extensions
			if !rest.take(len(tag), func(s string) bool { return len(s) >= 2 }) {
				return false
			}
		}
	}
	if rest.take(1, func(s string) bool { return s == "x" }) && !rest.take(len(tag), func(string) bool { return true }) {
		return false
	}
	return rest == "" || slices.Contains(irregularTags, tag)
}

// subtags is what is left of a language tag.
type subtags string

// take passes up to most subtags that fit, and reports whether there was one.
func (s *subtags) take(most int, fits func(string) bool) (took bool) {
	const longest = 8
	for ; most > 0 && *s != ""; most-- {
		first, rest, _ := strings.Cut(string(*s), "-")
		if len(first) > longest || !fits(first) {
			break
		}
		*s, took = subtags(rest), true
	}
	return took
}

const digits = "0123456789"

func letters(least, most int) func(string) bool {
	return func(s string) bool { return least <= len(s) && len(s) <= most && !strings.ContainsAny(s, digits) }
}

func isRegion(s string) bool { return letters(2, 2)(s) || len(s) == 3 && strings.Trim(s, digits) == "" }

func isVariant(s string) bool { return len(s) >= 5 || len(s) == 4 && s[0] <= '9' }
