package warn

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Parameters are the values that the caller gives to variables.
type Parameters struct {
	Single map[algebra.Var]rdf.Term
	Lists  map[algebra.Var][]rdf.Term
}

func (p Parameters) values(v algebra.Var) (_ []rdf.Term, given bool) {
	if t := p.Single[v]; !t.IsZero() {
		return []rdf.Term{t}, true
	}
	list, given := p.Lists[v]
	return list, given
}

// StringParameters reports the parameters that are given a string where p has
// them as a subject, a predicate or a graph's name, which is how an IRI given as
// a Go string shows.
func (r *Report) StringParameters(p algebra.Pattern, params Parameters) {
	if len(params.Single)+len(params.Lists) == 0 {
		return
	}
	check := func(t rdf.Term, role string) {
		if t.Kind() != rdf.KindVariable {
			return
		}
		if values, _ := params.values(algebra.Var(t.Value())); len(values) > 0 && values[0].Datatype() == vocab.XSDString {
			r.addf(codeParameter, "the parameter %s is the string %s, which matches no %s; give it an IRI", t, shorten(values[0].String(), maxTerm), role)
		}
	}
	algebra.Walk(p, func(p algebra.Pattern) bool {
		switch p := p.(type) {
		case *algebra.BGP:
			for _, t := range p.Triples {
				for more := true; more; t, more = t[2].Triple() {
					check(t[0], "subject")
					check(t[1], "predicate")
				}
			}
		case *algebra.Graph:
			check(p.Name, "graph")
		case *algebra.Service:
			return false // another store may give a literal subject a meaning
		}
		return true
	})
}
