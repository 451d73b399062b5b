package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// condition is one test that a row has to pass.
type condition struct {
	*node
	// If it compares a variable with a constant by =, and the terms that pass can
	// be listed, these are the variable and the terms.
	left   *node
	equals []rdf.Term
}

func (c *compiler) addConditions(n *node) {
	if n.fn == algebra.And && !n.volatile {
		for _, arg := range n.args {
			c.addConditions(arg)
		}
		return
	}
	cond := condition{node: n}
	if n.fn == algebra.Equal {
		left, right := n.args[0], n.args[1]
		if !left.variable {
			left, right = right, left
		}
		if left.variable && right.isConstant() {
			cond.left, cond.equals = left, EqualTerms(right.term)
		}
	}
	c.conditions = append(c.conditions, cond)
}

// Filter appends to keep the indexes of those of the first n rows of cols whose
// effective boolean value is true.
func (ev *Evaluator) Filter(cols [][]ids.ID, n int, keep []int32) ([]int32, error) {
	ev.cols, ev.rows, ev.failed = cols, n, ev.failed[:0]
	start := len(keep)
	keep = slices.Grow(keep, n)
	rows := keep[start : start+n]
	for i := range rows {
		rows[i] = int32(i)
	}
	for i := range ev.program.conditions {
		switch cond := &ev.program.conditions[i]; {
		case cond.equals != nil:
			rows = ev.selectEqual(cond, rows)
		case cond.kernel != nil:
			rows = ev.selectByKernel(cond.node, &ev.memos[i], rows)
		default:
			rows = ev.selectByRow(cond.node, &ev.memos[i], rows)
		}
	}
	return keep[:start+len(rows)], ev.err
}

func (ev *Evaluator) passes(n *node, m *memo, row int) bool {
	entry, known := m.entry(ev.memoKey(n, row))
	if !known {
		*entry = ids.None
		if truth := ev.truth(ev.evalRow(n, row)); truth != nil {
			*entry = truth.id
		}
	}
	ev.noteFailure(row, *entry == ids.None)
	return *entry == ids.True
}

// selectByRow keeps the rows that pass a condition, evaluating it once for each run
// of rows that agree in all that it reads.
func (ev *Evaluator) selectByRow(n *node, m *memo, rows []int32) []int32 {
	if n.slot < 0 || n.volatile {
		return slices.DeleteFunc(rows, func(row int32) bool { return !ev.passes(n, m, int(row)) })
	}
	column, kept := ev.cols[n.slot], 0
	last, passed := ids.Max, 0
	for _, row := range rows {
		if column[row] != last {
			failures := len(ev.failed)
			if last, passed = column[row], bit(ev.passes(n, m, int(row))); len(ev.failed) > failures {
				last = ids.Max // each such row has to be listed
			}
		}
		rows[kept] = row
		kept += passed
	}
	return rows[:kept]
}
