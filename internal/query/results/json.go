package results

import (
	"encoding/json"
	"io"
)

type jsonDocument struct {
	Head    struct{ Vars []string }
	Boolean *bool
	Results *struct{ Bindings []map[string]jsonTerm }
}

type jsonTerm struct {
	Type, Value, Datatype string
	Language              string `json:"xml:lang"`
}

// ReadJSON reads the SPARQL 1.1 Query Results JSON Format.
func ReadJSON(r io.Reader) (*Set, error) {
	set, err := readJSON(r)
	return named("JSON", set, err)
}

func readJSON(r io.Reader) (*Set, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	var doc jsonDocument
	switch err := json.Unmarshal(text, &doc); {
	case err != nil:
		return nil, err
	case doc.Boolean != nil:
		return &Set{IsBoolean: true, Boolean: *doc.Boolean}, nil
	case doc.Results == nil:
		return nil, errNoResult
	}
	b, err := newBuilder(doc.Head.Vars, len(doc.Results.Bindings))
	if err != nil {
		return nil, err
	}
	for _, row := range doc.Results.Bindings {
		b.addRow()
		for name, t := range row {
			if err := b.bind(name, t.Type, t.Value, t.Language, t.Datatype); err != nil {
				return nil, err
			}
		}
	}
	return &b.set, nil
}
