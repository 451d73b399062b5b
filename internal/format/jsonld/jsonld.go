// Package jsonld reads and writes JSON-LD 1.1. It reads by the algorithms of "JSON-LD 1.1 Processing
// Algorithms and API". They run on JSON that remembers its positions, so each
// error has its line, and each names the specification's error code.
//
//	context.go     context processing and IRI expansion
//	term.go        term definitions
//	loader.go      contexts that are given by URL
//	expand.go      expansion of values and objects, into the types of expanded.go
//	keyword.go     an object's entries that are keywords
//	property.go    its other entries, and containers
//	quads.go       the quads of what was expanded; literal.go has its literals
//	encode.go      writing, from the nodes of nodemap.go; encodeliteral.go has its literals
//
// Where the specification drops data without a word, this package gives a
// warning or reports an invalid statement.
package jsonld

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/remote"
)

// Options says how to read a document.
type Options struct {
	turtle.Options
	Contexts    map[string]string // the local file to read for a context's URL
	AllowRemote []string          // the URL prefixes that contexts may be fetched from
	Cache       *Cache            // may be nil
}

const maxDocument = turtle.MaxStatement

// Parse parses a document of UTF-8 text, which it holds in memory. A quad with a
// bad IRI or language tag counts as an invalid statement.
func Parse(ctx context.Context, r io.Reader, o Options, sink turtle.Sink) error {
	client, err := remote.New(o.AllowRemote)
	if err != nil {
		return err
	}
	defer client.Close()
	text, err := readText(r)
	if err != nil {
		return err
	}
	if len(text) > maxDocument {
		return o.At(0, &errs.LimitError{Limit: "JSON-LD document size", Max: maxDocument, Unit: "bytes"})
	}
	values, err := jsonread.Parse(ctx, text, &o.Options)
	if err != nil {
		return err
	}
	d := &document{
		ctx: ctx, options: o, sink: sink, loader: newLoader(ctx, client, o),
		applied: map[application]*activeContext{}, maxWork: workAllowance + workRatio*len(text),
		maxHeld: heldAllowance + heldRatio*len(text),
	}
	initial := &activeContext{base: o.Base}
	for _, value := range values {
		if err := d.convert(initial, value); err != nil {
			return err
		}
	}
	d.warn(len(values) > 0)
	return nil
}

// readText reads up to one byte more than a document may have.
func readText(r io.Reader) (string, error) {
	var text strings.Builder
	_, err := io.Copy(&text, io.LimitReader(r, maxDocument+1))
	return text.String(), err
}

// document is the state of one Parse.
type document struct {
	ctx     context.Context
	options Options
	sink    turtle.Sink
	loader  *loader

	applied       map[application]*activeContext
	work, maxWork int // spent on contexts
	nesting       int // of term definitions that wait for others

	held, maxHeld int // bytes of IRIs in what is expanded and not yet emitted

	blanks, quads, objects uint64

	// What the warnings tell of.
	hasContext, hasDirection bool
	droppedKeys              []string
	reserved, floating       omission
	unplacedDirection        omission
}

// invalid returns the error for JSON that is not JSON-LD.
func invalid(at jsonread.Value, code, reason string) error {
	return at.Error("not valid JSON-LD (" + code + "): " + reason)
}

// located adds the file and the line of a value to an error of another type.
func located(at jsonread.Value, err error) error {
	place := at.Error("")
	return (&turtle.Options{File: place.File}).At(place.Line, err)
}

// omission counts the values that were left out for one reason.
type omission struct {
	first jsonread.Value
	count int
}

func (o *omission) add(v jsonread.Value) {
	if o.count++; o.count == 1 {
		o.first = v
	}
}

func (d *document) dropKey(key string) {
	const maxNamed = 5
	if len(d.droppedKeys) < maxNamed {
		if quoted := fmt.Sprintf("%.40q", key); !slices.Contains(d.droppedKeys, quoted) {
			d.droppedKeys = append(d.droppedKeys, quoted)
		}
	}
}

func (d *document) warn(hasValues bool) {
	if d.options.OnWarning == nil {
		return
	}
	say := func(message string) { d.options.OnWarning(d.options.At(0, errors.New(message)).Error()) }
	switch {
	case d.quads == 0 && hasValues && !d.hasContext:
		say("the JSON has no @context, so it yields no triples")
		return
	case len(d.droppedKeys) > 0:
		say("keys that the @context does not map to IRIs were left out, with their values; it does not define " + strings.Join(d.droppedKeys, ", "))
	case d.quads == 0 && hasValues:
		say("the JSON-LD yields no triples")
	}
	tell := func(o omission, message string) {
		if o.count > 1 {
			message += fmt.Sprintf(" (%d in all)", o.count)
		}
		if o.count > 0 {
			d.options.OnWarning(o.first.Error(message).Error())
		}
	}
	tell(d.reserved, "a value that looks like a keyword, or is a term defined as null, stands for no IRI and was left out")
	tell(d.floating, "a value or a list that belongs to no property was left out")
	tell(d.unplacedDirection, "@direction was left out of a string that has no language, as RDF has no place for it there")
	if d.hasDirection {
		say("@direction was left out, as JSON-LD 1.1 says; to keep it on strings that have a language, read the input as RDF 1.2")
	}
}
