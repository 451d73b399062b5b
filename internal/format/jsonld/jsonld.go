// Package jsonld reads JSON-LD 1.1. json-gold does the expansion, which is the
// hard part. Reading the JSON, loading contexts and making quads happen here,
// because json-gold's versions round numbers, fetch any URL and drop what they
// cannot use without a word.
package jsonld

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/piprate/json-gold/ld"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/remote"
)

// Options says how to read a document.
type Options struct {
	turtle.Options
	Contexts    map[string]string // the local file to read for a context's URL
	AllowRemote []string          // the URL prefixes that contexts may be fetched from
	OnWarning   func(message string)
}

// Parse parses a document of UTF-8 text, which it holds in memory. A quad with a
// bad IRI or language tag counts as an invalid statement.
func Parse(ctx context.Context, r io.Reader, o Options, sink turtle.Sink) error {
	client, err := remote.New(o.AllowRemote)
	if err != nil {
		return err
	}
	defer client.Close()
	d := &document{ctx: ctx, options: o, sink: sink, reader: newReader(ctx)}
	d.loader = &loader{ctx: ctx, client: client, files: o.Contexts, reader: d.reader, loaded: map[string]*remoteContext{}}
	if d.text, err = io.ReadAll(io.LimitReader(r, maxDocument+1)); err != nil {
		return err
	}
	values, err := d.reader.read(d.text, &d.options.Options)
	if err != nil {
		return err
	}
	for _, value := range values {
		if err := d.convert(value); err != nil {
			return err
		}
	}
	d.warn(len(values) > 0)
	return nil
}

// document is the state of one Parse.
type document struct {
	ctx     context.Context
	options Options
	sink    turtle.Sink
	text    []byte
	reader  *reader
	loader  *loader

	blanks, quads, located    uint64
	droppedKeys, hasDirection bool
}

// errLostList reports an error that json-gold swallows, leaving a hole in a list.
var errLostList = errors.New("a @list holds something that is not valid JSON-LD")

// convert emits the quads of one top-level value. A first expansion in safe mode
// tells whether any key would be dropped.
func (d *document) convert(value any) error {
	nodes, err := d.expand(value, true)
	if bad, ok := errors.AsType[*ld.JsonLdError](err); ok && bad.Code == ld.InvalidProperty || errors.Is(err, errLostList) {
		d.droppedKeys = true
		nodes, err = d.expand(value, false)
	}
	switch {
	case d.ctx.Err() != nil:
		return context.Cause(d.ctx)
	case d.loader.err != nil:
		return d.options.At(0, d.loader.err)
	case err != nil:
		return &errs.SyntaxError{File: d.options.File, Message: fmt.Sprintf("not valid JSON-LD: %.300s", d.reader.restore(err.Error()))}
	}
	return d.nodes(nodes, turtle.Term{})
}

func (d *document) expand(value any, safe bool) (nodes []any, err error) {
	// json-gold panics on some bad input, and a panic is the only way to stop it.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it cannot be expanded: %v", cause)
		}
	}()
	o := ld.NewJsonLdOptions(d.reader.protectBase(d.reader.protect(d.options.Base)))
	o.DocumentLoader, o.SafeMode = d.loader, safe
	if d.ctx.Done() != nil {
		o.ExpandedElementHandler = func(string, any) {
			if err := d.ctx.Err(); err != nil {
				panic(err)
			}
		}
	}
	if nodes, err = ld.NewJsonLdProcessor().Expand(value, o); err == nil && hasLostList(nodes) {
		err = errLostList
	}
	return nodes, err
}

func hasLostList(expanded any) bool {
	switch v := expanded.(type) {
	case []any:
		for _, item := range v {
			if item == nil || hasLostList(item) {
				return true
			}
		}
	case map[string]any:
		for key, item := range v {
			if key != "@value" && hasLostList(item) {
				return true
			}
		}
	}
	return false
}

func (d *document) warn(hasValues bool) {
	say := func(message string) {
		if d.options.OnWarning != nil {
			d.options.OnWarning(d.options.At(0, errors.New(message)).Error())
		}
	}
	switch {
	case d.quads == 0 && hasValues && !d.reader.keys["@context"]:
		say("the JSON has no @context, so it yields no triples")
	case d.droppedKeys:
		say("keys that the @context does not map to IRIs were left out, with their values" + d.reader.undefinedKeys())
	case d.quads == 0 && hasValues:
		say("the JSON-LD yields no triples")
	}
	if d.hasDirection {
		say("@direction was left out: RDF 1.1 has no place for it")
	}
}
