package results

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/rdf"
)

// ReadJSON reads the SPARQL 1.1 Query Results JSON Format.
func ReadJSON(r io.Reader) (*Set, error) {
	set, err := readJSON(context.Background(), r)
	return named("JSON", set, err)
}

func readJSON(ctx context.Context, r io.Reader) (*Set, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	values, err := jsonread.Parse(ctx, string(text), &turtle.Options{OnInvalid: func(bad *errs.SyntaxError) error { return bad }})
	if err != nil {
		return nil, err
	}
	if len(values) != 1 {
		return nil, errors.New("expected one object")
	}
	doc := values[0]
	switch boolean, results := doc.Get("boolean"), doc.Get("results"); {
	case !boolean.Exists() && !results.Exists():
		return nil, errNoResult
	case !boolean.Exists():
		return jsonRows(doc)
	case results.Exists() || boolean.Kind() != jsonread.Boolean:
		return nil, boolean.Error("expected true or false, and no results beside it")
	default:
		return &Set{IsBoolean: true, Boolean: boolean.Text() == "true"}, nil
	}
}

func jsonRows(doc jsonread.Value) (*Set, error) {
	vars, rows := doc.Get("head").Get("vars"), doc.Get("results").Get("bindings")
	if vars.Kind() != jsonread.Array || rows.Kind() != jsonread.Array {
		return nil, errors.New(`expected the arrays "vars" in "head" and "bindings" in "results"`)
	}
	b := newBuilder()
	for name := range vars.Items() {
		if name.Kind() != jsonread.String {
			return nil, name.Error("expected the name of a variable")
		}
		if err := b.addVariable(strings.Clone(name.Text())); err != nil {
			return nil, name.Error(err.Error())
		}
	}
	for row := range rows.Items() {
		if row.Kind() != jsonread.Object {
			return nil, row.Error("expected an object of bindings")
		}
		if err := b.addRow(); err != nil {
			return nil, err
		}
		for name, value := range row.Members() {
			t, err := b.jsonTerm(value, 0)
			if err == nil {
				err = b.bind(name.Text(), t)
			}
			if err != nil {
				return nil, name.Error(err.Error())
			}
		}
	}
	return &b.set, nil
}

// jsonTerm reads a term that lies inside depth triple terms.
func (b *builder) jsonTerm(object jsonread.Value, depth int) (t rdf.Term, err error) {
	if !object.Get("type").Is("triple") {
		written, err := jsonLeaf(object)
		if err != nil {
			return t, err
		}
		return written.in(b.scope)
	}
	if depth == rdf.MaxNesting {
		return t, turtle.TermTooDeep()
	}
	var parts rdf.Triple
	for i, name := range partNames {
		if part := object.Get("value").Get(name); part.Exists() {
			if parts[i], err = b.jsonTerm(part, depth+1); err != nil {
				return t, err
			}
		}
	}
	return tripleTerm(parts)
}

func jsonLeaf(object jsonread.Value) (t writtenTerm, _ error) {
	for key, value := range object.Members() {
		var field *string
		switch key.Text() {
		case "type":
			field = &t.kind
		case "value":
			field = &t.value
		case "xml:lang":
			field = &t.language
		case "its:dir":
			field = &t.direction
		case "datatype":
			field = &t.datatype
		default:
			continue
		}
		if value.Kind() != jsonread.String {
			return t, errors.New("a term's " + key.Text() + " must be a string")
		}
		*field = strings.Clone(value.Text()) // or it would keep the whole answer in memory
	}
	if !object.Get("value").Exists() {
		return t, errors.New("expected an object with a type and a value")
	}
	return t, nil
}
