package warn

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// StringParameters reports the parameters that are given a string where p has
// them as a subject, a predicate or a graph's name, which is how an IRI given as
// a Go string shows. valueOf returns a value of a parameter, or the zero Term.
func (r *Report) StringParameters(p algebra.Pattern, valueOf func(algebra.Var) rdf.Term) {
	check := func(t rdf.Term, role string) {
		if t.Kind() != rdf.KindVariable {
			return
		}
		if value := valueOf(algebra.Var(t.Value())); value.Datatype() == vocab.XSDString {
			r.addf(codeParameter, "the parameter %s is the string %s, which matches no %s; give it an IRI", t, shorten(value.String(), maxTerm), role)
		}
	}
	algebra.Walk(p, func(p algebra.Pattern) bool {
		switch p := p.(type) {
		case *algebra.BGP:
			for _, t := range p.Triples {
				check(t[0], "subject")
				check(t[1], "predicate")
			}
		case *algebra.Graph:
			check(p.Name, "graph")
		case *algebra.Service:
			return false // another store may give a literal subject a meaning
		}
		return true
	})
}
