package results

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// ReadTSV reads SPARQL results as tab-separated values.
func ReadTSV(r io.Reader) (*Set, error) {
	set, err := readTSV(r)
	return named("TSV", set, err)
}

func readTSV(r io.Reader) (*Set, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n"), "\n")
	if len(lines) == 1 && (lines[0] == "true" || lines[0] == "false") {
		return &Set{IsBoolean: true, Boolean: lines[0] == "true"}, nil
	}
	set, scope := new(Set), rdf.NewScope()
	for _, cell := range strings.FieldsFunc(lines[0], func(r rune) bool { return r == '\t' }) {
		if cell[0] != '?' && cell[0] != '$' {
			return nil, fmt.Errorf("line 1: %.40q is not a variable", cell)
		}
		set.Vars = append(set.Vars, cell[1:])
	}
	for i, line := range lines[1:] {
		row, err := tsvRow(line, len(set.Vars), scope)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+2, err)
		}
		set.Rows = append(set.Rows, row)
	}
	return set, nil
}

func tsvRow(line string, columns int, scope rdf.Scope) ([]rdf.Term, error) {
	cells := strings.Split(line, "\t")
	if len(cells) != columns && (columns > 0 || line != "") {
		return nil, fmt.Errorf("%d values for %d variables", len(cells), columns)
	}
	row := make([]rdf.Term, columns)
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		t, err := rdfio.ParseTerm(cell, nil)
		if err != nil {
			return nil, err
		}
		row[i] = nested.Map(t, func(leaf rdf.Term) rdf.Term {
			if leaf.Kind() == rdf.KindBlank {
				return scope.Blank(leaf.Value())
			}
			return leaf
		})
	}
	return row, nil
}

// ReadCSV reads SPARQL results as comma-separated values. CSV keeps too little
// to tell terms apart: an empty cell is unbound, one that starts with "_:" is a
// blank node, and any other, a triple term too, is a string.
func ReadCSV(r io.Reader) (*Set, error) {
	set, err := readCSV(r)
	return named("CSV", set, err)
}

func readCSV(r io.Reader) (*Set, error) {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return new(Set), nil
	}
	set, scope := &Set{Vars: records[0]}, rdf.NewScope()
	for _, record := range records[1:] {
		row := make([]rdf.Term, len(record))
		for i, cell := range record {
			if label, ok := strings.CutPrefix(cell, "_:"); ok {
				row[i] = scope.Blank(label)
			} else if cell != "" {
				row[i] = rdf.String(cell)
			}
		}
		set.Rows = append(set.Rows, row)
	}
	return set, nil
}

// readText returns all of r, less any byte-order mark.
func readText(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(r)
	if err == nil && len(text) == 0 {
		err = errors.New("it is empty")
	}
	return bytes.TrimPrefix(text, []byte("\uFEFF")), err
}
