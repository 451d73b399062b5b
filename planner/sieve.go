package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// sieve passes the keys of the hash join that ends a stream sideways, to just
// after the scan that binds them, if they are few and other steps lie between.
func (p *planner) sieve(joined, build stream) {
	join := joined.node.(*plan.HashJoin)
	if len(join.Keys) != 1 || !build.certain.has(join.Keys[0]) {
		return
	}
	key := join.Keys[0]
	share := joined.rows / max(join.Input.Common().Rows, 1)
	if share > p.thresholds.SieveShare {
		return
	}
	for above := join.Input; ; above = above.Common().Input {
		switch above.(type) {
		case *plan.Scan, *plan.Intersect, *plan.HashJoin, *plan.Sieve, *plan.Filter:
		default:
			return
		}
		step := above.Common()
		if scan, ok := step.Input.(*plan.Scan); ok && scanBinds(scan, key) {
			step.Input = &plan.Sieve{Step: plan.Step{Input: scan, Rows: scan.Rows * min(share, 1), Cost: scan.Cost}, Var: key, Join: join}
			return
		}
	}
}

func scanBinds(scan *plan.Scan, v plan.Var) bool {
	positions := scan.Order.Positions()
	return slices.ContainsFunc(positions[scan.Bound:3], func(position int) bool { return scan.Places[position].Var == v })
}
