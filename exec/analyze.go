package exec

import (
	"sync/atomic"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

type measure struct{ rows, nanoseconds atomic.Int64 }

// meter counts and times the rows of an operator.
type meter struct {
	operator
	*measure
}

func (q *query) measuring(node plan.Node, op operator) operator {
	if q.measures == nil {
		return op
	}
	return meter{op, &q.measures[node.Common().Number]}
}

func (m meter) next() *batch {
	start := time.Now()
	b := m.operator.next()
	m.nanoseconds.Add(int64(time.Since(start)))
	if b != nil {
		m.rows.Add(int64(b.n))
	}
	return b
}

func (q *query) measured() (list []plan.Measure) {
	for i := range q.measures {
		m := &q.measures[i]
		list = append(list, plan.Measure{Rows: m.rows.Load(), Time: time.Duration(m.nanoseconds.Load())})
	}
	return list
}
