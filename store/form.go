package store

import (
	"strconv"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// Form is the kind of a query, which decides what its rows hold.
type Form uint8

// The query forms.
const (
	Select    = Form(algebra.Select)    // a row for each solution
	Ask       = Form(algebra.Ask)       // one row of no columns for true, none for false
	Construct = Form(algebra.Construct) // a row for each triple: subject, predicate, object
	Describe  = Form(algebra.Describe)  // as Construct
)

// IsGraph reports whether a query of this form gives triples.
func (f Form) IsGraph() bool { return f == Construct || f == Describe }

// String returns the form's SPARQL keyword.
func (f Form) String() string {
	keywords := [...]string{Select: "SELECT", Ask: "ASK", Construct: "CONSTRUCT", Describe: "DESCRIBE"}
	if int(f) >= len(keywords) {
		return "Form(" + strconv.Itoa(int(f)) + ")"
	}
	return keywords[f]
}
