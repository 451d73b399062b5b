package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// takesKeys reports whether bindings may enter a subquery that needs all its rows.
// Grouping and DISTINCT treat the rows of each key by themselves, so leaving out
// other keys changes nothing. LIMIT and OFFSET do not.
func takesKeys(pattern algebra.Pattern) bool {
	for {
		switch pattern.(type) {
		case *algebra.Slice:
			return false
		case *algebra.Distinct, *algebra.Project, *algebra.OrderBy:
			pattern = algebra.Inputs(pattern)[0]
		default:
			return true
		}
	}
}

// joinSubquery joins in with a subquery that no EXISTS substitutes into. It runs
// the subquery for the keys that in binds, or else once and whole, whichever is cheaper.
func (p *planner) joinSubquery(pattern algebra.Pattern, in stream, e env) stream {
	// A key that the subquery may leave unbound would join with every row.
	keys := in.certain.intersect(setOf(p.variables(p.facts.list(p.facts.of(pattern).certain), e)...))
	if keys.empty() || e.graph.Var != plan.NoVar || !takesKeys(pattern) || volatileWithin(pattern) {
		return p.uncorrelated(pattern, in, e)
	}
	if !p.mayTry() {
		if in.rows*costSeek*p.thresholds.KeyedGain > p.stats.roughRows(pattern)*costRow {
			return p.uncorrelated(pattern, in, e)
		}
		return p.keyedJoin(pattern, keys, in, e)
	}
	p.trials++
	keyed := p.keyedJoin(pattern, keys, in, e)
	cost := (keyed.cost - in.cost) * p.thresholds.KeyedGain
	if cost <= p.stats.roughRows(pattern)*costRow {
		return keyed // cheaper than just to read the subquery's smallest pattern
	}
	whole := p.trial(pattern, in, e)
	if cost < whole.cost+hashCost(in.rows, whole.rows, keyed.rows) {
		return keyed
	}
	return p.joinBuilt(in, whole)
}

func (p *planner) keyedJoin(pattern algebra.Pattern, keys varSet, in stream, e env) stream {
	// The subquery's other variables are compared with those of in afterwards.
	outputs := p.facts.list(p.facts.of(pattern).possible)
	others := slices.DeleteFunc(slices.Clone(outputs), func(name algebra.Var) bool {
		v := p.variable(name, e)
		return keys.has(v) || !in.possible.has(v)
	})
	seed := in.seed()
	seed.certain, seed.possible = keys, keys
	seed, inner, renamings := p.rename(others, seed, e.independent())
	inner.rerun = true
	body := p.modifiers(pattern, seed, inner)

	binds := setOf(p.variables(outputs, inner)...).intersect(body.possible).minus(keys)
	rows := body.rows
	if group, ok := pattern.(*algebra.Group); ok && len(group.Keys) == len(keys.list()) {
		rows = min(in.rows, body.node.Common().Input.Common().Rows) // a group for each row, if it has any
	}
	out := in.then(&plan.KeyedJoin{Body: body.node, Keys: keys.list(), Binds: binds.list()}, rows, body.cost+in.rows*costBuild)
	out.certain, out.possible = out.certain.union(body.certain.intersect(binds)), out.possible.union(binds)
	out.sorted, out.origin = [2]plan.Var{}, body.origin
	return out.restore(renamings)
}
