//go:build !race

// The race detector makes texts of this size too slow to read.

package turtle

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		limit, start string
		rest         endless
	}{
		{"term or statement size", `<a:s> <a:p> """`, ' '},
		{"nesting depth", "<a:s> <a:p> " + strings.Repeat("( [ <a:p> ", MaxDepth), ' '},
		{"prefix or base IRI size", "@base <a:/> ." + strings.Repeat("@base <long/> .", MaxNamespace), ' '},
	} {
		r := io.MultiReader(strings.NewReader(c.start), c.rest)
		o := Options{OnInvalid: func(*errs.SyntaxError) error { return nil }}
		err := ParseParallel(t.Context(), r, Turtle, o, 2, func() Chunk { return discard{} })
		if limit, ok := errors.AsType[*errs.LimitError](err); !ok || limit.Limit != c.limit {
			t.Errorf("got %v, want the %s limit", err, c.limit)
		}
	}
}
