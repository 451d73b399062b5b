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
	// relation is set if the node compares a variable with a variable or a
	// constant, which the IDs alone often decide.
	relation    relation
	left, right *node
	equals      []rdf.Term // if the relation is = and only these terms pass it
}

func (c *compiler) addConditions(n *node) {
	if n.fn == algebra.And && !n.volatile {
		for _, arg := range n.args {
			c.addConditions(arg)
		}
		return
	}
	cond := condition{node: n}
	if r, ok := relations[n.fn]; ok {
		left, right := n.args[0], n.args[1]
		if !left.variable {
			left, right, r = right, left, r.converse()
		}
		if left.variable && (right.variable || right.isConstant()) {
			cond.relation, cond.left, cond.right = r, left, right
			if r == isEqual && right.isConstant() {
				cond.equals = EqualTerms(right.term)
			}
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
		case cond.left != nil:
			rows = ev.selectByIDs(cond, &ev.memos[i], rows)
		default:
			rows = slices.DeleteFunc(rows, func(row int32) bool { return !ev.passes(cond.node, &ev.memos[i], int(row)) })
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

func (ev *Evaluator) selectByIDs(cond *condition, m *memo, rows []int32) []int32 {
	r, left := cond.relation, ev.cols[cond.left.slot]
	var right []ids.ID
	b := cond.right.id
	if cond.right.variable {
		right = ev.cols[cond.right.slot]
	} else if !r.orders() && cond.right.term.Kind() == rdf.KindIRI && len(rows) > 0 {
		b = ev.id(ev.register(cond.right))
	}
	kept := 0
	for _, row := range rows {
		if right != nil {
			b = right[row]
		}
		pass, decided := r.byIDs(left[row], b)
		if !decided {
			pass = ev.passes(cond.node, m, int(row))
		}
		rows[kept] = row
		if pass {
			kept++
		}
	}
	return rows[:kept]
}
