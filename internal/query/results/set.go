// Package results reads the W3C formats for the results of SELECT and ASK
// queries. A result is read whole, so the caller bounds the size of its input.
package results

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/rdfstore/rdfstore/rdf"
)

// Set is a query result. Its blank nodes are in a scope of their own.
type Set struct {
	Vars      []string
	Rows      [][]rdf.Term // a term for each of Vars, zero if unbound
	IsBoolean bool         // the result of ASK, which has no rows
	Boolean   bool
}

// builder makes a Set of the bindings by name that JSON and XML have.
type builder struct {
	set     Set
	columns map[string]int
	scope   rdf.Scope
}

// maxCells bounds a result whose many variables are mostly unbound, as that
// takes far more memory than its text does.
const maxCells = 1 << 26

func newBuilder() *builder { return &builder{columns: map[string]int{}, scope: rdf.NewScope()} }

func (b *builder) addVariable(name string) error {
	if _, repeated := b.columns[name]; repeated {
		return fmt.Errorf("the variable %.80q is listed twice", name)
	}
	if name == "" || name[0] == '?' || name[0] == '$' {
		return fmt.Errorf("%.80q is not the name of a variable", name)
	}
	b.columns[name], b.set.Vars = len(b.set.Vars), append(b.set.Vars, name)
	return nil
}

func (b *builder) addRow() error {
	if rows, vars := len(b.set.Rows)+1, len(b.set.Vars); rows > maxCells/max(vars, 1) {
		return fmt.Errorf("%d rows of %d variables are too many to hold", rows, vars)
	}
	b.set.Rows = append(b.set.Rows, make([]rdf.Term, len(b.set.Vars)))
	return nil
}

// bind sets a variable of the last row.
func (b *builder) bind(name string, t rdf.Term) error {
	column, ok := b.columns[name]
	if !ok {
		return fmt.Errorf("the variable %.80q is bound but not listed in the head", name)
	}
	term := &b.set.Rows[len(b.set.Rows)-1][column]
	if !term.IsZero() {
		return fmt.Errorf("the variable %.80q is bound twice in one row", name)
	}
	*term = t
	return term.Validate()
}

// Read reads an endpoint's answer, in JSON or XML. Its content tells which, as
// some endpoints send either as plain text. The charset may be empty.
func Read(ctx context.Context, r io.Reader, charset string) (*Set, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(buffered.Size())
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		return nil, err
	}
	if start := bytes.TrimLeft(head, "\uFEFF \t\r\n"); len(start) == 0 || start[0] == '{' || start[0] == '[' {
		set, err := readJSON(ctx, buffered)
		return named("JSON", set, err)
	} else if !bytes.Contains(head, []byte("<")) {
		return nil, fmt.Errorf("it is neither JSON nor XML: %.60q", start)
	}
	set, err := readXML(ctx, buffered, charset)
	return named("XML", set, err)
}

var errNoResult = errors.New("it has neither results nor a boolean")

// named adds the name of the format to an error.
func named(format string, set *Set, err error) (*Set, error) {
	if err != nil {
		return nil, fmt.Errorf("reading SPARQL results in %s: %w", format, err)
	}
	return set, nil
}
