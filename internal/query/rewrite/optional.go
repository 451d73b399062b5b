package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// optional takes the conditions of an OPTIONAL that its body alone decides into the
// subqueries of that body.
func (r *rewriter) optional(p *algebra.LeftJoin) algebra.Pattern {
	if p.Cond == nil {
		return p
	}
	var kept []algebra.Expr
	right := p.Right
	for _, c := range r.simplify(algebra.Conjuncts(p.Cond), &algebra.Join{Parts: algebra.Inputs(p)}) {
		moved := false
		if movable(c) && r.decides(right, algebra.ExprVars(c), p.Left) {
			right, moved = r.enterSubqueries(c, right)
		}
		if !moved {
			kept = append(kept, c)
		}
	}
	return &algebra.LeftJoin{Left: p.Left, Right: right, Cond: all(kept)}
}

// requireOptionals turns the OPTIONAL of p that alone can bind v into a join, for a
// filter that drops the rows without v. It returns p itself if there is none.
func (r *rewriter) requireOptionals(p algebra.Pattern, v algebra.Var) algebra.Pattern {
	switch p := p.(type) {
	case *algebra.LeftJoin:
		if r.possible(p.Right, v) && !r.possible(p.Left, v) && (p.Cond == nil || movable(p.Cond)) {
			joined := r.join(p.Left, p.Right)
			if p.Cond != nil {
				joined = r.filter(joined, algebra.Conjuncts(p.Cond))
			}
			return joined
		}
	case *algebra.Join, *algebra.Filter, *algebra.Extend, *algebra.Minus:
	default:
		return p
	}
	out := p
	for _, i := range r.decidingInputs(p, []algebra.Var{v}) {
		in := algebra.Inputs(p)[i]
		if required := r.requireOptionals(in, v); required != in {
			out = withInput(out, i, required)
		}
	}
	return out
}

// needs reports whether a condition asks that v be bound, or be one of some
// constants. Others such as ?v > 0 fail without v too, but there the author may not
// have meant to lose those rows, and is warned of them.
func needs(c algebra.Expr, v algebra.Var) bool {
	if args, ok := argsOf(c, algebra.Or); ok {
		return !slices.ContainsFunc(args, func(arg algebra.Expr) bool { return !needs(arg, v) })
	}
	if args, ok := argsOf(c, algebra.And); ok {
		return slices.ContainsFunc(args, func(arg algebra.Expr) bool { return needs(arg, v) })
	}
	if args, ok := argsOf(c, algebra.Bound); ok {
		return args[0] == v
	}
	left, _ := comparedWith(c)
	looked, ok := lookedUp(left)
	return ok && looked == v
}
