package jsonld

import (
	"context"
	"encoding/hex"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// This file walks expanded JSON-LD and emits its quads. Skipping the node map of
// the specification's algorithm only means that a quad may come twice.

var (
	rdfType  = turtle.IRITerm(vocab.RDFType)
	rdfFirst = turtle.IRITerm(vocab.RDFFirst)
	rdfRest  = turtle.IRITerm(vocab.RDFRest)
	rdfNil   = turtle.IRITerm(vocab.RDFNil)
)

func (d *document) emit(s, p, o, g turtle.Term) error {
	if d.quads++; d.quads%1024 == 0 && d.ctx.Err() != nil {
		return context.Cause(d.ctx)
	}
	return d.options.Emit(d.sink, s, p, o, g)
}

// nodes emits the content of a graph.
func (d *document) nodes(objects []*object, g turtle.Term) error {
	for _, o := range objects {
		if !o.isNode() { // only a @graph container puts one here
			d.floating.add(o.source)
			continue
		}
		if _, err := d.node(o, g); err != nil {
			return err
		}
	}
	return nil
}

// term emits what an object says, and returns the term that it stands for.
func (d *document) term(o *object, g turtle.Term) (turtle.Term, error) {
	switch {
	case o.is(hasValue):
		return d.literal(o), nil
	case o.is(hasList):
		return d.list(o.items, g)
	}
	return d.node(o, g)
}

func (d *document) node(o *object, g turtle.Term) (s turtle.Term, err error) {
	if o.id.at.Exists() {
		s = resource(o.id)
	} else {
		s = d.freshBlank()
	}
	for _, class := range o.types {
		if err := d.emit(s, rdfType, resource(class), g); err != nil {
			return s, err
		}
	}
	for _, p := range o.properties {
		if err := d.property(s, p, g); err != nil {
			return s, err
		}
	}
	if err := d.nodes(o.graph, s); err != nil {
		return s, err
	}
	return s, d.nodes(o.included, g)
}

func (d *document) property(s turtle.Term, p property, g turtle.Term) error {
	predicate := resource(p.predicate)
	if isBlank(p.predicate.text) {
		predicate = p.predicate.bad("a blank node cannot be a predicate")
	}
	for _, value := range p.values {
		o, err := d.term(value, g)
		switch {
		case err != nil:
		case p.reverse:
			err = d.emit(o, predicate, s, g)
		default:
			err = d.emit(s, predicate, o, g)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *document) list(items []*object, g turtle.Term) (turtle.Term, error) {
	rest := rdfNil
	if len(items) > 0 {
		rest = d.freshBlank()
	}
	head := rest
	for i, item := range items {
		cell := rest
		if rest = rdfNil; i+1 < len(items) {
			rest = d.freshBlank()
		}
		member, err := d.term(item, g)
		if err == nil {
			err = d.emit(cell, rdfFirst, member, g)
		}
		if err == nil {
			err = d.emit(cell, rdfRest, rest, g)
		}
		if err != nil {
			return head, err
		}
	}
	return head, nil
}

func (d *document) freshBlank() turtle.Term {
	d.blanks++
	return turtle.Term{Key: turtle.AppendFreshBlank(nil, d.blanks)}
}

func resource(r reference) turtle.Term {
	label, isBlank := strings.CutPrefix(r.text, "_:")
	if !isBlank {
		return r.iri()
	}
	// JSON-LD allows any label. Those that Turtle would not are spelled in hex.
	const hexPrefix = "x_"
	if label == "" || lex.LabelLen(label) < len(label) || strings.HasPrefix(label, hexPrefix) {
		label = hexPrefix + hex.EncodeToString([]byte(label))
	}
	return turtle.Term{Key: turtle.AppendWrittenBlank(nil, []byte(label))}
}

func (r reference) iri() turtle.Term {
	switch {
	case r.text == "@id" || r.text == "@vocab":
		return r.bad(`expected an IRI, not a keyword; "@type": "` + r.text + `" belongs in a term's definition in the @context`)
	case isKeyword(r.text):
		return r.bad("expected an IRI, not a keyword")
	case strings.Count(r.text, "#") > 1 && r.text != r.at.Text(): // one that is written whole is kept, as in the other formats
		return r.bad("the context gives this IRI a second '#'")
	}
	return r.locate(turtle.IRITerm(r.text))
}

// locate puts the fault of t, if it has one, at r.
func (r reference) locate(t turtle.Term) turtle.Term {
	if t.Fault != nil {
		return r.bad(t.Fault.Message)
	}
	return t
}

// bad returns a term that is reported, at its place, with each quad that has it.
func (r reference) bad(message string) turtle.Term {
	fault := r.at.Error(message)
	fault.Text = turtle.Excerpt([]byte(r.text))
	return turtle.Term{Fault: fault}
}
