package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// A trial plans a pattern once more than needed: to learn its size and cost, or to
// compare two ways of joining it. Patterns within it may have trials of their own,
// which multiplies the work at each level, so they are rationed.
const (
	maxTrials     = 32
	maxTrialDepth = 2
)

func (p *planner) mayTry() bool { return p.trials < maxTrials && p.trialDepth < maxTrialDepth }

// trial plans a pattern by itself, and leaves the estimates for the variables of in alone.
func (p *planner) trial(pattern algebra.Pattern, in stream, e env) stream {
	p.trials++
	p.trialDepth++
	before := slices.Clone(p.stats.values)
	out := p.pattern(pattern, unit(), e.independent())
	p.trialDepth--
	for v := range in.possible.all() {
		if int(v) < len(before) {
			p.stats.setDistinctValues(v, before[v])
		}
	}
	return out
}

// sizeNested replaces the rough sizes of the atoms that are patterns by those of
// their own plans.
func (c *collector) sizeNested() {
	for _, a := range c.atoms {
		if a.source == nil || a.last || !c.mayTry() || c.correlated(a.source, c.env) {
			continue
		}
		planned := c.trial(a.source, c.in, c.env)
		a.rows, a.cost, a.origin = planned.rows, planned.cost, planned.origin
		for i := range a.vars {
			e := &a.vars[i]
			e.domain = max(1, a.rows)
			if values := c.stats.distinctValues(e.v); values > 1 && !c.in.possible.has(e.v) {
				e.domain = min(e.domain, values)
			}
		}
	}
}

// hasSubquery reports whether pattern is a subquery that joinSubquery decides on,
// with perhaps some expressions on its results.
func hasSubquery(pattern algebra.Pattern) bool {
	for {
		switch pattern.(type) {
		case *algebra.Project, *algebra.Extend, *algebra.Filter:
			pattern = algebra.Inputs(pattern)[0]
		default:
			return needsAllRows(pattern)
		}
	}
}
