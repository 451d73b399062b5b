package jsonld

import (
	"bytes"
	"context"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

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

// each calls visit with the term for each item of a value.
func (d *document) each(value any, g turtle.Term, visit func(turtle.Term) error) error {
	for _, item := range ld.Arrayify(value) {
		object, _ := item.(map[string]any)
		t, err := d.term(object, g)
		if err != nil {
			return err
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) nodes(value any, g turtle.Term) error {
	return d.each(value, g, func(turtle.Term) error { return nil })
}

// term emits what an object says, and returns the term that it stands for.
func (d *document) term(object map[string]any, g turtle.Term) (turtle.Term, error) {
	if _, isValue := object["@value"]; isValue {
		return d.locate(d.literal(object)), nil
	}
	if items, isList := object["@list"]; isList {
		return d.list(items, g)
	}
	var s turtle.Term
	if id, ok := object["@id"].(string); ok {
		s = d.resource(id)
	} else {
		s = d.freshBlank()
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if err := d.entry(s, key, object[key], g); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (d *document) entry(s turtle.Term, key string, value any, g turtle.Term) error {
	switch key {
	case "@graph":
		return d.nodes(value, s)
	case "@included":
		return d.nodes(value, g)
	case "@type":
		return d.types(s, value, g)
	case "@reverse":
		return d.reversed(s, value, g)
	}
	if ld.IsKeyword(key) {
		return nil
	}
	p := d.predicate(key)
	return d.each(value, g, func(o turtle.Term) error { return d.emit(s, p, o, g) })
}

func (d *document) types(s turtle.Term, value any, g turtle.Term) error {
	for _, item := range ld.Arrayify(value) {
		class, _ := item.(string)
		if err := d.emit(s, rdfType, d.resource(class), g); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) reversed(o turtle.Term, value any, g turtle.Term) error {
	properties, _ := value.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		p := d.predicate(key)
		if err := d.each(properties[key], g, func(s turtle.Term) error { return d.emit(s, p, o, g) }); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) list(items any, g turtle.Term) (turtle.Term, error) {
	var members []turtle.Term
	err := d.each(items, g, func(member turtle.Term) error {
		members = append(members, member)
		return nil
	})
	rest := rdfNil
	for i := len(members) - 1; i >= 0 && err == nil; i-- {
		cell := d.freshBlank()
		if err = d.emit(cell, rdfFirst, members[i], g); err == nil {
			err = d.emit(cell, rdfRest, rest, g)
		}
		rest = cell
	}
	return rest, err
}

func (d *document) freshBlank() turtle.Term {
	d.blanks++
	return turtle.Term{Key: turtle.AppendFreshBlank(nil, d.blanks)}
}

func (d *document) resource(id string) turtle.Term {
	label, isBlank := strings.CutPrefix(id, "_:")
	if !isBlank {
		return d.locate(turtle.IRITerm(d.reader.restoreIRI(id)))
	}
	// JSON-LD allows any label. Those that Turtle would not are spelled in hex.
	const hexPrefix = "x_"
	if label = d.reader.restore(label); label == "" || lex.LabelLen(label) < len(label) || strings.HasPrefix(label, hexPrefix) {
		label = hexPrefix + hex.EncodeToString([]byte(label))
	}
	return turtle.Term{Key: turtle.AppendWrittenBlank(nil, []byte(label))}
}

func (d *document) predicate(key string) turtle.Term {
	if strings.HasPrefix(key, "_:") {
		return d.locate(turtle.BadTerm(d.reader.restore(key), "a blank node cannot be a predicate"))
	}
	return d.resource(key)
}

// locate gives a bad term the place where its text first appears, if it appears
// as it is. Expansion keeps no positions, and searching is too slow to do for all.
func (d *document) locate(t turtle.Term) turtle.Term {
	const maxLocated = 20
	if t.Fault == nil || d.located == maxLocated {
		return t
	}
	d.located++
	if i := bytes.Index(d.text, []byte(`"`+t.Fault.Text)); i >= 0 && t.Fault.Text != "" {
		at := turtle.ErrorAt(d.text, i, "")
		t.Fault.Line, t.Fault.Column = at.Line, at.Column
	}
	return t
}
