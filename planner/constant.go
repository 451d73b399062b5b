package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// fixedVar is a variable that a filter allows one IRI for. Writing that IRI into
// the triples gives exact counts, and patterns that a hash join can build from.
type fixedVar struct {
	v      plan.Var
	iri    rdf.Term
	filter *filter
	used   bool // some triple had it
}

// findFixedVars leaves out the variables that another filter reads, as that filter
// would have to wait until the end of the join.
func (c *collector) findFixedVars() {
	if len(c.env.filters) > maxMasked {
		return
	}
	for _, f := range c.env.filters {
		if f.done || f.hint || len(f.cond.Args) != 1 || c.in.possible.has(f.cond.Args[0]) {
			continue
		}
		v := f.cond.Args[0]
		terms, ok := allowedTerms(f.cond.Source)
		if ok && len(terms) == 1 && terms[0].Kind() == rdf.KindIRI && !slices.ContainsFunc(c.env.filters, func(other *filter) bool {
			return other != f && !other.done && slices.Contains(other.cond.Args, v)
		}) {
			c.fixed = append(c.fixed, fixedVar{v: v, iri: terms[0], filter: f})
		}
	}
}

// triplePlace is place for a term of a triple, with a fixed variable as its IRI.
func (c *collector) triplePlace(t rdf.Term) plan.Place {
	if algebra.IsOpen(t) {
		t = c.openTerm(t)
	}
	place := c.place(t, c.env)
	for i := range c.fixed {
		if fixed := &c.fixed[i]; fixed.v == place.Var {
			fixed.used = true
			return plan.Place{ID: c.constant(fixed.iri)}
		}
	}
	return place
}

// settleFixedVars marks the filters of the fixed variables as applied. A variable
// that an atom other than a triple has is bound before that, by a list of one.
func (c *collector) settleFixedVars() {
	for i := range c.fixed {
		fixed := &c.fixed[i]
		if !fixed.used {
			continue
		}
		fixed.filter.done = true
		if slices.ContainsFunc(c.atoms, func(a *atom) bool { return a.varOf(fixed.v) != nil }) {
			c.addList(&plan.Values{Vars: []plan.Var{fixed.v}, Cols: [][]ids.ID{{c.constant(fixed.iri)}}, Len: 1})
			fixed.used = false
		}
	}
}

// bindFixedVars binds the other fixed variables, after the join.
func (c *collector) bindFixedVars(in stream) stream {
	for _, fixed := range c.fixed {
		if fixed.used {
			in = c.extend(fixed.v, &algebra.Const{Term: fixed.iri}, in, c.env)
		}
	}
	return in
}
