package turtle

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

const testBase = "http://b.example/dir/doc"

// outcome is everything that a parse gives.
type outcome struct {
	Quads   []string // keys, between spaces
	Skipped []string
	Err     string
}

func (o *outcome) Quad(s, p, object, g []byte) error {
	o.Quads = append(o.Quads, strings.TrimSuffix(fmt.Sprintf("%s %s %s %s", s, p, spaced(object), g), " "))
	return nil
}

// spaced returns a key with spaces between the parts of a triple term, and nowhere else.
func spaced(key []byte) string {
	if key[0] != termkey.Triple {
		return strings.ReplaceAll(string(key), " ", "·")
	}
	s, p, o := termkey.SplitTriple(key)
	return fmt.Sprintf("( %s %s %s", s, p, spaced(o))
}

func (o *outcome) options(d Dialect, skipping bool) Options {
	var options Options
	if !d.byLine() {
		options.Base = testBase
	}
	if skipping {
		options.OnInvalid = func(err *errs.SyntaxError) error {
			o.Skipped = append(o.Skipped, err.Error())
			return nil
		}
	}
	return options
}

// finish records the error. How many quads come before one is not specified.
func (o *outcome) finish(err error) outcome {
	if err != nil {
		o.Quads, o.Err = nil, err.Error()
	}
	return *o
}

// parseWhole parses text as one piece: the simple case that the others must match.
func parseWhole(text string, d Dialect, skipping bool) outcome {
	var out outcome
	o := out.options(d, skipping)
	return out.finish(newStream(d, o).feed(newParser(d, &o), []byte(text), true, &out))
}

func parseSerial(text string, d Dialect, skipping bool, readSize int) outcome {
	var out outcome
	r := shortReader{strings.NewReader(text), readSize}
	return out.finish(Parse(context.Background(), r, d, out.options(d, skipping), &out))
}

func parseInBlocks(text string, d Dialect, skipping bool, workers, size int) outcome {
	var out outcome
	newChunk := func() Chunk { return &testChunk{all: &out} }
	return out.finish(parseBlocks(context.Background(), strings.NewReader(text), d, out.options(d, skipping), workers, size, newChunk))
}

var madeUpLabel = regexp.MustCompile(`(^| )_` + freshPrefix + `\d+`)

// renumbered returns o with its made-up labels numbered in order of appearance.
func (o outcome) renumbered() outcome {
	numbers := map[string]int{}
	o.Quads = slices.Clone(o.Quads)
	for i, quad := range o.Quads {
		o.Quads[i] = madeUpLabel.ReplaceAllStringFunc(quad, func(label string) string {
			if label = strings.TrimSpace(label); numbers[label] == 0 {
				numbers[label] = len(numbers) + 1
			}
			return fmt.Sprint(" [", numbers[label], "]")
		})
	}
	return o
}

type shortReader struct {
	r    io.Reader
	size int
}

func (r shortReader) Read(p []byte) (int, error) { return r.r.Read(p[:min(len(p), r.size)]) }

type testChunk struct {
	outcome
	all *outcome
}

func (c *testChunk) Reset() { c.Quads = nil }

func (c *testChunk) Commit() error {
	c.all.Quads = append(c.all.Quads, c.Quads...)
	return nil
}
