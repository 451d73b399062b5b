package jsonld

import (
	"bytes"
	"context"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/rdfstore/rdfstore/internal/lex"
	"github.com/rdfstore/rdfstore/internal/syntax"
	"github.com/rdfstore/rdfstore/internal/vocab"
)

// This file walks expanded JSON-LD and emits its quads. Skipping the node map of
// the specification's algorithm only means that a quad may come twice.

var (
	rdfType  = syntax.IRITerm(vocab.RDFType)
	rdfFirst = syntax.IRITerm(vocab.RDFFirst)
	rdfRest  = syntax.IRITerm(vocab.RDFRest)
	rdfNil   = syntax.IRITerm(vocab.RDFNil)
)

func (d *document) emit(s, p, o, g syntax.Term) error {
	if d.quads++; d.quads%1024 == 0 && d.ctx.Err() != nil {
		return context.Cause(d.ctx)
	}
	return d.options.Emit(d.sink, s, p, o, g)
}

// each calls visit with the term for each item of a value.
func (d *document) each(value any, g syntax.Term, visit func(syntax.Term) error) error {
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

func (d *document) nodes(value any, g syntax.Term) error {
	return d.each(value, g, func(syntax.Term) error { return nil })
}

// term emits what an object says, and returns the term that it stands for.
func (d *document) term(object map[string]any, g syntax.Term) (syntax.Term, error) {
	if _, isValue := object["@value"]; isValue {
		return d.locate(d.literal(object)), nil
	}
	if items, isList := object["@list"]; isList {
		return d.list(items, g)
	}
	var s syntax.Term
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

func (d *document) entry(s syntax.Term, key string, value any, g syntax.Term) error {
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
	return d.each(value, g, func(o syntax.Term) error { return d.emit(s, p, o, g) })
}

func (d *document) types(s syntax.Term, value any, g syntax.Term) error {
	for _, item := range ld.Arrayify(value) {
		class, _ := item.(string)
		if err := d.emit(s, rdfType, d.resource(class), g); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) reversed(o syntax.Term, value any, g syntax.Term) error {
	properties, _ := value.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		p := d.predicate(key)
		if err := d.each(properties[key], g, func(s syntax.Term) error { return d.emit(s, p, o, g) }); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) list(items any, g syntax.Term) (syntax.Term, error) {
	var members []syntax.Term
	err := d.each(items, g, func(member syntax.Term) error {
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

func (d *document) freshBlank() syntax.Term {
	d.blanks++
	return syntax.Term{Key: syntax.AppendFreshBlank(nil, d.blanks)}
}

func (d *document) resource(id string) syntax.Term {
	label, isBlank := strings.CutPrefix(id, "_:")
	if !isBlank {
		return d.locate(syntax.IRITerm(d.reader.restoreIRI(id)))
	}
	// JSON-LD allows any label. Those that Turtle would not are spelled in hex.
	const hexPrefix = "x_"
	if label = d.reader.restore(label); label == "" || lex.LabelLen(label) < len(label) || strings.HasPrefix(label, hexPrefix) {
		label = hexPrefix + hex.EncodeToString([]byte(label))
	}
	return syntax.Term{Key: syntax.AppendWrittenBlank(nil, []byte(label))}
}

func (d *document) predicate(key string) syntax.Term {
	if strings.HasPrefix(key, "_:") {
		return d.locate(syntax.BadTerm(d.reader.restore(key), "a blank node cannot be a predicate"))
	}
	return d.resource(key)
}

// locate gives a bad term the place where its text first appears, if it appears
// as it is. Expansion keeps no positions, and searching is too slow to do for all.
func (d *document) locate(t syntax.Term) syntax.Term {
	const maxLocated = 20
	if t.Fault == nil || d.located == maxLocated {
		return t
	}
	d.located++
	if i := bytes.Index(d.text, []byte(`"`+t.Fault.Text)); i >= 0 && t.Fault.Text != "" {
		at := syntax.ErrorAt(d.text, i, "")
		t.Fault.Line, t.Fault.Column = at.Line, at.Column
	}
	return t
}
