package turtle

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestTripleTermNesting(t *testing.T) {
	const sp = "<a:s> <a:p> "
	nest := func(depth int) string {
		return strings.Repeat("<<( "+sp, depth) + "<a:o>" + strings.Repeat(" )>>", depth)
	}
	for _, c := range []struct {
		dialect Dialect
		shape   string
		adds    int // levels, around the term at *
	}{
		{NTriples, sp + "* .", 0}, {Mixed, sp + "* .", 0}, {Turtle, sp + "* .", 0}, {Turtle, sp + "* ~ .", 1}, {Turtle, "<< " + sp + "* >> .", 1},
	} {
		for _, depth := range []int{rdf.MaxNesting, rdf.MaxNesting + 1, 100_000} {
			text := strings.Replace(c.shape, "*", nest(depth-c.adds), 1)
			err := Parse(t.Context(), strings.NewReader(text), c.dialect, Options{}, discard{})
			if _, limited := errors.AsType[*errs.LimitError](err); limited != (depth > rdf.MaxNesting) || !limited && err != nil {
				t.Errorf("%s at depth %d: got %v", c.shape, depth, err)
			}
		}
	}
}

func TestLanguageTags(t *testing.T) {
	wellFormed := strings.Fields(`en haw en-GB es-419 simple zh-min-nan zh-Hant-TW be-x-old x-a de-CH-1996 sl-rozaj-biske
		en-a-bbb-u-co-x-a i-klingon en-GB-oed art-lojban en--ltr en-GB--rtl`)
	malformed := strings.Fields(`e x a-b en-a en-x en-1a en-12 zh-classical cantbethislong en-GB-US en-a-b en-US-Latn i-nobody e--ltr`)
	for _, tag := range slices.Concat(wellFormed, malformed) {
		for _, version := range []string{"", RDF11, RDF12} {
			err := Parse(t.Context(), strings.NewReader(`<a:s> <a:p> ""@`+tag+" ."), NTriples, Options{Version: version}, discard{})
			if (err == nil) != (version == RDF11 || slices.Contains(wellFormed, tag)) {
				t.Errorf("@%s in version %q: got %v", tag, version, err)
			}
		}
	}
}
