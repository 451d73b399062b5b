package turtle

import (
	"bytes"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// The syntax of RDF 1.2 is always read. RDF 1.2 also refuses a few literals that
// the grammars of RDF 1.1 let through, and that real data has. Those are refused
// only once a document declares the version, or if Options.Strict is set.

// versionDirective parses the rest of a VERSION or @version directive.
func (p *parser) versionDirective(dotted bool) bool {
	quote := p.skipSpace()
	if quote != '"' && quote != '\'' || p.at(p.pos+1) == quote && p.at(p.pos+2) == quote {
		return p.fail(p.pos, expectedVersion)
	}
	version := p.shortString(quote)
	if version == nil || dotted && !p.expect('.', "expected '.' to end the directive") {
		return false
	}
	p.setVersion(version)
	return true
}

// versionLine parses the VERSION directive of N-Triples and N-Quads.
func (p *parser) versionLine() bool {
	if p.pos += len("VERSION"); p.skipBlanks() != '"' {
		return p.fail(p.pos, expectedVersion)
	}
	version := p.shortString('"')
	if version == nil || !p.endOfLine() {
		return false
	}
	p.setVersion(version)
	return true
}

const expectedVersion = `expected a version in one pair of quotes, such as "1.2"`

func (p *parser) setVersion(key []byte) { p.strict = p.strict || IsRDF12(string(key[1:])) }

// IsRDF12 reports whether a version label, such as 1.2-basic, announces RDF 1.2.
func IsRDF12(label string) bool { return label == "1.2" || strings.HasPrefix(label, "1.2-") }

// strictFlaw says why RDF 1.2 refuses the literal with the given key, or returns "".
func strictFlaw(key []byte) string {
	extra, _, _ := bytes.Cut(key[1:], []byte{termkey.Separator})
	switch key[0] {
	case termkey.Typed:
		if string(extra) == vocab.RDFLangString || string(extra) == vocab.RDFDirLangString {
			return "in RDF 1.2 a literal gets this datatype from a language tag only"
		}
	case termkey.Lang:
		if tag, _ := termkey.SplitTag(string(extra)); !isWellFormedTag(tag) {
			return "in RDF 1.2 a language tag must be well-formed by BCP 47, as en and zh-Hant-TW are"
		}
	}
	return ""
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
