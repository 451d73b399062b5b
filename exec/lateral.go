package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// lateral runs its body on one input row at a time.
type lateral struct {
	nestedLoop
	node    *plan.Lateral
	body    body
	single  batch // the current input row
	outputs []int // by column of the body
	rows    *batch
	at      int
}

func (b builder) newLateral(n *plan.Lateral) operator {
	l := &lateral{node: n, single: batch{cols: make([][]ids.ID, len(n.Input.Common().Out)), n: 1}}
	l.init(b, n, l)
	for _, v := range n.Body.Common().Out {
		l.outputs = append(l.outputs, l.claim(v))
	}
	b.outer, b.exists = l, nil
	l.body = b.newBody(n.Body, n.Input)
	return l
}

func (l *lateral) join(resumed bool) bool {
	if !resumed {
		for i, column := range l.in.cols {
			l.single.cols[i] = column[l.row:]
		}
		if l.rows, l.at = nil, 0; l.node.Once {
			l.rows = l.sharedRun()
		} else {
			l.body.start(&l.single)
		}
	}
	if l.node.Once {
		if l.halted() || l.rows.n == 0 {
			return true
		}
		l.at += l.appendRows(l.outputs, l.rows, l.at)
		return l.at == l.rows.n
	}
	for l.room() > 0 {
		if l.rows == nil || l.at == l.rows.n {
			if l.rows, l.at = l.body.next(), 0; l.rows == nil {
				return true
			}
		}
		l.at += l.appendRows(l.outputs, l.rows, l.at)
	}
	return false
}

// lateralRun names the run of a Lateral's body for some values of its Params.
type lateralRun struct {
	node   *plan.Lateral
	params string
}

// sharedRun returns the rows of the body for the current row, from the first run
// that had its Params.
func (l *lateral) sharedRun() *batch {
	const bytesPerRun = 256
	params := project(l.node.Input, l.node.Params)
	run := shared(l.query, &l.runs, lateralRun{l.node, string(appendRow(nil, params.of(&l.single).cols, 0))})
	run.filled.do(l.query, func() {
		l.body.start(&l.single)
		l.Reserve(bytesPerRun)
		for in := l.body.next(); in != nil && l.Reserve(int64(16*in.n*len(in.cols))); in = l.body.next() {
			run.rows.appendBatch(in)
		}
	})
	return &run.rows
}

// newOuter restores the variables of the enclosing Lateral's row that a grouping dropped.
func (b builder) newOuter(n *plan.Outer) operator {
	s, around := &selector{}, b.outer
	inputs, outputs := columnsOf(around.step.Input.Common(), n.Vars), make([]int, len(n.Vars))
	s.init(b, n, func(in *batch) {
		for row := range in.n {
			for i, output := range outputs {
				s.out.set(output, around.single.at(inputs[i], 0))
			}
			s.add(row)
		}
	})
	for i, v := range n.Vars {
		outputs[i] = s.claim(v)
	}
	return s
}
