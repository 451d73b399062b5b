package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// isUncompared reports whether the terms that a step binds v to only go to the
// result, a sort or a sum. Their IDs are then never compared, and need not be the
// store's: see uncomparedTerms.
func (q *query) isUncompared(n plan.Node, v plan.Var) bool {
	q.uncomparedOnce.Do(func() {
		q.uncompared = make([][]plan.Var, q.plan.Steps)
		q.noteUncompared(q.plan.Root, q.plan.Columns)
	})
	return slices.Contains(q.uncompared[n.Common().Number], v)
}

// maxUncompared keeps the analysis of a very wide plan linear.
const maxUncompared = 32

// noteUncompared records, for each step of a chain, the variables of its output
// whose IDs no later step compares. It does not enter bodies other than the build
// side of a hash join, so those have none.
func (q *query) noteUncompared(n plan.Node, vars []plan.Var) {
	for ; n != nil; n = n.Common().Input {
		vars = vars[:min(len(vars), maxUncompared)]
		q.uncompared[n.Common().Number] = vars
		vars = uncomparedInput(n, vars)
		if join, ok := n.(*plan.HashJoin); ok {
			q.noteUncompared(join.Build, vars)
		}
	}
}

// uncomparedInput returns the uncompared variables of a step's input, given those
// of its output. A step that is not listed is taken to compare them all, which
// costs time and never an answer.
func uncomparedInput(n plan.Node, vars []plan.Var) []plan.Var {
	switch n := n.(type) {
	case *plan.Parallel, *plan.Slice, *plan.Expand:
		return vars
	case *plan.Filter:
		return without(vars, n.Cond.Args...)
	case *plan.Extend:
		return without(vars, n.Expr.Args...)
	case *plan.Scan:
		return without(vars, n.Places[0].Var, n.Places[1].Var, n.Places[2].Var, n.Graph.Var)
	case *plan.HashJoin:
		return without(without(vars, n.Shared...), n.Keys...)
	case *plan.Unify:
		copied := n.Input.Common().Column(n.To) < 0 && n.Column(n.From) < 0 && slices.Contains(vars, n.To)
		if vars = without(vars, n.From, n.To); copied {
			vars = append(vars, n.From)
		}
		return vars
	case *plan.Sort:
		for _, key := range n.Keys {
			if _, plain := key.Expr.Source.(algebra.Var); !plain {
				vars = without(vars, key.Expr.Args...)
			}
		}
		return vars
	case *plan.Group:
		var read, compared []plan.Var
		for _, agg := range n.Aggregates {
			if computesTerm(agg.Source.Func) {
				read = append(read, agg.Arg)
			} else {
				compared = append(compared, agg.Arg) // it is passed on as the aggregate's value
			}
		}
		return without(without(read, compared...), n.Keys...)
	}
	return nil
}

func without(vars []plan.Var, others ...plan.Var) []plan.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v plan.Var) bool { return slices.Contains(others, v) })
}
