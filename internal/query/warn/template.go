package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// Omissions counts the triples that templates leave out.
// It is for one goroutine.
type Omissions struct{ list []omission }

type omission struct {
	template, example rdf.Quad
	count             int64
}

// Observe notes that a template gave a quad which is not RDF. A variable that
// was unbound is still a variable in it.
func (o *Omissions) Observe(template, filled rdf.Quad) {
	o.observe(template, func() rdf.Quad { return filled })
}

func (o *Omissions) observe(template rdf.Quad, filled func() rdf.Quad) {
	if i := slices.IndexFunc(o.list, func(known omission) bool { return known.template == template }); i >= 0 {
		o.list[i].count++
	} else if len(o.list) < maxFindings {
		o.list = append(o.list, omission{template, filled(), 1})
	}
}

func (w *Watch) observeTemplate(f *plan.Fault) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.leftOut.observe(w.Source.Query().Template[f.Template-1].In(rdf.Term{}), func() rdf.Quad {
		return rdf.Quad{Subject: f.Terms.Term(f.Cols[0][0]), Predicate: f.Terms.Term(f.Cols[1][0]), Object: f.Terms.Term(f.Cols[2][0])}
	})
}

// LeftOut reports the omissions of INSERT that the text alone has not explained.
func (r *Report) LeftOut(o *Omissions, f *Findings) { r.leftOut(o, f, "INSERT") }

func (r *Report) leftOut(o *Omissions, f *Findings, clause string) {
	for _, left := range o.list {
		q := left.example
		why := "it would be " + f.quad(q) + ", which is not valid RDF"
		terms := slices.AppendSeq([]rdf.Term{q.Subject, q.Predicate, q.Graph}, nested.Leaves(q.Object))
		if i := slices.IndexFunc(terms, func(t rdf.Term) bool { return t.Kind() == rdf.KindVariable }); i >= 0 {
			if f.explains(algebra.Var(terms[i].Value())) {
				continue
			}
			why = f.term(terms[i]) + " is unbound"
		}
		r.addf(codeLeftOut, "the triple %s was left out of %s for %s, e.g. where %s", f.quad(left.template), clause, counted(left.count, "row"), why)
	}
}
