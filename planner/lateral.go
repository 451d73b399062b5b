package planner

import (
	"maps"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// lateralJoin plans LATERAL. It needs no step of its own: the right side extends
// the rows of the left with their values substituted, as in EXISTS, and only a
// subquery that needs all its rows is rerun for each (rerunPerRow).
func (p *planner) lateralJoin(pattern *algebra.Lateral, in stream, e env) stream {
	left := p.inGraph(p.pattern(pattern.Left, in, e), e)
	if !left.singleRow && volatileWithin(pattern.Right) {
		left = left.then(&plan.Expand{}, left.rows, 0) // equal rows each get their own run
	}
	left, inner := p.substituting(pattern.Right, left, e)
	return p.pattern(pattern.Right, left, inner)
}

// substituting returns the rows and the environment with which pattern sees the
// bindings of in as constants, at every depth.
func (p *planner) substituting(pattern algebra.Pattern, in stream, e env) (stream, env) {
	inner := e.body()
	inner.substitutions = map[plan.Var]plan.Var{}
	maps.Copy(inner.substitutions, e.substitutions)
	for _, v := range p.variables(p.facts.list(p.facts.of(pattern).mentioned), e) {
		if in.certain.has(v) {
			inner.substitutions[v] = v
		} else if in.possible.has(v) {
			inner.substitutions[v] = p.newVar(p.plan.Names[v] + "'")
			in = in.unify(v, inner.substitutions[v])
		}
	}
	if volatileWithin(pattern) {
		mark := p.hiddenVar()
		in = in.then(&plan.Extend{Var: mark, Expr: p.compile(call("BNODE"), e)}, in.rows, in.rows*costRow).binding(mark)
		inner.substitutions[mark], inner.runStart = mark, in.node
	}
	return in, inner
}

// volatileWithin reports whether any operator of pattern is volatile.
func volatileWithin(pattern algebra.Pattern) (found bool) {
	algebra.Walk(pattern, func(part algebra.Pattern) bool {
		found = found || volatile(part)
		return !found
	})
	return found
}
