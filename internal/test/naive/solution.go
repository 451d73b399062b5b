package naive

import (
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

func (mu solution) compatible(nu solution) bool {
	for v, t := range mu {
		if u, ok := nu[v]; ok && u != t {
			return false
		}
	}
	return true
}

func (mu solution) overlaps(nu solution) bool {
	for v := range mu {
		if _, ok := nu[v]; ok {
			return true
		}
	}
	return false
}

func (mu solution) merged(nu solution) solution {
	out := solution{}
	maps.Copy(out, mu)
	maps.Copy(out, nu)
	return out
}

// only returns the bindings of vars.
func (mu solution) only(vars []algebra.Var) solution { return solutionOf(vars, mu.row(vars)) }

func (mu solution) row(vars []algebra.Var) []rdf.Term {
	row := make([]rdf.Term, len(vars))
	for i, v := range vars {
		row[i] = mu[v]
	}
	return row
}

func solutionOf(vars []algebra.Var, row []rdf.Term) solution {
	mu := solution{}
	for i, t := range row {
		if !t.IsZero() {
			mu[vars[i]] = t
		}
	}
	return mu
}

// apply returns t with its bound variables replaced by their values.
func (mu solution) apply(t rdf.Term) rdf.Term {
	if t.Kind() == rdf.KindTriple {
		return nested.Map(t, mu.apply)
	}
	if value, ok := mu[algebra.Var(t.Value())]; ok && isVar(t) {
		return value
	}
	return t
}

func isVar(t rdf.Term) bool { return t.Kind() == rdf.KindVariable }

// unify returns the solution that turns pattern into terms, if there is one.
func unify(pattern, terms []rdf.Term) (solution, bool) {
	for i, t := range pattern {
		if !isVar(t) && t.Kind() != rdf.KindTriple && t != terms[i] {
			return nil, false
		}
	}
	mu := solution{}
	for i, t := range pattern {
		if !mu.match(t, terms[i]) {
			return nil, false
		}
	}
	return mu, true
}

// match extends mu so that it turns pattern into t, and reports whether it can.
func (mu solution) match(pattern, t rdf.Term) bool {
	if want, ok := pattern.Triple(); ok {
		got, ok := t.Triple()
		return ok && mu.match(want[0], got[0]) && mu.match(want[1], got[1]) && mu.match(want[2], got[2])
	}
	if pattern = mu.apply(pattern); isVar(pattern) {
		mu[algebra.Var(pattern.Value())] = t
		return true
	}
	return pattern == t
}

func (e *evaluator) join(left, right []solution) []solution {
	var out []solution
	for _, mu := range left {
		if !e.spend(len(right)) {
			return nil
		}
		for _, nu := range right {
			if mu.compatible(nu) {
				out = append(out, mu.merged(nu))
			}
		}
	}
	return out
}

// index returns the place of mu in list, or -1.
func (e *evaluator) index(list []solution, mu solution) int {
	if !e.spend(len(list)) {
		return -1
	}
	return slices.IndexFunc(list, func(nu solution) bool { return maps.Equal(mu, nu) })
}

func (e *evaluator) distinct(in []solution) []solution {
	var out []solution
	for _, mu := range in {
		if e.index(out, mu) < 0 {
			out = append(out, mu)
		}
	}
	return out
}
