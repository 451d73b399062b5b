package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// subqueryRows holds the rows of a subquery that several steps read.
type subqueryRows struct {
	filled sharedWork
	rows   batch // a column for each variable, and last the weight
}

func (b builder) newShared(n *plan.Shared) operator {
	v := b.newTable(n, append(slices.Clone(n.Vars), plan.Weight))
	v.table = func() *batch {
		t := shared(v.query, &v.subqueries, n.Subquery)
		t.filled.do(v.query, func() { t.fill(v.query, n.Subquery) })
		return &t.rows
	}
	return v
}

func (t *subqueryRows) fill(q *query, s *plan.Subquery) {
	input := builder{buffers: q.newBuffers()}.build(s.Root)
	columns := project(s.Root, append(slices.Clone(s.Vars), plan.Weight))
	t.rows.cols = make([][]ids.ID, len(columns.vars))
	for in := input.next(); in != nil && q.Reserve(int64(12*in.n*len(columns.vars))); in = input.next() {
		t.rows.keepBatch(q, columns.of(in))
	}
}
