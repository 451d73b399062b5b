// Package results reads the W3C formats for the results of SELECT and ASK
// queries. A result is read whole, so the caller bounds the size of its input.
package results

import (
	"errors"
	"fmt"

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

func newBuilder(vars []string, rows int) (*builder, error) {
	if len(vars) > 0 && rows > maxCells/len(vars) {
		return nil, fmt.Errorf("%d rows of %d variables are too many to hold", rows, len(vars))
	}
	b := &builder{set: Set{Vars: vars}, columns: make(map[string]int, len(vars)), scope: rdf.NewScope()}
	for i, name := range vars {
		b.columns[name] = i
	}
	return b, nil
}

func (b *builder) addRow() { b.set.Rows = append(b.set.Rows, make([]rdf.Term, len(b.set.Vars))) }

// bind sets a variable of the last row.
func (b *builder) bind(name, kind, value, language, datatype string) error {
	column, ok := b.columns[name]
	if !ok {
		return fmt.Errorf("the variable %q is bound but not listed in the head", name)
	}
	term := &b.set.Rows[len(b.set.Rows)-1][column]
	switch {
	case kind == "uri":
		*term = rdf.IRI(value)
	case kind == "bnode":
		*term = b.scope.Blank(value)
	case kind != "literal" && kind != "typed-literal": // the latter predates SPARQL 1.1
		return fmt.Errorf("the variable %q has a term of the unknown type %q", name, kind)
	case language != "":
		*term = rdf.LangString(value, language)
	default:
		*term = rdf.Literal(value, datatype)
	}
	return nil
}

var errNoResult = errors.New("it has neither results nor a boolean")

// named adds the name of the format to an error.
func named(format string, set *Set, err error) (*Set, error) {
	if err != nil {
		return nil, fmt.Errorf("reading SPARQL results in %s: %w", format, err)
	}
	return set, nil
}
