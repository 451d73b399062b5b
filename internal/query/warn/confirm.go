package warn

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxConfirmed is the most rows that a probe counts.
const maxConfirmed = 1000

// confirm corrects t for the planner's having moved the expression ahead of
// joins and filters: in { ?s a :Book; :year ?y FILTER(?y > 0) } it may have met
// the years of things that are no books. It asks which solutions of the
// expression's input have the values that failed, and reports whether the count
// is now exact.
func (t *tally) confirm(source Source) (exact bool) {
	s, vars := t.site, algebra.ExprVars(t.expr)
	switch {
	case t.aggregate != "" || slices.ContainsFunc(t.examples, hasUnbound):
		return true // neither an aggregate nor a test of what may be unbound is moved
	case !t.sure || s.correlated || !readsAll(s.expr, vars):
		return false
	}
	guards := s.guards()
	if bgp, ok := s.input.(*algebra.BGP); ok && len(bgp.Triples) <= 1 && len(guards) == 0 {
		return true
	}
	limit := int64(maxConfirmed)
	if t.more {
		limit = 1
	}
	failing := t.failing(vars, guards)
	if !repeatable(failing) {
		return false
	}
	now, _ := newExample(context.Background(), t, nil).value(call("NOW"))
	q := source.Query()
	rows, ok := source.Probe(&algebra.Query{
		Pattern: &algebra.Slice{Input: &algebra.Project{Input: atTime(failing, now), Vars: vars}, Limit: limit},
		Vars:    vars, Dataset: q.Dataset, Base: q.Base,
	})
	if !ok {
		return false
	}
	t.examples = rows
	if int64(len(rows)) == limit {
		t.rows = max(t.rows, limit)
		return false
	}
	t.rows = int64(len(rows))
	return true
}

// failing returns the pattern for the solutions that have one of t's examples
// and that no guard rejects.
func (t *tally) failing(vars []algebra.Var, guards []algebra.Expr) algebra.Pattern {
	p := t.site.input
	if len(vars) > 0 {
		p = &algebra.Join{Parts: []algebra.Pattern{&algebra.Values{Vars: vars, Rows: t.examples}, p}}
	}
	scope := scopeOf(algebra.InScope(p))
	for _, c := range guards {
		if !slices.ContainsFunc(algebra.ExprVars(c), func(v algebra.Var) bool { return !scope.Has(v) }) {
			p = &algebra.Filter{Input: p, Cond: relaxed(c)}
		}
	}
	if !t.site.graph.IsZero() {
		p = &algebra.Graph{Name: t.site.graph, Input: p}
	}
	return p
}

// relaxed is mayPass, but leaves alone the conditions that the planner makes
// joins of, which seldom have errors.
func relaxed(cond algebra.Expr) algebra.Expr {
	if f := operator(cond); hasExists(cond) || f == algebra.Equal || f == algebra.SameTerm || f == algebra.In {
		return cond
	}
	return mayPass(cond)
}

// atTime puts the time of the watched query in place of NOW.
func atTime(p algebra.Pattern, now rdf.Term) algebra.Pattern {
	pattern := func(p algebra.Pattern) algebra.Pattern { return atTime(p, now) }
	var expression func(algebra.Expr) algebra.Expr
	expression = func(e algebra.Expr) algebra.Expr {
		if operator(e) == "NOW" {
			return &algebra.Const{Term: now}
		}
		return algebra.MapExpr(e, pattern, expression)
	}
	return algebra.Map(p, pattern, expression)
}

func hasUnbound(row []rdf.Term) bool { return slices.ContainsFunc(row, rdf.Term.IsZero) }

// repeatable reports whether p can run again with the same result and with no
// effect outside the store.
func repeatable(p algebra.Pattern) bool {
	ok := true
	algebra.Walk(p, func(p algebra.Pattern) bool {
		_, remote := p.(*algebra.Service)
		ok = ok && !remote && !slices.ContainsFunc(algebra.Exprs(p), func(e algebra.Expr) bool { return !expr.Pure(e) })
		return ok
	})
	return ok
}
