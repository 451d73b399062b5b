package rewrite

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
)

// maxSteps bounds the work on one query, in patterns and terms looked at. Beyond
// it the rest of the query stays as it is written.
const maxSteps = 200_000

type rewriter struct {
	env        expr.Env // for constant expressions
	steps      int
	correlated bool // within EXISTS or LATERAL
	remote     bool // the query has a SERVICE, whose place in its group matters
}

// Query returns a query with the same answer as q, which it does not change.
func Query(ctx context.Context, q *algebra.Query) *algebra.Query {
	r := rewriter{env: expr.Env{Context: ctx, Base: q.Base}}
	algebra.Walk(q.Pattern, func(p algebra.Pattern) bool {
		_, service := p.(*algebra.Service)
		r.remote = r.remote || service
		return !r.remote
	})
	out := *q
	out.Pattern = r.pattern(q.Pattern)
	return &out
}

// spend counts n steps, and reports whether they are within the bound.
func (r *rewriter) spend(n int) bool {
	r.steps += n
	return r.steps <= maxSteps
}

// pattern rewrites the inputs of p, and then p.
func (r *rewriter) pattern(p algebra.Pattern) algebra.Pattern {
	if lateral, ok := p.(*algebra.Lateral); ok {
		return &algebra.Lateral{Left: r.pattern(lateral.Left), Right: r.substituted(lateral.Right)}
	}
	switch p := algebra.Map(p, r.pattern, r.expr).(type) {
	case *algebra.Filter:
		return r.filter(p.Input, algebra.Conjuncts(p.Cond))
	case *algebra.Join:
		return r.join(p.Parts...)
	case *algebra.LeftJoin:
		return r.optional(p)
	case *algebra.Group:
		return r.splitCounts(p)
	case *algebra.Extend:
		// One constant is often made from another, as an IRI is from a name.
		if value, ok := r.withKnown(p.Expr, p.Input).(*algebra.Const); ok {
			p.Expr = value
		}
		return p
	default:
		return p
	}
}

// substituted rewrites a pattern that is evaluated under an outer row.
func (r *rewriter) substituted(p algebra.Pattern) algebra.Pattern {
	before := r.correlated
	r.correlated = true
	p = r.pattern(p)
	r.correlated = before
	return p
}

// expr rewrites the patterns within e, and folds its constants.
func (r *rewriter) expr(e algebra.Expr) algebra.Expr {
	if exists, ok := e.(*algebra.Exists); ok {
		return &algebra.Exists{Pattern: r.substituted(exists.Pattern)}
	}
	return r.fold(mapArgs(e, r.expr))
}

// filter returns the solutions of input, which is rewritten, that meet conditions.
func (r *rewriter) filter(input algebra.Pattern, conditions []algebra.Expr) algebra.Pattern {
	for _, c := range conditions {
		for _, v := range algebra.ExprVars(c) {
			if !r.correlated && !r.certain(input, v) && r.spend(len(algebra.Args(c))) && needs(c, v) {
				input = r.requireOptionals(input, v)
			}
		}
	}
	var kept []algebra.Expr
	for _, c := range r.simplify(conditions, input) {
		var moved bool
		if input, moved = r.lower(c, input); !moved {
			kept = append(kept, c)
		}
	}
	return filtered(input, kept...)
}

// simplify returns conditions that keep the same solutions of input as the given ones.
func (r *rewriter) simplify(conditions []algebra.Expr, input algebra.Pattern) (simpler []algebra.Expr) {
	for _, c := range conditions {
		for _, c := range algebra.Conjuncts(r.asLookups(r.withKnown(c, input), input)) {
			if isBoolean(c, true) {
				continue
			}
			for _, implied := range r.implied(c, input) {
				simpler = append(simpler, r.asLookups(implied, input))
			}
			simpler = append(simpler, c)
		}
	}
	return simpler
}

// lower applies c within input where that saves work. If moved is false, c has
// still to be applied to the result.
func (r *rewriter) lower(c algebra.Expr, input algebra.Pattern) (_ algebra.Pattern, moved bool) {
	if joined := r.existsAsJoin(c, input); joined != nil {
		return joined, true
	}
	if !movable(c) {
		return input, false
	}
	if entered, moved := r.enterSubqueries(c, input); entered != input {
		return entered, moved
	}
	return r.splitAlternatives(c, input)
}

// movable reports whether an expression depends on its variables alone.
func movable(e algebra.Expr) bool {
	ok := expr.Pure(e)
	algebra.WalkExpr(e, func(e algebra.Expr) {
		if _, exists := e.(*algebra.Exists); exists {
			ok = false
		}
	})
	return ok
}

func filtered(input algebra.Pattern, conditions ...algebra.Expr) algebra.Pattern {
	if len(conditions) == 0 {
		return input
	}
	return &algebra.Filter{Input: input, Cond: all(conditions)}
}

// withInput returns a copy of p that has another i-th input.
func withInput(p algebra.Pattern, i int, input algebra.Pattern) algebra.Pattern {
	inputs := slices.Clone(algebra.Inputs(p))
	inputs[i] = input
	return algebra.Map(p, func(algebra.Pattern) (next algebra.Pattern) {
		next, inputs = inputs[0], inputs[1:]
		return next
	}, func(e algebra.Expr) algebra.Expr { return e })
}
