package exec

import (
	"bytes"
	"encoding/binary"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// distinct yields each new row as it comes. When its table may grow no more,
// rows that the table does not know are set aside, and sorted at the end to
// find the repeats among them.
type distinct struct {
	selector
	node      *plan.Distinct
	numbering numbering // the input
	kept      projection
	mark      int
	distinctState
	record   []byte
	replayed batch
}

type distinctState struct {
	nextNumber  int32 // that of the next new row
	reservation reservation
	overflow    *sorter // set when the table is full
	serial      uint64  // numbers the rows set aside
	rest        *merger
	last        []byte // the key last taken from rest
}

const serialBytes = 8

func (b builder) newDistinct(n *plan.Distinct) operator {
	d := &distinct{node: n, kept: project(n.Input, n.Out)}
	d.init(b, n, d.choose)
	d.numbering = numbering{q: b.query, input: d.input, keys: project(n.Input, n.Keys), table: d.newAscendingTable(len(n.Keys))}
	if n.Mark == plan.NoVar {
		d.numbering.table.expected = n.Rows
	}
	d.mark, d.input = d.claim(n.Mark), &d.numbering
	return d
}

func (d *distinct) choose(in *batch) {
	if d.mark < 0 && d.overflow == nil {
		d.keepNew()
	} else {
		d.markOrSetAside(in)
	}
	if d.overflow == nil && d.reservation.resize(&d.memory, d.numbering.table.size()) {
		d.overflow, d.numbering.frozen = newSorter(d.query, len(d.node.Out)), true
	}
}

// keepNew is the common case, without a branch. Keys are numbered as they first
// come, so a row is new if it has the next number.
func (d *distinct) keepNew() {
	n, first := 0, d.nextNumber
	for row, number := range d.numbering.numbers {
		d.from[n] = int32(row)
		n += bit(number == first+int32(n))
	}
	d.out.n, d.nextNumber = n, first+int32(n)
}

func (d *distinct) markOrSetAside(in *batch) {
	keys, kept := d.numbering.keys.of(in), d.kept.of(in).cols
	for row, number := range d.numbering.numbers {
		if number == absent {
			d.serial++
			d.record = binary.BigEndian.AppendUint64(appendRow(d.record[:0], keys.cols, row), d.serial)
			d.record = appendRow(d.record, kept, row)
			d.overflow.add(d.record)
		} else if isNew := bit(number == d.nextNumber); isNew == 1 || d.mark >= 0 {
			d.nextNumber += int32(isNew)
			d.out.set(d.mark, ids.ID(isNew))
			d.add(row)
		}
	}
}

func (d *distinct) next() *batch {
	if d.rest == nil {
		if b := d.selector.next(); b != nil || d.overflow == nil {
			return b
		}
		d.sortOverflow()
	}
	if d.node.Ordered {
		return d.rest.fill(&d.replayed)
	}
	for d.replayed.n = 0; d.replayed.n < d.batchSize && d.rest.more() && !d.halted(); d.rest.advance() {
		if _, row := d.rest.current(); d.firstOfKey() {
			d.replayed.addEncoded(row)
			if d.mark >= 0 {
				d.replayed.cols[d.mark][d.replayed.n-1] = 1
			}
		} else if d.mark >= 0 {
			d.replayed.addEncoded(row)
		}
	}
	return d.replayed.orNil()
}

func (d *distinct) firstOfKey() bool {
	key, _ := d.rest.current()
	key = key[:len(key)-serialBytes]
	first := d.last == nil || !bytes.Equal(key, d.last)
	if first {
		d.last = append(append(d.last[:0], key...), 0)[:len(key)] // never nil
	}
	return first
}

func (d *distinct) sortOverflow() {
	if d.replayed.cols == nil {
		d.replayed = d.newBatch(len(d.node.Out))
	}
	d.numbering.table = nil
	d.reservation.resize(&d.memory, 0)
	if d.rest = merge(d.overflow); !d.node.Ordered {
		return
	}
	firsts := newSorter(d.query, len(d.node.Out))
	for ; d.rest.more() && !d.halted(); d.rest.advance() {
		if key, row := d.rest.current(); d.firstOfKey() {
			d.record = append(append(d.record[:0], key[len(key)-serialBytes:]...), row...)
			firsts.add(d.record)
		}
	}
	d.overflow.discard()
	d.overflow, d.rest = firsts, merge(firsts)
}

func (d *distinct) reset() {
	d.overflow.discard()
	d.reservation.resize(&d.memory, 0)
	d.distinctState, d.numbering.table = distinctState{}, d.newAscendingTable(len(d.node.Keys))
	d.input.reset()
}
