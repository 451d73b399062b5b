package exec

import "github.com/rdfstore/rdfstore/internal/query/plan"

// orderBy is ORDER BY. With a limit it keeps only the best rows so far, and drops
// most others after looking at their first key.
type orderBy struct {
	*worker
	node   *plan.Sort
	input  operator
	keys   []*expression
	kept   projection
	record []byte
	rows   *merger
	out    batch
}

func (b builder) newSort(n *plan.Sort) operator {
	o := &orderBy{worker: b.worker, node: n, input: b.build(n.Input), kept: project(n.Input, n.Out), out: b.newBatch(len(n.Out))}
	for _, key := range n.Keys {
		o.keys = append(o.keys, b.expression(key.Expr, n.Input))
	}
	return o
}

func (o *orderBy) next() *batch {
	if o.rows == nil {
		s := newSorter(o.query, len(o.node.Out))
		if o.node.Top <= maxRunRows {
			s.top = int(o.node.Top)
		}
		for in := o.input.next(); in != nil && !o.halted(); in = o.input.next() {
			o.add(s, in)
		}
		o.rows = s.sorted()
	}
	return o.rows.fill(&o.out)
}

func (o *orderBy) add(s *sorter, in *batch) {
	kept := o.kept.of(in)
	for _, key := range o.keys {
		key.arguments(in)
	}
rows:
	for row := range in.n {
		o.record = o.record[:0]
		for i, key := range o.keys {
			start := len(o.record)
			var err error
			if o.record, err = key.AppendOrderKey(o.record, key.args.out.cols, row); err != nil {
				o.fail(err)
				return
			}
			for k := start; o.node.Keys[i].Descending && k < len(o.record); k++ {
				o.record[k] = ^o.record[k]
			}
			if s.beyondTop(o.record) {
				continue rows
			}
		}
		o.record = appendRow(o.record, kept.cols, row)
		s.add(o.record)
	}
}

func (o *orderBy) reset() {
	if o.rows != nil {
		o.rows.discard()
	}
	o.rows = nil
	o.input.reset()
}
