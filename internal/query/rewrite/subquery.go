package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// enterSubqueries applies c below each grouping, DISTINCT and ORDER BY of p that it
// can pass; the planner moves a filter through everything else. It returns p itself
// if there is none. If moved is false, c has still to be applied to the result.
func (r *rewriter) enterSubqueries(c algebra.Expr, p algebra.Pattern) (_ algebra.Pattern, moved bool) {
	vars := algebra.ExprVars(c)
	if len(vars) == 0 || !r.spend(len(vars)) {
		return p, false
	}
	if bind, ok := p.(*algebra.Extend); ok && slices.Contains(vars, bind.Var) {
		// A key is often renamed on its way out, by (?key AS ?name).
		from, alias := bind.Expr.(algebra.Var)
		if !alias || r.correlated {
			return p, false
		}
		c = renamed(c, bind.Var, from)
		vars = algebra.ExprVars(c)
	}
	inputs, out := algebra.Inputs(p), p
	var rest []algebra.Pattern // the inputs that c has not moved into
	places := r.decidingInputs(p, vars)
	for i, in := range inputs {
		entered, moved := in, false
		if slices.Contains(places, i) {
			entered, moved = r.enterInput(c, p, in)
		}
		if entered != in {
			out = withInput(out, i, entered)
		}
		if !moved {
			rest = append(rest, in)
		}
	}
	switch p.(type) {
	case *algebra.Union:
		return out, len(rest) == 0
	case *algebra.Join:
		// The condition stays for the other parts that could use it.
		return out, len(rest) < len(inputs) && !r.anyBinds(rest, vars...)
	}
	return out, len(rest) < len(inputs)
}

// enterInput is enterSubqueries for an input of p that c may be applied to.
func (r *rewriter) enterInput(c algebra.Expr, p, input algebra.Pattern) (_ algebra.Pattern, moved bool) {
	switch p.(type) {
	case *algebra.Group, *algebra.OrderBy:
		return r.filter(input, []algebra.Expr{c}), true
	case *algebra.Distinct:
		// The planner expects DISTINCT, the projection and ORDER BY to be adjacent.
		project, ok := input.(*algebra.Project)
		if !ok || r.decidingInputs(project, algebra.ExprVars(c)) == nil {
			return input, false
		}
		return &algebra.Project{Input: r.filter(project.Input, []algebra.Expr{c}), Vars: project.Vars}, true
	}
	return r.enterSubqueries(c, input)
}

func renamed(e algebra.Expr, from, to algebra.Var) algebra.Expr {
	if e == from {
		return to
	}
	return mapArgs(e, func(arg algebra.Expr) algebra.Expr { return renamed(arg, from, to) })
}
