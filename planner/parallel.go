package planner

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// worthCores is the cost from which a run of steps is spread over the cores.
const worthCores = 700_000

// parallelize spreads the costly parts of a chain that runs once over the cores.
func (p *planner) parallelize(top plan.Node) plan.Node { return p.spread(top, noLimit) }

// spread handles the steps from top down to their source: the first one that
// needs all its rows in one place, or else the chain's first.
func (p *planner) spread(top plan.Node, wanted float64) plan.Node {
	source := top
	for {
		if join, ok := source.(*plan.HashJoin); ok {
			join.Build = p.parallelize(join.Build)
		}
		if !rowByRow(source) || isSeed(source.Common().Input) {
			break
		}
		source = source.Common().Input
	}

	step := source.Common()
	switch source := source.(type) {
	case *plan.Seed:
	case *plan.Union:
		for i, branch := range source.Branches {
			source.Branches[i] = p.spread(branch, wanted)
		}
	case *plan.Slice:
		if source.Limit >= 0 {
			step.Input = p.spread(step.Input, float64(source.Offset)+float64(source.Limit))
		} else {
			step.Input = p.spread(step.Input, wanted)
		}
	case *plan.Distinct:
		step.Input = p.spread(step.Input, wanted)
	default:
		step.Input = p.parallelize(step.Input)
	}

	last := top.Common()
	work := (last.Cost - step.Cost) * min(1, wanted/max(last.Rows, 1))
	if top == source || !p.forced() && (work < worthCores || step.Rows < 2) {
		return top
	}
	return &plan.Parallel{Step: plan.Step{Input: top, Rows: last.Rows, Cost: last.Cost}, Source: source}
}

func isSeed(n plan.Node) bool {
	_, ok := n.(*plan.Seed)
	return ok
}

// rowByRow reports whether n treats each input row by itself.
func rowByRow(n plan.Node) bool {
	switch n.(type) {
	case *plan.Seed, *plan.Reduce, *plan.Distinct, *plan.Group, *plan.Sort, *plan.Slice, *plan.Describe:
		return false
	}
	return true
}
