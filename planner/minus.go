package planner

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// minus plans MINUS as a NOT EXISTS whose body also demands that both sides
// bind some variable. A shared variable that the right side always binds is
// passed into it; any other is renamed there and compared afterwards.
func (p *planner) minus(pattern *algebra.Minus, in stream, e env) stream {
	left := p.inGraph(p.pattern(pattern.Left, in, e), e)
	right := p.facts.of(pattern.Right)
	shared := p.facts.of(pattern.Left).possible.intersect(right.possible)
	body, inner, renamings := p.rename(p.facts.list(shared.minus(right.certain)), left.seed(), e.body())

	var overlaps []algebra.Expr
	always := false
	for _, name := range p.facts.list(shared.intersect(right.certain)) {
		v := p.variable(name, e)
		if e.pins[v] != v {
			always = always || left.certain.has(v) && e.pins[v] == plan.NoVar
			overlaps = append(overlaps, p.unlessPinned(v, p.bound(v), e))
		}
	}
	switch {
	case len(overlaps) == 0 && len(renamings) == 0:
		return left
	case always:
		body = p.pattern(pattern.Right, body, inner)
	case len(renamings) == 0:
		body = p.pattern(pattern.Right, p.keep(anyOf(overlaps), body, inner), inner)
	default:
		if len(overlaps) > 0 {
			before := p.hiddenVar() // the right side is about to bind these variables
			body = p.extend(before, anyOf(overlaps), body, inner)
			overlaps = []algebra.Expr{p.alias(before)}
		}
		for _, r := range renamings {
			same := call(algebra.SameTerm, p.alias(r.outer), p.alias(r.inner))
			overlaps = append(overlaps, p.unlessPinned(r.outer, same, e))
		}
		body = p.keep(anyOf(overlaps), p.pattern(pattern.Right, body, inner), inner)
	}
	node := &plan.Exists{Body: body.restore(renamings).node, RowID: p.hiddenVar(), Negated: true}
	return left.then(node, left.rows*keptByFilter, body.cost)
}

// unlessPinned makes cond false where EXISTS has put a constant in place of v,
// which is then no variable for the two sides to share.
func (p *planner) unlessPinned(v plan.Var, cond algebra.Expr, e env) algebra.Expr {
	if pin, pinned := e.pins[v]; pinned {
		return call(algebra.And, call(algebra.Not, p.bound(pin)), cond)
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
