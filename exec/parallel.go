package exec

import "github.com/rdfstore/rdfstore/internal/query/plan"

// dispatcher hands out the rows of one operator in morsels.
type dispatcher struct {
	source  operator
	size    int // the most rows of a morsel
	rows    *batch
	at      int
	morsels uint64 // handed out so far
}

// take copies the next morsel to dst, and reports whether there was one.
func (d *dispatcher) take(dst *batch) bool {
	if d.rows == nil || d.at == d.rows.n {
		if d.rows, d.at = d.source.next(), 0; d.rows == nil {
			return false
		}
	}
	dst.n = min(d.size, d.rows.n-d.at)
	for i, column := range d.rows.cols {
		copy(dst.cols[i], column[d.at:d.at+dst.n])
	}
	d.at += dst.n
	d.morsels++
	return true
}

// chain is one core's copy of the steps above a dispatcher, which may be none.
// It is restarted for each morsel, as the body of an OPTIONAL is for each batch.
type chain struct {
	operator
	dispatcher *dispatcher
	seed       *seed
	rows       batch  // of the morsel
	morsel     uint64 // its number, from 1
}

func (c *chain) load() bool {
	if !c.dispatcher.take(&c.rows) {
		return false
	}
	c.reset()
	c.seed.pending, c.morsel = &c.rows, c.dispatcher.morsels
	return true
}

// parallelChains builds the steps of a Parallel once for each core.
func (b builder) parallelChains(n *plan.Parallel) []*chain {
	const morselsPerCore = 16
	size := n.Source.Common().Rows / float64(morselsPerCore*b.opts.Pool.Size())
	b.buffers = b.newBuffers()
	d := &dispatcher{source: b.build(n.Source), size: int(min(max(size, 1), float64(b.batchSize)))}
	chains := b.emptyChains(d, len(n.Source.Common().Out))
	for _, c := range chains {
		b.buffers, b.source, b.morsels = b.newBuffers(), n.Source, c.seed
		c.operator = b.build(n.Input)
	}
	return chains
}

// emptyChains returns a chain for each core that yields the morsels as they are.
func (q *query) emptyChains(d *dispatcher, width int) []*chain {
	chains, buffers := make([]*chain, q.opts.Pool.Size()), q.newBuffers()
	for i := range chains {
		s := &seed{}
		chains[i] = &chain{operator: s, dispatcher: d, seed: s, rows: buffers.newBatch(width)}
	}
	return chains
}

// exchange is the operator of a Parallel. It yields the rows of all chains, in
// the order that one would give.
type exchange struct {
	results *pipeline[*batch]
	spare   chan *batch
	yielded *batch
}

// copyingLane makes copies of a chain's batches, which can wait for the reader.
type copyingLane struct {
	*chain
	spare <-chan *batch
}

func (b builder) newParallel(n *plan.Parallel) operator {
	const batchesPerCore = 64
	cores := b.opts.Pool.Size()
	if cores < 2 {
		return b.build(n.Input)
	}
	// The batches that wait get a quarter of the budget.
	ahead := int(min(b.memory.limit/4/int64(8*b.batchSize*max(len(n.Out), 1)), int64(batchesPerCore*cores)))
	e := &exchange{spare: make(chan *batch, ahead+1)}
	var lanes []lane[*batch]
	for _, c := range b.parallelChains(n) {
		lanes = append(lanes, copyingLane{c, e.spare})
	}
	e.results = newPipeline(b.query, lanes, ahead)
	return e
}

func (l copyingLane) step() (*batch, bool) {
	b := l.next()
	if b == nil {
		return nil, false
	}
	clone := reuse(l.spare)
	clone.n = 0
	clone.appendBatch(b)
	return clone, true
}

func (e *exchange) next() *batch {
	recycle(e.spare, e.yielded)
	e.yielded, _ = e.results.next()
	return e.yielded
}

// reset does nothing: the planner puts a Parallel only in chains that run once.
func (e *exchange) reset() {}

// reuse returns a spare value, or else a new one.
func reuse[T any](spare <-chan *T) *T {
	select {
	case value := <-spare:
		return value
	default:
		return new(T)
	}
}

// recycle keeps a value, which may be nil, for reuse if there is room.
func recycle[T any](spare chan<- *T, value *T) {
	if value != nil {
		select {
		case spare <- value:
		default:
		}
	}
}
