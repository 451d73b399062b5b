package exec

import (
	"sync"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// buffers hands out the columns of operators that never run at the same time.
type buffers struct {
	*query
	ids  arena[ids.ID]
	rows arena[int32]
}

func (q *query) newBuffers() *buffers {
	b := &buffers{query: q}
	q.mu.Lock()
	defer q.mu.Unlock()
	q.others = append(q.others, b)
	return b
}

// column returns room for a batch's IDs, not cleared.
func (b *buffers) column() []ids.ID { return b.ids.take(&idSlabs, b.batchSize) }

// rowList returns room for a batch's row numbers.
func (b *buffers) rowList() []int32 { return b.rows.take(&rowSlabs, b.batchSize) }

func (b *buffers) newBatch(width int) batch {
	cols := make([][]ids.ID, width)
	for i := range cols {
		cols[i] = b.column()
	}
	return batch{cols: cols}
}

func (b *buffers) release() {
	b.ids.release(&idSlabs)
	b.rows.release(&rowSlabs)
}

// Slabs are pooled because clearing fresh buffers would cost a point query more
// than its joins do.
var idSlabs, rowSlabs sync.Pool

type slab[T any] struct {
	next  *slab[T]
	cells *[16 * maxBatch]T
}

type arena[T any] struct {
	slabs *slab[T]
	free  []T
}

func (a *arena[T]) take(pool *sync.Pool, n int) []T {
	if len(a.free) < n {
		s, ok := pool.Get().(*slab[T])
		if !ok {
			s = &slab[T]{cells: new([16 * maxBatch]T)}
		}
		s.next, a.slabs, a.free = a.slabs, s, s.cells[:]
	}
	cells := a.free[:n:n]
	a.free = a.free[n:]
	return cells
}

func (a *arena[T]) release(pool *sync.Pool) {
	for a.free = nil; a.slabs != nil; {
		s := a.slabs
		a.slabs, s.next = s.next, nil
		pool.Put(s)
	}
}
