package exec

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const maxBatch = 1024

// batch is some rows, by column, in the order of the step's Out. A column may
// be longer than n.
type batch struct {
	cols [][]ids.ID
	n    int
}

// operator yields the rows of one step.
type operator interface {
	// next returns at least one row, or nil at the end and from then on. The
	// batch is the operator's: it must not be changed, and lasts until the next call.
	next() *batch
	// reset starts the operator and its inputs over, for another seed.
	reset()
}

// unbound and ones stand in for a column that a batch lacks.
var (
	unbound = make([]ids.ID, maxBatch)
	ones    = slices.Repeat([]ids.ID{1}, maxBatch)
)

// defaultColumn returns the values of a variable in a batch that has no column for it.
func defaultColumn(v plan.Var) []ids.ID {
	if v == plan.Weight {
		return ones
	}
	return unbound
}

// at returns a cell, or None if the column is -1.
func (b *batch) at(column, row int) ids.ID {
	if column < 0 {
		return ids.None
	}
	return b.cols[column][row]
}

// set fills in a cell of row n, unless the column is -1.
func (b *batch) set(column int, id ids.ID) {
	if column >= 0 {
		b.cols[column][b.n] = id
	}
}

// orNil returns b as an operator's next batch: nil if it has no rows.
func (b *batch) orNil() *batch {
	if b.n == 0 {
		return nil
	}
	return b
}

// appendBatch copies the rows of in to the end of b, which grows as needed.
func (b *batch) appendBatch(in *batch) {
	b.cols = resized(b.cols, len(in.cols))
	for i, column := range in.cols {
		b.cols[i] = append(growDoubling(b.cols[i][:b.n], in.n), column[:in.n]...)
	}
	b.n += in.n
}

// keepBatch is appendBatch for rows that are kept until the query ends.
func (b *batch) keepBatch(q *query, in *batch) {
	b.cols = resized(b.cols, len(in.cols))
	for i := range in.cols {
		b.cols[i] = growBorrowing(q, b.cols[i][:b.n], in.n)
	}
	b.appendBatch(in)
}

// window makes b the rows from to to of another batch, without copying.
func (b *batch) window(of *batch, from, to int) *batch {
	b.cols, b.n = resized(b.cols, len(of.cols)), to-from
	for i, column := range of.cols {
		b.cols[i] = column[from:to]
	}
	return b
}

// resized returns s with the length n. What lay within its capacity is kept.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func columnsOf(step *plan.Step, vars []plan.Var) []int {
	columns := make([]int, len(vars))
	for i, v := range vars {
		columns[i] = step.Column(v)
	}
	return columns
}

// projection selects some variables of a step's batches, without copying.
type projection struct {
	vars    []plan.Var
	columns []int
	out     batch
}

var onlyWeight = []plan.Var{plan.Weight}

func project(from plan.Node, vars []plan.Var) projection {
	return projection{vars: vars, columns: columnsOf(from.Common(), vars), out: batch{cols: make([][]ids.ID, len(vars))}}
}

func (p *projection) of(b *batch) *batch {
	for i, column := range p.columns {
		if column < 0 {
			p.out.cols[i] = defaultColumn(p.vars[i])
		} else {
			p.out.cols[i] = b.cols[column]
		}
	}
	p.out.n = b.n
	return &p.out
}

// operand is a constant, or a variable's column in an input batch.
type operand struct {
	column int
	id     ids.ID
}

func operandOf(input plan.Node, place plan.Place) operand {
	return operand{input.Common().Column(place.Var), place.ID}
}

func (o operand) at(b *batch, row int) ids.ID {
	if o.column < 0 {
		return o.id
	}
	return b.cols[o.column][row]
}

// maxWeight is where weights saturate. It stands for "too many to count", and
// an aggregate that needs the exact number fails on it.
const maxWeight = ids.ID(math.MaxInt64)

func mulWeights(a, b ids.ID) ids.ID {
	if hi, lo := bits.Mul64(uint64(a), uint64(b)); hi == 0 {
		return min(ids.ID(lo), maxWeight)
	}
	return maxWeight
}

// addWeights cannot overflow, as neither weight takes more than 63 bits.
func addWeights(a, b ids.ID) ids.ID { return min(a+b, maxWeight) }
