package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// Omissions counts the triples that the INSERT templates of an update leave out.
// It is for one goroutine.
type Omissions struct{ list []omission }

type omission struct {
	template, example rdf.Quad
	count             int64
}

// Observe notes that a template gave a quad which is not RDF. A variable that
// was unbound is still a variable in it.
func (o *Omissions) Observe(template, filled rdf.Quad) {
	if i := slices.IndexFunc(o.list, func(known omission) bool { return known.template == template }); i >= 0 {
		o.list[i].count++
	} else if len(o.list) < maxTallies {
		o.list = append(o.list, omission{template, filled, 1})
	}
}

// LeftOut reports the omissions that the text alone has not explained.
func (r *Report) LeftOut(o *Omissions, f *Findings) {
	for _, left := range o.list {
		q := left.example
		why := "it would be " + f.quad(q) + ", which is not valid RDF"
		terms := []rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph}
		if i := slices.IndexFunc(terms, func(t rdf.Term) bool { return t.Kind() == rdf.KindVariable }); i >= 0 {
			if f.explains(algebra.Var(terms[i].Value())) {
				continue
			}
			why = f.term(terms[i]) + " is unbound"
		}
		r.addf(codeLeftOut, "the triple %s was left out of INSERT for %s, e.g. where %s", f.quad(left.template), counted(left.count, "row"), why)
	}
}
