package exec

import (
	"sync"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// spawn runs work and then done on a goroutine that Close waits for. done runs
// after any panic has been recorded, so whoever waits for it sees the error.
func (q *query) spawn(work, done func()) {
	q.goroutines.Go(func() {
		defer done()
		defer q.recoverPanic()
		work()
	})
}

// dispatcher shares out the rows of one operator in morsels.
type dispatcher struct {
	mu     sync.Mutex
	source operator
	rows   *batch
	at     int
	size   int
}

// morsels is where one core's copy of a chain gets its rows.
type morsels struct {
	*dispatcher
	out batch
	// If the order is kept, each morsel's results go down a channel of their own.
	ordered *exchange
	results chan *batch
}

// lane is one core's copy of a chain.
type lane struct {
	operator
	morsels *morsels
}

func (b builder) lanes(n *plan.Parallel, ordered *exchange) []lane {
	const morselsPerLane = 16
	size := n.Source.Common().Rows / float64(morselsPerLane*b.opts.Pool.Size())
	b.worker = b.newWorker()
	d := &dispatcher{source: b.build(n.Source), size: int(min(max(size, 1), float64(b.batchSize)))}
	lanes := make([]lane, b.opts.Pool.Size())
	for i := range lanes {
		b.worker = b.newWorker()
		m := &morsels{dispatcher: d, out: b.newBatch(len(n.Source.Common().Out)), ordered: ordered}
		b.source, b.morsels = n.Source, m
		lanes[i] = lane{b.build(n.Input), m}
	}
	return lanes
}

// next is called only when the steps above have yielded all that stems from
// the last morsel, since none of them holds rows back.
func (m *morsels) next() *batch {
	m.endMorsel()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.rows == nil || m.at == m.rows.n {
		if m.rows, m.at = m.source.next(), 0; m.rows == nil {
			return nil
		}
	}
	m.out.n = min(m.size, m.rows.n-m.at)
	for i, column := range m.rows.cols {
		copy(m.out.cols[i], column[m.at:m.at+m.out.n])
	}
	m.at += m.out.n
	if m.ordered != nil {
		m.results = make(chan *batch, m.ordered.ahead)
		if !send(m.ordered, m.ordered.morsels, m.results) {
			return nil
		}
	}
	return &m.out
}

func (m *morsels) endMorsel() {
	if m.results != nil {
		close(m.results)
		m.results = nil
	}
}

// A parallel chain runs once, so there is nothing to start over.
func (m *morsels) reset() {}

// How far a core may get ahead of the reader, if memory allows.
const morselsAhead, batchesAhead = 4, 32

// exchange yields the rows of all lanes, in the order that one would give.
type exchange struct {
	*query
	lanes   []lane
	ahead   int64 // batches that may wait for each morsel
	done    <-chan struct{}
	morsels chan chan *batch
	current chan *batch
	spare   chan *batch
	yielded *batch
}

func (b builder) newParallel(n *plan.Parallel) operator {
	if b.opts.Pool.Size() < 2 {
		return b.build(n.Input)
	}
	// The batches that wait get a quarter of the budget.
	oneEach := int64(morselsAhead*b.opts.Pool.Size()) * int64(8*b.batchSize*max(len(n.Out), 1))
	p := &exchange{query: b.query, ahead: min(max(b.memory.limit/4/oneEach, 1), batchesAhead)}
	p.lanes = b.lanes(n, p)
	return p
}

func send[T any](p *exchange, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-p.done:
		p.halted() // records why
		return false
	}
}

func (p *exchange) start() {
	p.done = p.stopContext().Done()
	p.morsels, p.spare = make(chan chan *batch, morselsAhead*len(p.lanes)), make(chan *batch, batchesAhead)
	var lanes sync.WaitGroup
	for _, l := range p.lanes {
		lanes.Add(1)
		p.spawn(func() { p.drain(l) }, func() {
			l.morsels.endMorsel()
			lanes.Done()
		})
	}
	p.spawn(lanes.Wait, func() { close(p.morsels) })
}

func (p *exchange) drain(l lane) {
	for b := l.next(); b != nil; b = l.next() {
		var clone *batch
		select {
		case clone = <-p.spare:
		default:
			clone = &batch{cols: make([][]ids.ID, len(b.cols))}
		}
		for i, column := range b.cols {
			clone.cols[i] = append(clone.cols[i][:0], column[:b.n]...)
		}
		if clone.n = b.n; !send(p, l.morsels.results, clone) {
			return
		}
	}
}

func (p *exchange) next() *batch {
	if p.morsels == nil {
		p.start()
	}
	if p.yielded != nil {
		select {
		case p.spare <- p.yielded:
		default:
		}
	}
	for {
		if p.current != nil {
			if p.yielded = <-p.current; p.yielded != nil {
				return p.yielded
			}
		}
		if p.current = <-p.morsels; p.current == nil {
			return nil
		}
	}
}

func (p *exchange) reset() {}
