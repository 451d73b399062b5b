package jsonld

import (
	"crypto/rand"
	"net/url"
	"strings"
)

// shield keeps IRIs as they were written. json-gold resolves relative ones with
// net/url, which percent-encodes what is not ASCII and drops an empty fragment.
// So every string has its own percent signs, and the end of an empty fragment,
// marked with random words that net/url leaves alone. Any escape in an expanded
// IRI is then known to be net/url's work.
type shield struct{ percent, fragmentEnd string }

func newShield() shield {
	word := strings.ToLower(rand.Text()[:12])
	return shield{percent: "~p" + word, fragmentEnd: "~f" + word}
}

func (s shield) protect(text string) string {
	if strings.HasSuffix(text, "#") && !strings.Contains(text, ":") {
		text += s.fragmentEnd
	}
	return strings.ReplaceAll(text, "%", s.percent)
}

func (s shield) restore(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, s.fragmentEnd, ""), s.percent, "%")
}

func (s shield) restoreIRI(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		text = plain
	}
	return s.restore(text)
}
