package warn

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// tripleSubjects notes the patterns that describe a triple term itself, as RDF-star did.
func (in *inspector) tripleSubjects(triples []rdf.Triple) {
	for _, t := range triples {
		if parts, ok := t[0].Triple(); ok {
			in.note("", codeTripleSubject, "%s matches no subject, since what is said about a triple is said of its reifier; write << %s %s %s >>",
				in.term(t[0]), in.term(parts[0]), in.term(parts[1]), in.term(parts[2]))
		}
	}
}

// addTemplate adds a site for each triple term of a CONSTRUCT, which the plan computes
// as it would an expression. One with a blank node is computed under other names.
func (all *sites) addTemplate(q *algebra.Query) {
	for _, t := range q.Template {
		if t[2].Kind() == rdf.KindTriple && !nested.Has(t[2], rdf.KindBlank) {
			all.add(&site{expr: algebra.TermExpr(t[2]), clause: "CONSTRUCT", input: q.Pattern})
		}
	}
}
