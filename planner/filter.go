package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// filter is a condition on its way down to the first step that can apply it.
type filter struct {
	cond        plan.Expr
	sides       *[2]plan.Expr // if it is an equality that can join
	selectivity float64
	final       varSet // see finalVars
	done        bool
	// A hint guides the joins below and is never applied: it stands for an EXISTS,
	// or follows from another filter through depth BINDs.
	hint  bool
	depth int
}

func (p *planner) newFilter(cond plan.Expr) *filter {
	return &filter{cond: cond, sides: p.equalSides(cond), selectivity: p.facts.usualSelectivity(cond.Source)}
}

// settled reports whether no step between s and the filter's own place can change v.
func (f *filter) settled(v plan.Var, s stream) bool {
	return s.certain.has(v) || f.final.has(v) && s.possible.has(v)
}

func (f *filter) allSettled(vars []plan.Var, s stream) bool {
	return !slices.ContainsFunc(vars, func(v plan.Var) bool { return !f.settled(v, s) })
}

func (f *filter) ready(s stream) bool { return !f.done && f.allSettled(f.cond.Args, s) }

// finalVars returns the variables of cond that have one source: the rows of in, or
// a single operator of pattern. Once that has run, a row that lacks the variable
// will never get it, so a filter need not wait, as it must for any other variable
// that only some rows bind.
func (p *planner) finalVars(cond algebra.Expr, pattern algebra.Pattern, in stream, e env) (final varSet) {
	certain := p.facts.of(pattern).certain
	for _, name := range algebra.ExprVars(cond) {
		v, sources := p.variable(name, e), 0
		if in.certain.has(v) || certain.has(p.facts.number(name)) {
			continue
		}
		if in.possible.has(v) {
			sources++
		}
		if sources += p.facts.sources(pattern, name); sources == 1 {
			final = final.with(v)
		}
	}
	return final
}

func (p *planner) apply(f *filter, in stream) stream {
	f.done = true
	in, cond := p.computePartsEarly(f.cond, in)
	return in.then(&plan.Filter{Cond: cond}, in.rows*f.selectivity, in.rows*costExpr)
}

// applyReady applies the waiting filters whose variables are all settled.
func (p *planner) applyReady(in stream, e env) stream {
	for _, f := range e.filters {
		if !f.hint && f.ready(in) {
			in = p.apply(f, in)
		}
	}
	return in
}

// filtered plans a pattern and a condition on its solutions, which may be nil.
func (p *planner) filtered(pattern algebra.Pattern, cond algebra.Expr, in stream, e env) stream {
	inner := e
	inner.filters = slices.Clip(e.filters)
	var fixed []algebra.Expr
	for _, c := range algebra.Conjuncts(cond) {
		if deterministic(c) {
			f := p.newFilter(p.compile(c, e))
			f.final = p.finalVars(c, pattern, in, e)
			inner.filters = append(inner.filters, f)
			continue
		}
		fixed = append(fixed, c)
		// Knowing where an EXISTS can run lets a join bind its variables before it multiplies the rows.
		if reads := p.facts.read(c).intersect(p.facts.of(pattern).certain); hasExists(c) && len(reads.list()) > 1 {
			inner.filters = append(inner.filters, &filter{cond: plan.Expr{Args: p.variables(p.facts.list(reads), e), Source: c}, selectivity: 1, hint: true})
		}
	}
	out := p.pattern(pattern, in, inner)
	for _, f := range inner.filters[len(e.filters):] {
		if !f.done && !f.hint {
			out = p.apply(f, out)
		}
	}
	for _, c := range fixed {
		out = p.filterHere(c, out, e)
	}
	return out
}

// deterministic reports whether an expression depends on its variables alone,
// so that it gives the same value wherever they are bound.
func deterministic(e algebra.Expr) bool { return expr.Pure(e) && !hasExists(e) }

// filterHere applies a condition to the rows of in, and to no later pattern's.
func (p *planner) filterHere(cond algebra.Expr, in stream, e env) stream {
	test, negated := cond, false
	if c, ok := cond.(*algebra.Call); ok && c.Func == algebra.Not {
		test, negated = c.Args[0], true
	}
	if exists, ok := test.(*algebra.Exists); ok {
		return p.existsEarly(&plan.Exists{Negated: negated}, exists.Pattern, in, e)
	}
	in, compiled := p.expression(cond, in, e)
	return in.then(&plan.Filter{Cond: compiled}, in.rows*defaultSelectivity, in.rows*costExpr)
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
