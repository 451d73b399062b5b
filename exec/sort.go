package exec

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// orderBy is ORDER BY. Each core computes the keys of some rows and sorts them,
// and the sorted runs are merged as they are read. With a limit it keeps only the
// best rows so far, and drops most others after looking at their first key.
type orderBy struct {
	*buffers
	node  *plan.Sort
	input sinkInput
	first *sortSink
	rows  *merger
	out   batch
}

// sortSink is one core's part of an orderBy.
type sortSink struct {
	node   *plan.Sort
	keys   []*expression
	kept   projection
	record []byte
	sorter *sorter

	// Where IDs tell the first key's value, these spare most rows of a top-k their key.
	firsts   []ids.ID // of the current batch
	rejected ids.ID   // the last value that was enough to drop its row
}

func (b builder) newSort(n *plan.Sort) operator {
	return &orderBy{buffers: b.buffers, node: n, input: b.newSinkInput(n.Input, true), first: b.newSortSink(n), out: b.newBatch(len(n.Out))}
}

func (b builder) newSortSink(n *plan.Sort) *sortSink {
	s := &sortSink{node: n, kept: project(n.Input, n.Out)}
	for _, key := range n.Keys {
		s.keys = append(s.keys, b.expression(key.Expr, n.Input))
	}
	return s
}

func (o *orderBy) next() *batch {
	if o.rows == nil {
		o.rows = o.sort()
	}
	return o.rows.fill(&o.out)
}

func (o *orderBy) sort() *merger {
	var sorters []*sorter
	start := func(s *sortSink) sink {
		s.sorter, s.rejected = newSorter(o.query, len(o.node.Out)), ids.None
		if o.node.Top <= maxRunRows {
			s.sorter.top = int(o.node.Top)
		}
		sorters = append(sorters, s.sorter)
		for _, each := range sorters {
			each.reservation.peers = len(sorters) - 1
		}
		return s
	}
	o.input.drain(start(o.first), func() sink { return start(builder{buffers: o.buffers}.newSortSink(o.node)) })
	return merge(sorters...)
}

func (s *sortSink) add(in *batch, morsel uint64) {
	kept := s.kept.of(in)
	for _, key := range s.keys {
		key.arguments(in)
	}
	if s.node.Top >= 0 && len(s.keys) > 0 {
		s.firsts = resized(s.firsts, in.n)
		s.keys[0].Decide(s.keys[0].args.out.cols, in.n, s.firsts)
	}
rows:
	for row := range in.n {
		if s.rejected != ids.None && s.noBetter(s.firsts[row]) {
			continue
		}
		s.record = s.record[:0]
		for i, key := range s.keys {
			start := len(s.record)
			var err error
			if s.record, err = key.AppendOrderKey(s.record, key.args.out.cols, row); err != nil {
				s.sorter.q.fail(err)
				return
			}
			for k := start; s.node.Keys[i].Descending && k < len(s.record); k++ {
				s.record[k] = ^s.record[k]
			}
			if s.sorter.beyondTop(s.record) {
				if i == 0 && s.firsts[row] != ids.None {
					s.rejected = s.firsts[row]
				}
				continue rows
			}
		}
		// A sorter is stable, but ties between sorters need the morsel to come out in
		// the input's order. No order key is a prefix of another, so this affects only
		// ties, and morsel 0, which adds nothing, comes first among them.
		if morsel > 0 {
			s.record = binary.BigEndian.AppendUint64(s.record, morsel)
		}
		s.record = appendRow(s.record, kept.cols, row)
		s.sorter.add(s.record)
	}
}

// noBetter reports whether the IDs alone show that id does not sort before rejected.
func (s *sortSink) noBetter(id ids.ID) bool {
	if order, ok := expr.CompareIDs(id, s.rejected); ok && order != 0 {
		return (order < 0) == s.node.Keys[0].Descending
	}
	return id == s.rejected
}

func (o *orderBy) reset() {
	o.rows.discard()
	o.rows = nil
	o.input.reset()
}
