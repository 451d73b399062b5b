package exec

import (
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// budget is a query's memory. What can go to disk does so once half of it is in
// use; only what cannot makes the query fail.
type budget struct {
	limit       int64
	unspillable atomic.Int64
	spillable   atomic.Int64
}

// Reserve charges memory that cannot spill, and fails the query past its limit.
func (q *query) Reserve(bytes int64) bool {
	m := &q.memory
	if m.unspillable.Add(bytes)+min(m.spillable.Load(), m.limit/2) > m.limit {
		q.fail(&errs.LimitError{Limit: "query memory", Max: m.limit, Unit: "bytes"})
		return false
	}
	return true
}

// reservation is one operator's part of the spillable memory.
type reservation struct {
	bytes int64
	peers int // how many other cores hold one for the same operator
}

// resize records the operator's size, and reports whether it must stop growing.
// One that holds under a sixteenth of the budget never must: otherwise a large
// operator beside it could make it spill at every batch.
func (r *reservation) resize(m *budget, bytes int64) (full bool) {
	used := m.spillable.Add(bytes-r.bytes) + m.unspillable.Load()
	r.bytes = bytes
	return used > m.limit/2 && bytes > r.minimum(m)
}

// minimum returns the bytes that r may hold however short memory is.
func (r *reservation) minimum(m *budget) int64 { return m.limit / 16 / int64(r.peers+1) }
