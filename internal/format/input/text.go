package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonld"
	"github.com/rdfstore/rdfstore/internal/format/ofn"
	"github.com/rdfstore/rdfstore/internal/format/rdfxml"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// text is an open document: UTF-8 in a known format.
type text struct {
	doc     *Document
	r       io.Reader
	format  Format
	options turtle.Options
}

var dialects = map[Format]turtle.Dialect{
	NTriples: turtle.NTriples, NQuads: turtle.NQuads, Turtle: turtle.Turtle, TriG: turtle.TriG, "": turtle.Mixed,
}

// with opens the document for the length of a call.
func (d *Document) with(ctx context.Context, use func(*text) error) error {
	if err := d.options.Check(); err != nil {
		return err
	}
	r := d.reader
	if d.path != "" {
		f, err := os.Open(d.path)
		if err != nil {
			return err
		}
		defer f.Close()
		r = f
	}
	if d.size < 0 && ctx.Done() != nil {
		r = &interruptible{ctx: ctx, r: r}
	}
	t := &text{doc: d, options: d.parserOptions()}
	if err := t.open(counter{r, &d.read}); err != nil {
		return t.options.At(0, err)
	}
	return use(t)
}

func (d *Document) parserOptions() turtle.Options {
	o := turtle.Options{File: d.Name(), Base: d.options.Base, Graph: termkey.Append(nil, d.options.Graph)}
	o.OnPrefix, o.OnWarning, o.Version = d.declare, d.options.OnWarning, d.options.Version
	if d.options.OnInvalid != nil {
		o.OnInvalid = func(bad *errs.SyntaxError) error {
			err := d.options.OnInvalid(bad)
			if err == nil {
				d.skipped.Add(1)
			}
			return err
		}
	}
	return o
}

func (t *text) open(stored io.Reader) error {
	source := buffered(stored)
	r, err := decompress(source, t.doc.memory)
	if err != nil {
		return err
	}
	if r != source && t.doc.expansion != nil {
		r = buffered(t.doc.expansion(r))
	}
	named, compressed := formatOfFile(t.doc.Name())
	if compressed && t.doc.BytesRead() < magicSize {
		return errs.Invalid(errors.New("the compressed stream is truncated: the file is too short to hold one"))
	}
	t.checkEncoding(r)
	if r, err = decode(r, t.doc.options.Encoding); err != nil {
		return err
	}
	t.r = namedReader{r, &t.options}
	return t.identify(r, named)
}

// checkEncoding warns if the named encoding would garble text that is UTF-8, as
// when one file of several needs it.
func (t *text) checkEncoding(r *bufio.Reader) {
	if o := t.doc.options; o.Encoding != "" && o.OnWarning != nil {
		if head, _ := r.Peek(r.Buffered()); garbles(o.Encoding, head) {
			o.OnWarning(t.options.At(0, fmt.Errorf("the text seems to be UTF-8, but is read as %s, the encoding that was named", o.Encoding)).Error())
		}
	}
}

// identify settles the format, and with it the base.
func (t *text) identify(r *bufio.Reader, named Format) error {
	given := t.doc.options.Format
	size := headSize
	if given != "" && t.doc.size < 0 {
		size = max(1, r.Buffered()) // do not hold up a live stream
	}
	head, err := peek(r, size)
	if err != nil {
		return err
	}
	if err := unmask(head); err != nil {
		return err
	}
	if given == "" {
		t.format = detect(named, head)
	} else if t.format, err = ParseFormat(string(given)); err != nil {
		return err
	} else if t.format != OFN && ofnStart.Match(head) {
		return errs.Invalid(errors.New("this seems to be OWL in functional syntax; use the format ofn"))
	}
	byLine := t.format == NTriples || t.format == NQuads || t.format == "" && lineStart.Match(head)
	if t.options.Base == "" && !byLine {
		if t.options.Base = t.doc.url; t.doc.path != "" {
			t.options.Base = iri.FileURL(t.doc.path)
		}
	}
	return nil
}

func (t *text) parse(ctx context.Context, sink turtle.Sink) error {
	switch o := &t.doc.options; t.format {
	case RDFXML:
		return rdfxml.Parse(ctx, t.r, t.options, sink)
	case OFN:
		return ofn.Parse(ctx, t.r, t.options, sink)
	case JSONLD:
		settings := jsonld.Options{Options: t.options, Contexts: o.Contexts, AllowRemote: o.AllowRemote, Cache: t.doc.contexts}
		return jsonld.Parse(ctx, t.r, settings, sink)
	}
	return turtle.Parse(ctx, t.r, dialects[t.format], t.options, sink)
}

// namedReader puts the document's name in read errors.
type namedReader struct {
	r       io.Reader
	options *turtle.Options
}

func (r namedReader) Read(p []byte) (int, error) {
	n, err := r.r.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		err = r.options.At(0, err)
	}
	return n, err
}
