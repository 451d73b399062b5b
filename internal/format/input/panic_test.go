package input_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// panicking has a size, like a file, so the parser's own workers read it.
type panicking struct{ *strings.Reader }

func (p panicking) Read(b []byte) (int, error) {
	if p.Len() == 0 {
		panic("the reader broke")
	}
	return p.Reader.Read(b)
}

func TestAPanicOnAParsersGoroutineIsAnError(t *testing.T) {
	for _, hasSize := range []bool{true, false} {
		var r io.Reader = panicking{strings.NewReader(strings.Repeat(statement, 150_000))}
		if !hasSize {
			r = io.MultiReader(r)
		}
		err := input.Reader(r, input.Options{}).ParseParallel(t.Context(), 3, func() turtle.Chunk { return nowhere{} })
		if caught, ok := errors.AsType[*parallel.PanicError](err); !ok || caught.Value != "the reader broke" {
			t.Errorf("got %v", err)
		}
	}
}
