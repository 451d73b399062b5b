package rdfio

import (
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// ParseTerm parses one term written as in Turtle, such as <http://example.org/a>,
// "chat"@fr, 42, "2001-02-03"^^xsd:date or <<( rdf:nil a rdf:List )>>. prefixes, which
// may be nil, maps names to namespaces; rdf, rdfs, xsd and owl are always known.
// A blank node is in the zero scope. An error is a *[SyntaxError].
func ParseTerm(text string, prefixes map[string]string) (rdf.Term, error) {
	key, err := turtle.ParseTerm([]byte(text), prefixes)
	return termkey.Term(string(key)), err
}
