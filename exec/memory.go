package exec

import (
	"sync/atomic"

	storebudget "github.com/rdfstore/rdfstore/internal/base/budget"
	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// budget is a query's memory. What can go to disk does so once half of it is in
// use; only what cannot makes the query fail.
type budget struct {
	limit       int64
	unspillable atomic.Int64
	spillable   atomic.Int64
	share       storebudget.Share // of the store's total, if it has a pool
}

func (m *budget) used() int64 { return m.spillable.Load() + m.unspillable.Load() }

// Reserve charges memory that cannot spill, and fails the query past its limit.
func (q *query) Reserve(bytes int64) bool {
	m := &q.memory
	if m.unspillable.Add(bytes)+min(m.spillable.Load(), m.limit/2) > m.limit {
		q.fail(&errs.LimitError{Limit: "query memory", Max: m.limit, Unit: "bytes"})
		return false
	}
	if m.share.Pool != nil {
		if err := m.share.Need(q.ctx, min(m.used(), m.limit)); err != nil {
			q.fail(err)
			return false
		}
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
	if m.share.Pool != nil {
		m.share.Note(used)
	}
	return (used > m.limit/2 || m.storeIsShort()) && bytes > r.minimum(m)
}

// minimum returns the bytes that r may hold however short memory is.
func (r *reservation) minimum(m *budget) int64 {
	bytes := m.limit / 16
	if m.storeIsShort() {
		bytes = min(bytes, m.share.Pool.Size()/256)
	}
	return bytes / int64(r.peers+1)
}

func (m *budget) storeIsShort() bool { return m.share.Pool != nil && m.share.Pool.Short() }

// forBuffers returns the limit by which to size buffers that are not counted. It is
// lower when many queries compete for the store's total.
func (m *budget) forBuffers() int64 {
	if m.storeIsShort() {
		return min(m.limit, m.share.Pool.Size()/64)
	}
	return m.limit
}
