package planner

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// minus plans MINUS as a NOT EXISTS. A left row is dropped if some right row is
// compatible with it and the two overlap: both bind some variable.
//
// A shared variable that the right side always binds is passed into it. That
// finds exactly the rows that are compatible on it, and they overlap on it if the
// left row binds it, which can be tested before the right side runs.
//
// Passing in any other shared variable would hide whether the right side bound
// it. So it is renamed there: the rows overlap on it if both copies are the same
// term, and restore drops those in which the copies differ.
//
// Variables that the left side cannot bind are kept from the right side by
// scopeSensitive, which is the only caller.
func (p *planner) minus(pattern *algebra.Minus, in stream, e env) stream {
	left := p.inGraph(p.pattern(pattern.Left, in, e), e)
	right := p.facts.of(pattern.Right)
	shared := p.facts.of(pattern.Left).possible.intersect(right.possible)
	body, inner, renamings := p.rename(p.facts.list(shared.minus(right.certain)), left.seed(), e.body())

	var overlaps []algebra.Expr
	always := false // every left row overlaps with every right row
	for _, name := range p.facts.list(shared.intersect(right.certain)) {
		v := p.variable(name, e)
		if e.substitutions[v] != v {
			always = always || left.certain.has(v) && e.substitutions[v] == plan.NoVar
			overlaps = append(overlaps, p.unlessSubstituted(v, p.bound(v), e))
		}
	}
	switch {
	case len(overlaps) == 0 && len(renamings) == 0:
		return left // no rows overlap, so none is dropped
	case always:
		body = p.pattern(pattern.Right, body, inner)
	case len(renamings) == 0:
		body = p.pattern(pattern.Right, p.filterHere(anyOf(overlaps), body, inner), inner)
	default:
		if len(overlaps) > 0 {
			before := p.hiddenVar() // the right side is about to bind these variables
			body = p.extend(before, anyOf(overlaps), body, inner)
			overlaps = []algebra.Expr{p.alias(before)}
		}
		for _, r := range renamings {
			same := call(algebra.SameTerm, p.alias(r.outer), p.alias(r.inner))
			overlaps = append(overlaps, p.unlessSubstituted(r.outer, same, e))
		}
		body = p.filterHere(anyOf(overlaps), p.pattern(pattern.Right, body, inner), inner)
	}
	node := &plan.Exists{Body: body.restore(renamings).node, RowID: p.hiddenVar(), Negated: true}
	return left.then(node, left.rows*defaultSelectivity, body.cost)
}

// unlessSubstituted makes cond false where an enclosing EXISTS has replaced v by
// a value: the two sides cannot overlap on what is no longer a variable.
func (p *planner) unlessSubstituted(v plan.Var, cond algebra.Expr, e env) algebra.Expr {
	if outer, substituted := e.substitutions[v]; substituted {
		return call(algebra.And, call(algebra.Not, p.bound(outer)), cond)
	}
	return cond
}

func (p *planner) bound(v plan.Var) algebra.Expr { return call(algebra.Bound, p.alias(v)) }

func call(f algebra.Func, args ...algebra.Expr) algebra.Expr {
	return &algebra.Call{Func: f, Args: args}
}

func anyOf(conds []algebra.Expr) algebra.Expr {
	if len(conds) == 1 {
		return conds[0]
	}
	return call(algebra.Or, conds...)
}
