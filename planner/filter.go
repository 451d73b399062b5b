package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// defaultSelectivity is the share of rows that a condition is taken to keep.
const defaultSelectivity = 0.3

// filter is a condition on its way down to the first step that can apply it.
type filter struct {
	cond plan.Expr
	done bool
}

func (f *filter) ready(certain varSet) bool {
	return !f.done && !slices.ContainsFunc(f.cond.Args, func(v plan.Var) bool { return !certain.has(v) })
}

func (f *filter) apply(in stream) stream {
	f.done = true
	return in.then(&plan.Filter{Cond: f.cond}, in.rows*defaultSelectivity, in.rows*costExpr)
}

// filtered plans a pattern and a condition on its solutions, which may be nil.
func (p *planner) filtered(pattern algebra.Pattern, cond algebra.Expr, in stream, e env) stream {
	inner := e
	inner.filters = slices.Clip(e.filters)
	var fixed []algebra.Expr
	for _, c := range conjuncts(nil, cond) {
		if deterministic(c) {
			inner.filters = append(inner.filters, &filter{cond: p.compile(c, e)})
		} else {
			fixed = append(fixed, c)
		}
	}
	out := p.pattern(pattern, in, inner)
	for _, f := range inner.filters[len(e.filters):] {
		if !f.done {
			out = f.apply(out)
		}
	}
	for _, c := range fixed {
		out = p.filterHere(c, out, e)
	}
	return out
}

func conjuncts(dst []algebra.Expr, cond algebra.Expr) []algebra.Expr {
	if c, ok := cond.(*algebra.Call); ok && c.Func == algebra.And {
		for _, arg := range c.Args {
			dst = conjuncts(dst, arg)
		}
	} else if cond != nil {
		dst = append(dst, cond)
	}
	return dst
}

// deterministic reports whether an expression depends on its variables alone,
// so that it gives the same value wherever they are bound.
func deterministic(e algebra.Expr) bool { return expr.Pure(e) && !hasExists(e) }

// applyReady applies the waiting filters whose variables are all certain, since
// no later step can change those.
func (p *planner) applyReady(in stream, e env) stream {
	for _, f := range e.filters {
		if f.ready(in.certain) {
			in = f.apply(in)
		}
	}
	return in
}

// filterHere applies a condition to in, without moving it.
func (p *planner) filterHere(cond algebra.Expr, in stream, e env) stream {
	test, negated := cond, false
	if c, ok := cond.(*algebra.Call); ok && c.Func == algebra.Not {
		test, negated = c.Args[0], true
	}
	if exists, ok := test.(*algebra.Exists); ok {
		return p.exists(&plan.Exists{Negated: negated}, exists.Pattern, in, e)
	}
	in, compiled := p.expression(cond, in, e)
	return (&filter{cond: compiled}).apply(in)
}

// allowedTerms returns the terms that a condition on one variable is true for,
// if they can be listed.
func allowedTerms(cond algebra.Expr) (terms []rdf.Term, ok bool) {
	c, ok := cond.(*algebra.Call)
	if !ok || len(c.Args) < 2 {
		return nil, false
	}
	args := c.Args
	switch c.Func {
	case algebra.Or:
		for _, arg := range args {
			more, ok := allowedTerms(arg)
			if !ok {
				return nil, false
			}
			terms = append(terms, more...)
		}
		return terms, true
	case algebra.Equal, algebra.SameTerm:
		if _, constant := args[0].(*algebra.Const); constant {
			args = []algebra.Expr{args[1], args[0]}
		}
	case algebra.In:
	default:
		return nil, false
	}
	if _, ok := args[0].(algebra.Var); !ok {
		return nil, false
	}
	for _, arg := range args[1:] {
		constant, ok := arg.(*algebra.Const)
		if !ok {
			return nil, false
		}
		equal := []rdf.Term{constant.Term}
		if c.Func != algebra.SameTerm {
			equal = expr.EqualTerms(constant.Term)
		}
		if equal == nil {
			return nil, false
		}
		terms = append(terms, equal...)
	}
	return terms, true
}

// equates reports whether a condition is = or sameTerm on two variables, and which.
func equates(cond plan.Expr) (f algebra.Func, ok bool) {
	c, ok := cond.Source.(*algebra.Call)
	if !ok || len(cond.Args) != 2 || c.Func != algebra.Equal && c.Func != algebra.SameTerm {
		return "", false
	}
	_, first := c.Args[0].(algebra.Var)
	_, second := c.Args[1].(algebra.Var)
	return c.Func, first && second
}
