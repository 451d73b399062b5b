package rdfio

import (
	"github.com/rdfstore/rdfstore/internal/syntax"
	"github.com/rdfstore/rdfstore/internal/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// ParseTerm parses one term written as in Turtle, such as <http://example.org/a>,
// "chat"@fr, 42 or "2001-02-03"^^xsd:date. The prefixes rdf, rdfs, xsd and owl
// are declared. A blank node is in the zero scope. An error is a *SyntaxError.
func ParseTerm(text string) (rdf.Term, error) {
	key, err := syntax.ParseTerm([]byte(text))
	return termkey.Term(string(key)), err
}
