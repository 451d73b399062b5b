package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// A triple term without variables is a constant. An open one, which has some, is
// replaced by a hidden variable, and its parts become an atom of the join. The search
// can then start from the parts, through the index of triple terms, or end with them.

// amongTripleTerms is the graph of a counted pattern that is about that index.
const amongTripleTerms = ids.Max

const costUnpack = 60 // to take a triple term apart

// openTerm returns the variable for an open triple term, and adds its atom if it is new.
func (c *collector) openTerm(t rdf.Term) rdf.Term {
	if name, ok := c.openTerms[t]; ok {
		return name
	}
	if c.openTerms == nil {
		c.openTerms = map[rdf.Term]rdf.Term{}
	}
	name := c.hiddenTerm()
	c.openTerms[t] = name
	a := &atom{kind: tripleTermAtom, constants: ids.Quad{ids.G: amongTripleTerms}}
	parts, _ := t.Triple()
	for i, part := range parts {
		a.pattern.Places[i] = c.triplePlace(part)
		a.constants[i] = a.pattern.Places[i].ID
	}
	a.pattern.Graph.Var = c.place(name, c.env).Var
	a.keys = float64(c.stats.count(a.constants))
	a.rows = a.keys
	for i, place := range a.pattern.Places {
		if place.Var == plan.NoVar {
			continue
		}
		if domain := c.stats.partDomain(i, a.constants[ids.P]); a.varOf(place.Var) != nil {
			a.rows /= domain
		} else {
			a.vars = append(a.vars, atomVar{v: place.Var, position: i, domain: domain})
		}
	}
	a.vars = append(a.vars, atomVar{v: a.pattern.Graph.Var, position: ids.G, domain: max(a.keys, 1)})
	c.atoms = append(c.atoms, a)
	return name
}

// partDomain is domain for the triple terms.
func (est *estimator) partDomain(position int, predicate ids.ID) float64 {
	n, err := est.src.Stats.OfTripleTerms().Distinct([]*index.Set{est.src.TripleTerms}, index.OrderListing(position, predicate), predicate)
	est.fail(err)
	return n
}

// countOpen returns how many triple terms have the constants of t, if that is open.
func (est *estimator) countOpen(t rdf.Term) float64 {
	if !algebra.IsOpen(t) {
		return maxEstimate
	}
	parts, _ := t.Triple()
	pattern := est.constantsOf(parts)
	pattern[ids.G] = amongTripleTerms
	return min(float64(est.count(pattern)), est.countOpen(parts[ids.O]))
}

// closeEnds returns a path with variables for its open ends.
func (c *collector) closeEnds(path *algebra.PathPattern) *algebra.PathPattern {
	if !algebra.IsOpen(path.Subject) && !algebra.IsOpen(path.Object) {
		return path
	}
	end := func(t, other rdf.Term) rdf.Term {
		switch {
		case !algebra.IsOpen(t):
			return t
		case len(c.env.substitutions) == 0 && nested.Has(other, rdf.KindVariable):
			return c.openTerm(t)
		}
		// A constant at the other end may reach itself although no index lists it.
		return c.unpackLate(t)
	}
	return &algebra.PathPattern{Subject: end(path.Subject, path.Object), Path: path.Path, Object: end(path.Object, path.Subject)}
}

// unpackLate returns a variable for an open triple term, which is matched with its
// parts only after the join.
func (c *collector) unpackLate(t rdf.Term) rdf.Term {
	name := c.hiddenTerm()
	step := &plan.TripleTerm{Term: c.place(name, c.env).Var}
	c.late = append(c.late, step)
	parts, _ := t.Triple()
	for i, part := range parts {
		if algebra.IsOpen(part) {
			part = c.unpackLate(part)
		}
		step.Parts[i] = c.triplePlace(part)
	}
	return name
}

func (c *collector) emitLate(in stream) stream {
	for _, step := range c.late {
		in = in.then(step, in.rows, in.rows*costUnpack).binding(step.Vars()...)
	}
	return in
}

// tripleTermCost is that of joining a with so many matches.
func tripleTermCost(s *subplan, a *atom, matches float64) float64 {
	if s.domains[a.varOf(a.pattern.Graph.Var).slot] != 0 {
		return s.rows * costUnpack
	}
	return s.rows*2*costSeek + matches*costMatch
}

func emitTripleTerm(a *atom, m *move, in stream) stream {
	step := &plan.TripleTerm{Term: a.pattern.Graph.Var, Parts: a.pattern.Places}
	return in.then(step, m.matches, 0).binding(step.Vars()...)
}

// stepTripleTerm is stepTriple for the parts of a triple term.
func (w *sampler) stepTripleTerm(a *atom) {
	var columns [4][]ids.ID
	for _, e := range a.vars {
		columns[e.position] = w.column(e.v)
	}
	for i := range w.weights {
		pattern := a.constants
		for _, e := range a.vars {
			pattern[e.position] = columns[e.position][i]
		}
		quad, choices := w.pickTripleTerm(pattern)
		w.weights[i] = min(w.weights[i]*float64(choices), maxEstimate)
		for _, e := range a.vars {
			w.bind(columns[e.position], i, quad[e.position])
		}
	}
}

// pickTripleTerm is pick in the index of triple terms, where a term may be given too.
func (w *sampler) pickTripleTerm(pattern ids.Quad) (_ ids.Quad, choices int64) {
	src, term := w.stats.src, pattern[ids.G]
	if term == ids.None {
		return w.pickFrom([]*index.Set{src.TripleTerms}, pattern)
	}
	if term.Tag() != ids.Triple {
		return pattern, 0
	}
	parts, err := src.Dict.Parts(term)
	if w.stats.fail(err); !index.MaskOf(pattern).Matches(pattern, parts.In(term)) {
		return pattern, 0
	}
	return parts.In(term), 1
}

// withTemplateTerms returns a template that has variables for the triple terms which
// differ from row to row, and adds the steps that bind them. A blank node within such
// a term is made by a step too, so that it is the same node outside the term.
func (p *planner) withTemplateTerms(template []rdf.Triple, in stream, e env) ([]rdf.Triple, stream) {
	names := map[rdf.Term]rdf.Term{}
	bind := func(t rdf.Term, value algebra.Expr) rdf.Term {
		if names[t].IsZero() {
			names[t] = p.hiddenTerm()
			in = p.extend(p.place(names[t], e).Var, value, in, e)
		}
		return names[t]
	}
	for _, triple := range template {
		if t := triple[ids.O]; t.Kind() == rdf.KindTriple {
			bind(t, algebra.TermExpr(nested.Map(t, func(leaf rdf.Term) rdf.Term {
				if leaf.Kind() == rdf.KindBlank {
					return bind(leaf, call("BNODE"))
				}
				return leaf
			})))
		}
	}
	if len(names) == 0 {
		return template, in
	}
	template = slices.Clone(template)
	for i, triple := range template {
		for j, t := range triple {
			if name, ok := names[t]; ok {
				template[i][j] = name
			}
		}
	}
	return template, in
}
