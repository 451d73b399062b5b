package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// reduce merges equal rows and adds up their weights. It works in rounds of
// growing length, so that the first rows come soon, and ends a round early when
// memory is short.
type reduce struct {
	*buffers
	input         operator
	keys, weights projection
	weighted      bool
	numbers       []int32
	out           batch

	table       *rowTable
	sums        []ids.ID
	yielded     int32
	round       int // input rows
	reservation reservation
}

const firstRound, roundGrowth = 16, 64 // in batches

func (b builder) newReduce(n *plan.Reduce) operator {
	r := &reduce{buffers: b.buffers, input: b.build(n.Input), weighted: n.Column(plan.Weight) == 0}
	r.keys, r.weights = project(n.Input, n.Out[bit(r.weighted):]), project(n.Input, onlyWeight)
	r.numbers, r.out = b.rowList(), b.newBatch(len(n.Out))
	r.clear()
	return r
}

func (r *reduce) clear() {
	r.table, r.sums, r.yielded = r.newRowTable(len(r.keys.vars)), nil, 0
	r.reservation.resize(&r.memory, 0)
}

func (r *reduce) next() *batch {
	if r.yielded == r.table.n {
		r.readRound()
	}
	for r.out.n = 0; r.out.n < r.batchSize && r.yielded < r.table.n; r.yielded++ {
		for i, id := range r.table.row(r.yielded) {
			r.out.set(i+bit(r.weighted), id)
		}
		if r.weighted {
			r.out.set(0, r.sums[r.yielded])
		}
		r.out.n++
	}
	return r.out.orNil()
}

// readRound reads one round. Without weights, rows of earlier rounds stay known.
func (r *reduce) readRound() {
	if r.weighted || r.reservation.resize(&r.memory, r.table.size()) {
		r.clear()
	}
	r.round = min(max(r.round*roundGrowth, firstRound*r.batchSize), 1<<40)
	for read := 0; read < r.round || r.yielded == r.table.n; {
		in := r.input.next()
		if in == nil {
			return
		}
		read += in.n
		r.table.number(r.keys.of(in), false, r.numbers)
		if r.weighted {
			r.sums = append(r.sums, unbound[:int(r.table.n)-len(r.sums)]...)
			for row, weight := range r.weights.of(in).cols[0][:in.n] {
				r.sums[r.numbers[row]] = addWeights(r.sums[r.numbers[row]], weight)
			}
		}
		if r.reservation.resize(&r.memory, r.table.size()+8*int64(cap(r.sums))) && r.yielded < r.table.n {
			return
		}
	}
}

func (r *reduce) reset() {
	r.clear()
	r.round = 0
	r.input.reset()
}
