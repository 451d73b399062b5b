// Package input is the one way by which RDF documents come in. It finds files,
// decompresses and decodes them, tells their format and runs the right parser.
package input

import (
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/format/jsonld"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// Document is a file or a stream of RDF, to be parsed once. It holds nothing
// open except while it is being parsed.
type Document struct {
	options  Options
	path     string
	reader   io.Reader // if path is empty
	url      string    // of a reader's content, if it has one
	size     int64
	memory   int64
	contexts *jsonld.Cache

	expansion func(io.Reader) io.Reader // see Bundle

	read, skipped atomic.Int64
	prefixes      prefixSet
}

// Reader returns the document that r holds.
func Reader(r io.Reader, o Options) *Document {
	d := &Document{options: o, reader: r, size: -1}
	switch r := r.(type) {
	case *os.File:
		if info, err := r.Stat(); err == nil {
			d.size = sizeOf(info)
		}
	case interface{ Size() int64 }:
		d.size = r.Size()
	}
	return d
}

// LimitMemory sets the memory limit that decompressing the document must obey.
// Zero means 2 GiB.
func (d *Document) LimitMemory(bytes int64) { d.memory = bytes }

// ShareContexts makes the document take JSON-LD contexts from c, and keep them there.
func (d *Document) ShareContexts(c *jsonld.Cache) { d.contexts = c }

// Name returns the document's name in messages. It may be empty.
func (d *Document) Name() string { return d.options.Name }

// Size returns the document's size in bytes as stored, or -1 if it is not known.
func (d *Document) Size() int64 { return d.size }

// BytesRead returns how much of Size has been read. It may be called during a parse.
func (d *Document) BytesRead() int64 { return d.read.Load() }

// Skipped returns how many bad statements have been skipped.
func (d *Document) Skipped() int64 { return d.skipped.Load() }

// Parse gives the document's quads to sink on the calling goroutine.
func (d *Document) Parse(ctx context.Context, sink turtle.Sink) error {
	return d.with(ctx, func(t *text) error { return t.parse(ctx, sink) })
}

// ParseParallel gives the document's quads to chunks; see turtle.Chunk. It calls
// newChunk at most workers+1 times, never concurrently, and is done with every
// chunk when it returns.
func (d *Document) ParseParallel(ctx context.Context, workers int, newChunk func() turtle.Chunk) error {
	return d.with(ctx, func(t *text) error {
		if dialect, ok := dialects[t.format]; ok {
			return turtle.ParseParallel(ctx, t.r, dialect, t.options, workers, newChunk)
		}
		c := chunker{chunk: newChunk()}
		if err := t.parse(ctx, &c); err != nil {
			return err
		}
		return c.commit()
	})
}

// chunker cuts the output of a serial parser into chunks.
type chunker struct {
	chunk turtle.Chunk
	size  int
}

func (c *chunker) Quad(s, p, o, g []byte) error {
	if err := c.chunk.Quad(s, p, o, g); err != nil {
		return err
	}
	if c.size += len(s) + len(p) + len(o) + len(g); c.size < 1<<20 {
		return nil
	}
	return c.commit()
}

func (c *chunker) commit() error {
	if err := c.chunk.Commit(); err != nil {
		return err
	}
	c.chunk.Reset()
	c.size = 0
	return nil
}

var errStopped = errors.New("the caller stopped reading")

// Quads returns the document's quads, with its blank nodes in a new scope. An
// error is the last thing that it yields.
func (d *Document) Quads(ctx context.Context) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		terms := termMaker{scope: rdf.NewScope()}
		err := d.Parse(ctx, turtle.SinkFunc(func(s, p, o, g []byte) error {
			q := rdf.Quad{Subject: terms.at(0, s), Predicate: terms.at(1, p), Object: terms.at(2, o), Graph: terms.at(3, g)}
			if !yield(q, nil) {
				return errStopped
			}
			return nil
		}))
		if err != nil && !errors.Is(err, errStopped) {
			yield(rdf.Quad{}, err)
		}
	}
}

// termMaker turns keys into terms. It keeps the last one at each place of a
// quad, since subjects, predicates and graphs come in runs.
type termMaker struct {
	scope rdf.Scope
	keys  [4]string
	terms [4]rdf.Term
}

func (m *termMaker) at(place int, key []byte) rdf.Term {
	if string(key) != m.keys[place] {
		m.keys[place] = string(key)
		m.terms[place] = termkey.TermIn(m.keys[place], m.scope)
	}
	return m.terms[place]
}
