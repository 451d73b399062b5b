package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// rowNumbers is the column that tells a body which input row each of its rows is.
var rowNumbers = func() []ids.ID {
	numbers := make([]ids.ID, maxBatch)
	for i := range numbers {
		numbers[i] = ids.ID(i)
	}
	return numbers
}()

// matchTracker runs a body on a batch and records which of its rows lead to a
// solution. The body carries each row's number along as one more variable.
type matchTracker struct {
	body          body
	seedID, outID int
	matched       []bool
	unmatched     int
}

func (t *matchTracker) init(b builder, body, input plan.Node, rowID plan.Var) {
	t.body = b.newBody(body, input)
	t.seedID, t.outID = seedOf(body).Column(rowID), body.Common().Column(rowID)
}

func (t *matchTracker) start(in *batch) {
	t.matched, t.unmatched = append(t.matched[:0], make([]bool, in.n)...), in.n
	t.body.start(in).cols[t.seedID] = rowNumbers
}

func (t *matchTracker) next() *batch {
	b := t.body.next()
	if b != nil {
		for _, row := range b.cols[t.outID][:b.n] {
			t.unmatched -= bit(!t.matched[row])
			t.matched[row] = true
		}
	}
	return b
}

// optional yields, batch by batch, its body's rows and then the unmatched ones.
type optional struct {
	gatherer
	matchTracker
	input   operator
	in      *batch // while the body runs
	matches projection
}

func (b builder) newOptional(n *plan.Optional) operator {
	o := &optional{input: b.build(n.Input), matches: project(n.Body, n.Out)}
	o.gatherer.init(b.buffers, n)
	o.matchTracker.init(b, n.Body, n.Input, n.RowID)
	return o
}

func (o *optional) next() *batch {
	for !o.halted() {
		if o.in == nil {
			if o.in = o.input.next(); o.in == nil {
				return nil
			}
			o.start(o.in)
		}
		if b := o.matchTracker.next(); b != nil {
			return o.matches.of(b)
		}
		in := o.in
		if o.in = nil; o.unmatched == 0 {
			continue
		}
		o.begin()
		o.addWhere(o.matched, false)
		return o.finish(in)
	}
	return nil
}

func (o *optional) reset() {
	o.in = nil
	o.input.reset()
}

// exists is the semi-join, the anti-join, and EXISTS as a value.
type exists struct {
	selector
	matchTracker
	node *plan.Exists
	mark int
}

func (b builder) newExists(n *plan.Exists) operator {
	e := &exists{node: n}
	e.selector.init(b, n, e.test)
	e.mark = e.claim(n.Mark)
	b.exists = e
	e.matchTracker.init(b, n.Body, n.Input, n.RowID)
	return &e.selector
}

func (e *exists) test(in *batch) {
	e.start(in)
	for more := true; more && e.unmatched > 0; {
		more = e.matchTracker.next() != nil
	}
	if e.node.Mark == plan.NoVar {
		e.addWhere(e.matched, !e.node.Negated)
		return
	}
	for row, matched := range e.matched {
		e.out.set(e.mark, ids.FromBool(matched))
		e.add(row)
	}
}
