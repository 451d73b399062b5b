package jsonld

import (
	"crypto/rand"
	"net/url"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// shield keeps IRIs as they were written. json-gold resolves relative ones in a
// way that percent-encodes what is not ASCII, drops empty segments and fragments,
// and mangles a base such as urn:a. Which strings are IRIs is not known until
// after expansion, so all get those spots filled with random words, which it
// leaves alone. Any escape in an expanded IRI is then known to be its work.
type shield struct {
	percent   string // stands for '%'
	filler    string // stands for nothing
	authority string // stands for the lack of one
}

func newShield() shield {
	word := strings.ToLower(rand.Text()[:12])
	return shield{percent: "~p" + word, filler: "~f" + word, authority: "//a" + word + "/"}
}

func (s shield) protect(text string) string {
	if strings.HasSuffix(text, "#") && !iri.IsAbsolute(text) {
		text += s.filler
	}
	path := 0 // where empty segments can start
	if iri.IsAbsolute(text) {
		path = strings.IndexByte(text, ':') + 1
	}
	if strings.HasPrefix(text[path:], "//") {
		path += len("//")
	}
	for strings.Contains(text[path:], "//") {
		text = text[:path] + strings.ReplaceAll(text[path:], "//", "/"+s.filler+"/")
	}
	return strings.ReplaceAll(text, "%", s.percent)
}

// protectBase does what a base IRI needs beyond protect.
func (s shield) protectBase(base string) string {
	if scheme, rest, _ := strings.Cut(base, ":"); iri.IsAbsolute(base) && !strings.HasPrefix(rest, "/") {
		return scheme + ":" + s.authority + rest
	}
	return base
}

func (s shield) restore(text string) string {
	text = strings.ReplaceAll(text, s.authority, "")
	text = strings.ReplaceAll(text, s.filler, "")
	return strings.ReplaceAll(text, s.percent, "%")
}

func (s shield) restoreIRI(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		text = plain
	}
	return s.restore(text)
}
