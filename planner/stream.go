package planner

import "github.com/rdfstore/rdfstore/internal/query/plan"

// stream is a chain of steps and what is known about its solutions.
type stream struct {
	node       plan.Node
	rows, cost float64
	certain    varSet      // bound in every row
	possible   varSet      // bound in some
	sorted     [2]plan.Var // the expected sort order, which affects cost only
	// checkedGraph is a graph that is known to exist, and that every row names.
	checkedGraph *graphScope
	// singleRow says that there is one row, which holds nothing that a step has to
	// pass on, so that sorting, grouping and slicing can follow directly.
	singleRow bool

	last   *link   // the steps so far, for moving expressions down
	origin *origin // where the rows come from, for sampling
	// leadersShare, if not 0, is the share of the rows that a Cutoff will let be made.
	leadersShare float64
}

// unit returns a stream of one empty solution.
func unit() stream {
	return stream{node: &plan.Seed{Step: plan.Step{Rows: 1}}, rows: 1, singleRow: true}
}

// isUnit reports whether s is one empty solution.
func (s stream) isUnit() bool { return s.singleRow && len(s.possible) == 0 }

// seed starts a body that is fed the rows of s.
func (s stream) seed() stream {
	s.node, s.cost, s.singleRow, s.last = &plan.Seed{Step: plan.Step{Rows: s.rows}}, 0, false, nil
	return s
}

// then appends a step, given its estimated output and its own cost.
func (s stream) then(node plan.Node, rows, cost float64) stream {
	if s.singleRow {
		s.last = nil // a subquery may follow, which would drop a new column
	} else {
		s.last = &link{step: node, input: s}
	}
	s.rows, s.cost, s.singleRow = min(rows, maxEstimate), min(s.cost+cost, maxEstimate), false
	*node.Common() = plan.Step{Input: s.node, Rows: s.rows, Cost: s.cost}
	s.node = node
	return s
}

func (s stream) binding(vars ...plan.Var) stream {
	s.certain, s.possible = s.certain.with(vars...), s.possible.with(vars...)
	return s
}

func (s stream) maybeBinding(vars ...plan.Var) stream {
	s.possible = s.possible.with(vars...)
	return s
}

// unsure reports whether only some rows may bind v.
func (s stream) unsure(v plan.Var) bool { return s.possible.has(v) && !s.certain.has(v) }

func (s stream) unify(from, to plan.Var) stream {
	if !s.possible.has(from) {
		return s
	}
	s = s.then(&plan.Unify{From: from, To: to}, s.rows, s.rows*costRow)
	if s.certain.has(from) {
		return s.binding(to)
	}
	return s.maybeBinding(to)
}

// hashJoin joins s with build, a chain that starts from unit.
func (s stream) hashJoin(build stream, rows float64) stream {
	node := &plan.HashJoin{
		Build:  build.node,
		Shared: s.possible.intersect(build.possible).list(),
		Keys:   s.certain.intersect(build.certain).list(),
	}
	if len(node.Keys) == 0 {
		node.Keys = node.Shared
	}
	s = s.then(node, rows, build.cost+hashCost(s.rows, build.rows, rows))
	if s.last != nil {
		s.last.build = &build
	}
	s.certain, s.possible = s.certain.union(build.certain), s.possible.union(build.possible)
	return s
}

// union seeds n branches with s.
func (s stream) union(n int, branch func(i int, seed stream) stream) stream {
	node := &plan.Union{Branches: make([]plan.Node, n)}
	var rows, cost float64
	out := s
	for i := range n {
		seed := s.seed()
		seed.singleRow = s.singleRow
		b := branch(i, seed)
		node.Branches[i] = b.node
		rows, cost = rows+b.rows, cost+b.cost
		if i == 0 {
			out.certain, out.checkedGraph = b.certain, b.checkedGraph
		}
		out.certain, out.possible = out.certain.intersect(b.certain), out.possible.union(b.possible)
		if b.checkedGraph != out.checkedGraph {
			out.checkedGraph = nil
		}
	}
	s = s.then(node, rows, cost)
	s.certain, s.possible, s.checkedGraph, s.sorted = out.certain, out.possible, out.checkedGraph, [2]plan.Var{}
	return s
}
