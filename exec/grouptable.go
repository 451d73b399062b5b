package exec

import (
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// groupTable is groups and their aggregates so far.
type groupTable struct {
	q            *query
	node         *plan.Group
	keys         *rowTable
	accumulators []expr.Accumulator
	reservation  reservation
	size         int64
	full         bool   // it takes no new groups
	reserved     int64  // what its groups have grown by since
	solutions    ids.ID // the sum of the weights given to SUM and AVG

	keyColumns projection
	arguments  []projection // of each aggregate: its value and its weight
	numbers    []int32      // of the last batch's groups
	selected   struct {
		groups          []int32
		values, weights []ids.ID
	}
}

func newGroupTable(q *query, n *plan.Group) *groupTable {
	t := &groupTable{q: q, node: n, keys: q.newAscendingTable(len(n.Keys)), keyColumns: project(n.Input, n.Keys)}
	t.keys.expected = n.Rows
	for _, agg := range n.Aggregates {
		t.arguments = append(t.arguments, project(n.Input, []plan.Var{agg.Arg, agg.Times}))
		t.accumulators = append(t.accumulators, q.newAccumulator(n, agg))
	}
	return t
}

func (q *query) newAccumulator(n *plan.Group, agg plan.Aggregate) expr.Accumulator {
	switch f := agg.Source.Func; {
	case f == algebra.Count:
		return &counter{q: q, oneGroup: len(n.Keys) == 0}
	case computesTerm(f) && q.isUncompared(n, agg.Var):
		return expr.NewAccumulator(agg.Source, uncomparedTerms{q})
	}
	return expr.NewAccumulator(agg.Source, q)
}

// computesTerm reports whether an aggregate makes a new term from its values, and does not pick one of them.
func computesTerm(f algebra.SetFunc) bool {
	return f == algebra.Count || f == algebra.Sum || f == algebra.Avg || f == algebra.GroupConcat
}

// add takes in a batch. Where the table is full and lacks a row's group, it
// leaves absent in numbers and reports true.
func (t *groupTable) add(in *batch) (overflowed bool) {
	t.numbers = append(t.numbers[:0], make([]int32, in.n)...)
	if len(t.node.Keys) == 0 {
		t.keys.add(nil)
	} else {
		t.keys.number(t.keyColumns.of(in), t.full, t.numbers)
	}
	overflowed = t.full && len(t.node.Keys) > 0
	size := t.keys.size()
	for i, agg := range t.node.Aggregates {
		args := t.arguments[i].of(in).cols
		values, weights := args[0][:in.n], args[1][:in.n]
		if agg.Arg == plan.NoVar {
			values = ones[:in.n]
		}
		if t.arguments[i].columns[1] < 0 {
			weights = nil
		}
		groups := t.numbers
		if overflowed || agg.Times > plan.Weight {
			groups, values, weights = t.selectRows(values, weights)
		}
		if agg.Source.Func == algebra.Sum || agg.Source.Func == algebra.Avg {
			t.checkWeights(weights)
		}
		if agg.Source.Func != algebra.Count && agg.Source.Func != algebra.Sample && len(values) > 0 && values[0].Tag() == ids.Literal {
			t.q.src.Dict.Prefetch(values)
		}
		t.accumulators[i].Add(groups, values, weights)
		t.q.reportAggregate(agg.Source, expr.Rejected(t.accumulators[i]), values, weights)
		t.q.fail(t.accumulators[i].Err())
		size += t.accumulators[i].Size()
	}
	if t.full && size > t.size {
		t.reserved += size - t.size
		t.q.Reserve(size - t.size) // the groups themselves grow, and cannot spill
	} else if !t.full {
		t.full = t.reservation.resize(&t.q.memory, size)
	}
	t.size = size
	return overflowed
}

// checkWeights fails the query where weights, or their sum, are too large to be exact.
func (t *groupTable) checkWeights(weights []ids.ID) {
	for _, weight := range weights {
		t.solutions = addWeights(t.solutions, weight)
	}
	if t.solutions == maxWeight {
		t.q.fail(tooManySolutions())
	}
}

func tooManySolutions() error {
	return &errs.LimitError{Limit: "count", Max: int64(maxWeight) - 1, Unit: "solutions"}
}

// selectRows leaves out the rows that have no group here, or count zero times.
func (t *groupTable) selectRows(values, weights []ids.ID) ([]int32, []ids.ID, []ids.ID) {
	if weights == nil {
		weights = ones
	}
	p := &t.selected
	p.groups, p.values, p.weights = p.groups[:0], p.values[:0], p.weights[:0]
	for row, group := range t.numbers {
		if group != absent && weights[row] != 0 {
			p.groups, p.values, p.weights = append(p.groups, group), append(p.values, values[row]), append(p.weights, weights[row])
		}
	}
	return p.groups, p.values, p.weights
}

// merge moves the groups of other into t, and returns the numbers that they have there.
func (t *groupTable) merge(other *groupTable) (groupOf []int32) {
	groupOf = make([]int32, other.keys.n)
	for i := range other.keys.n {
		if i%maxBatch == 0 && t.q.halted() {
			return nil
		}
		groupOf[i], _ = t.keys.add(other.keys.row(i))
	}
	for i, accumulator := range t.accumulators {
		accumulator.Merge(other.accumulators[i], groupOf)
		t.q.fail(accumulator.Err())
	}
	t.checkWeights([]ids.ID{other.solutions})
	t.reservation.bytes += other.reservation.bytes
	t.reserved += other.reserved
	t.size += other.size
	return groupOf
}

// discard frees what t holds. It may be nil.
func (t *groupTable) discard() {
	if t != nil {
		t.reservation.resize(&t.q.memory, 0)
		t.q.memory.unspillable.Add(-t.reserved)
		t.reserved = 0
	}
}

// counter is the accumulator of COUNT.
type counter struct {
	q        *query
	oneGroup bool
	counts   []ids.ID // may be longer than the groups are many
	err      error
}

func (c *counter) count(group int32, n ids.ID) {
	if missing := int(group) + 1 - len(c.counts); missing > 0 {
		c.counts = growDoubling(c.counts, missing) // which clears the new room
		c.counts = c.counts[:cap(c.counts)]
	}
	c.counts[group] = addWeights(c.counts[group], n)
}

func (c *counter) Add(groups []int32, values, weights []ids.ID) {
	if weights == nil {
		weights = ones
	}
	values, weights = values[:len(groups)], weights[:len(groups)]
	if c.oneGroup {
		var sum ids.ID
		for row, id := range values {
			sum = addWeights(sum, weights[row]*ids.ID(bit(id != ids.None)))
		}
		c.count(0, sum)
		return
	}
	for row, group := range groups {
		if values[row] != ids.None {
			c.count(group, weights[row])
		}
	}
}

func (c *counter) Merge(other expr.Accumulator, groupOf []int32) {
	counts := other.(*counter).counts
	for group, n := range counts[:min(len(counts), len(groupOf))] {
		c.count(groupOf[group], n)
	}
}

func (c *counter) Result(group int32) ids.ID {
	c.count(group, 0)
	n := c.counts[group]
	if n == maxWeight {
		c.err = tooManySolutions()
	}
	if id, ok := ids.FromInt(int64(n)); ok {
		return id
	}
	return c.q.ID(rdf.Integer(int64(n)))
}

func (c *counter) Size() int64 { return 8 * int64(cap(c.counts)) }

func (c *counter) Err() error { return c.err }
