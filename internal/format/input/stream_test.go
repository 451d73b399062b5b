package input_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestLiveStream(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	go func() { _, _ = io.WriteString(w, statement) }()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for _, err := range input.Reader(r, input.Options{Format: input.NTriples}).Quads(ctx) {
		errs = append(errs, err)
		go cancel()
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("got %v, want a quad while the pipe is open, then the cancellation", errs)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for extension, text := range samples {
		if quads, err := readDocuments(ctx, input.Reader(strings.NewReader(text), input.Options{})); len(quads) > 0 || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, %v", extension, quads, err)
		}
	}
}

func TestReadErrorsAreNeverAnEnd(t *testing.T) {
	failure := errors.New("connection lost")
	for extension, text := range samples {
		for _, padding := range []int{0, 100_000} {
			open := func() *input.Document {
				r := io.MultiReader(strings.NewReader(text+strings.Repeat("\n", padding)), iotest.ErrReader(failure))
				return input.Reader(r, input.Options{OnInvalid: skipAll})
			}
			_, serial := readDocuments(t.Context(), open())
			parallel := open().ParseParallel(t.Context(), 2, func() turtle.Chunk { return &collector{all: new(rdf.Dataset)} })
			if !errors.Is(serial, failure) || !errors.Is(parallel, failure) {
				t.Errorf("%s: got %v and %v", extension, serial, parallel)
			}
		}
	}
}
