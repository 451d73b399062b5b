package exec

import (
	"sync"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// worker owns the buffers of operators that never run at the same time.
type worker struct {
	*query
	ids  arena[ids.ID]
	rows arena[int32]
}

func (q *query) newWorker() *worker {
	w := &worker{query: q}
	q.mu.Lock()
	defer q.mu.Unlock()
	q.workers = append(q.workers, w)
	return w
}

// column returns room for a batch's IDs, not cleared.
func (w *worker) column() []ids.ID { return w.ids.take(&idSlabs, w.batchSize) }

// rowList returns room for a batch's row numbers.
func (w *worker) rowList() []int32 { return w.rows.take(&rowSlabs, w.batchSize) }

func (w *worker) newBatch(width int) batch {
	b := batch{cols: make([][]ids.ID, width)}
	for i := range b.cols {
		b.cols[i] = w.column()
	}
	return b
}

func (w *worker) release() {
	w.ids.release(&idSlabs)
	w.rows.release(&rowSlabs)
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
