package exec

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// group is GROUP BY. Over a parallel input, each core fills a table of its own.
// Rows whose groups no longer fit are set aside and sorted, and then grouped a
// few keys at a time.
type group struct {
	*buffers
	node     *plan.Group
	input    sinkInput
	outputs  []int // of the keys, then of the aggregates
	out      batch
	replayed batch

	mu       sync.Mutex // guards overflow while the cores run
	overflow *sorter
	rest     *merger

	main, current *groupTable // current is being yielded
	order         []int32     // of its groups, still to yield
	mainOrder     []int32     // of the groups of main, if cores shared the input
}

func (b builder) newGroup(n *plan.Group) operator {
	g := &group{buffers: b.buffers, node: n, outputs: columnsOf(&n.Step, n.Keys), out: b.newBatch(len(n.Out))}
	inOrder := false
	for _, agg := range n.Aggregates {
		g.outputs = append(g.outputs, n.Column(agg.Var))
		inOrder = inOrder || agg.Source.Func == algebra.GroupConcat || agg.Source.Func == algebra.Sample
	}
	_, parallel := n.Input.(*plan.Parallel)
	g.input = b.newSinkInput(n.Input, parallel && !inOrder)
	return g
}

func (g *group) next() *batch {
	if g.main == nil {
		g.consume()
	}
	for len(g.order) == 0 {
		if g.current == g.main || g.halted() {
			return nil
		}
		g.nextTable()
	}
	t, keys := g.current, len(g.node.Keys)
	g.out.n = min(len(g.order), g.batchSize)
	for i, output := range g.outputs {
		for row, number := range g.order[:g.out.n] {
			var id ids.ID
			if i < keys {
				id = t.keys.row(number)[i]
			} else {
				id = t.accumulators[i-keys].Result(number)
			}
			if output >= 0 {
				g.out.cols[output][row] = id
			}
		}
	}
	for _, accumulator := range t.accumulators {
		g.fail(accumulator.Err())
	}
	g.order = g.order[g.out.n:]
	return &g.out
}

func (g *group) consume() {
	var sinks []*groupSink
	another := func() sink {
		s := &groupSink{group: g, table: newGroupTable(g.query, g.node)}
		if sinks = append(sinks, s); g.input.shared {
			s.table.reservation.peers = g.opts.Pool.Size() - 1
		}
		return s
	}
	g.input.drain(another(), another)
	g.main = sinks[0].table
	for _, s := range sinks[1:] {
		s.merged = g.main.merge(s.table)
	}
	if len(sinks) > 1 && len(g.node.Keys) > 0 && !g.halted() {
		g.mainOrder = firstSeen(sinks, int(g.main.keys.n))
	}
	if len(g.node.Keys) == 0 {
		g.main.keys.add(nil)
	}
	if g.overflow != nil {
		g.rest, g.main.full = merge(g.overflow), true
	}
}

// groupSink is one core's part of a group.
type groupSink struct {
	group    *group
	table    *groupTable
	record   []byte
	arrivals []arrival
	merged   []int32 // the number of each of its groups in the main table; nil for that table's sink
}

// arrival is the groups that a morsel added to a sink's table.
type arrival struct {
	sink     *groupSink
	morsel   uint64
	from, to int32
}

func (s *groupSink) add(in *batch, morsel uint64) {
	known := s.table.keys.n
	if s.table.add(in) {
		s.record = s.group.addOverflow(s.table, in, s.record)
	}
	if morsel > 0 && s.table.keys.n > known {
		s.arrivals = append(s.arrivals, arrival{s, morsel, known, s.table.keys.n})
	}
}

// firstSeen returns the groups of the merged table in the order of their first rows,
// which is the order that one core gives, however the morsels were shared out.
func firstSeen(sinks []*groupSink, groups int) []int32 {
	var arrivals []arrival
	for _, s := range sinks {
		arrivals = append(arrivals, s.arrivals...)
	}
	slices.SortStableFunc(arrivals, func(a, b arrival) int { return cmp.Compare(a.morsel, b.morsel) })
	order, listed := make([]int32, 0, groups), make([]bool, groups)
	for _, a := range arrivals {
		for i := a.from; i < a.to; i++ {
			number := i
			if a.sink.merged != nil {
				number = a.sink.merged[i]
			}
			if !listed[number] {
				order, listed[number] = append(order, number), true
			}
		}
	}
	return order
}

func (g *group) addOverflow(t *groupTable, in *batch, record []byte) []byte {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.overflow == nil {
		g.overflow = newSorter(g.query, len(in.cols))
	}
	for row, number := range t.numbers {
		if number == absent {
			record = appendRow(appendRow(record[:0], t.keyColumns.out.cols, row), in.cols, row)
			g.overflow.add(record)
		}
	}
	return record
}

// nextTable picks the next table to yield. The main one comes last, since a row
// that one core set aside may belong to a group that another kept.
func (g *group) nextTable() {
	g.current.discard()
	g.current = g.main
	if g.rest != nil && g.rest.more() {
		g.current = g.groupOverflow()
	}
	if g.order = g.mainOrder; g.current != g.main || g.order == nil {
		g.order = make([]int32, g.current.keys.n)
		for i := range g.order {
			g.order[i] = int32(i)
		}
	}
}

// groupOverflow groups some of the sorted rows, stopping between two keys: after a
// batch of groups, or sooner if the table is full.
func (g *group) groupOverflow() *groupTable {
	if g.replayed.cols == nil {
		g.replayed = g.newBatch(len(g.node.Input.Common().Out))
	}
	t := newGroupTable(g.query, g.node)
	flush := func() {
		if g.replayed.n > 0 {
			t.add(&g.replayed)
			g.replayed.n = 0
		}
	}
	var last []byte
	decoded := make([]ids.ID, len(g.node.Keys))
	single := batch{cols: slices.Clone(g.replayed.cols)}
	inMain := false
	for groups := 0; g.rest.more() && !g.halted(); g.rest.advance() {
		key, row := g.rest.current()
		if !bytes.Equal(key, last) {
			if groups++; groups > g.batchSize || t.full {
				break
			}
			last = append(last[:0], key...)
			inMain = g.main.keys.find(decodeKey(decoded, key)) != absent
		}
		g.replayed.addEncoded(row)
		if inMain {
			g.replayed.n--
			for i, column := range g.replayed.cols {
				single.cols[i], single.n = column[g.replayed.n:], 1
			}
			g.main.add(&single)
		} else if g.replayed.n == g.batchSize {
			flush()
		}
	}
	flush()
	return t
}

func (g *group) reset() {
	g.main.discard()
	g.current.discard()
	g.overflow.discard()
	g.main, g.current, g.overflow, g.rest, g.order, g.mainOrder = nil, nil, nil, nil, nil, nil
	g.input.reset()
}
