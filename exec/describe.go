package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// describe yields each target's triples, and those of the blank nodes that they
// lead to. It is always the last step, so it is never reset.
type describe struct {
	*buffers
	operator
	targets []int // input columns
	quads   quadCursor
	reading bool
	seen    idSet
	queue   []ids.ID
	out     batch
}

func (b builder) newDescribe(n *plan.Describe) operator {
	d := &describe{buffers: b.buffers, operator: b.build(n.Input), quads: quadCursor{q: b.query, graph: n.Graph}, out: b.newBatch(3)}
	for _, target := range n.Targets {
		d.enqueue(target.ID)
		if column := n.Input.Common().Column(target.Var); column >= 0 {
			d.targets = append(d.targets, column)
		}
	}
	return d
}

func (d *describe) enqueue(id ids.ID) {
	if (id.IsIRI() || id.IsBlank()) && d.seen.add(id) {
		d.queue = append(d.queue, id)
	}
}

func (d *describe) next() *batch {
	var quad ids.Quad
	for d.out.n = 0; d.out.n < d.batchSize; {
		if d.reading = d.reading && d.quads.next(&quad); !d.reading {
			if !d.nextSubject() {
				break
			}
			continue
		}
		for i := range d.out.cols {
			d.out.set(i, quad[i])
		}
		d.out.n++
		if quad[ids.O].IsBlank() {
			d.enqueue(quad[ids.O])
		}
	}
	return d.out.orNil()
}

func (d *describe) nextSubject() bool {
	for len(d.queue) == 0 {
		in := d.operator.next()
		if in == nil {
			return false
		}
		for _, column := range d.targets {
			for _, id := range in.cols[column][:in.n] {
				d.enqueue(id)
			}
		}
	}
	d.quads.open(ids.Quad{ids.S: d.queue[0]})
	d.queue, d.reading = d.queue[1:], true
	return !d.halted()
}
