package datalog

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// run is the work of one transaction on one graph. Its reader is at the state that
// the last flush left.
type run struct {
	propagator
	closure *Closure
	tuning  Tuning
	txn     *storage.Txn
	terms   *interner
	subject subject
	out     output
	edits   int // of the program, when the run took it up
}

func (c *Closure) start(ctx context.Context, txn *storage.Txn, graph ids.ID) *run {
	r := &run{closure: c, tuning: c.options.Tuning, txn: txn, terms: &interner{dict: txn.Dict()}}
	r.reader = &reader{job: &job{ctx: ctx, theory: c.theory, graph: graph}}
	r.emit, r.subject.emit = r.derive, r.emitAbout
	r.refresh()
	return r
}

func (r *run) finish() error {
	r.out.close()
	if r.program != nil && r.program.edits != r.edits {
		r.closure.version++
	}
	return r.err
}

func (r *run) refresh() {
	if now, err := r.txn.Current(); err != nil {
		r.fail(err)
	} else {
		r.open(now, r.closure.layers)
	}
}

func (r *run) adopt(p *program) { r.program, r.edits = p, p.edits }

// apply takes the graph from a closed state before to one with the change made.
func (r *run) apply(c *change, before, now *storage.Snapshot) {
	old := &reader{job: r.job}
	old.open(before, r.closure.layers)
	switch {
	case !r.exists(now, r.graph):
		r.clear()
	case c.isNew, c.added.count+c.deleted.count > max(int64(r.tuning.Rebuild), r.size(asserted)/2):
		r.rebuild()
	default:
		r.adopt(r.closure.programOf(old))
		added := r.difference(&c.added, old.sets[asserted], r.sets[asserted])
		deleted := r.difference(&c.deleted, r.sets[asserted], old.sets[asserted])
		if gone, ok := r.retract(old, deleted); ok {
			r.insert(old, added, gone)
		} else {
			r.rebuild()
		}
	}
}

// clear drops the graph's inferences.
func (r *run) clear() {
	r.closure.forget(r.graph)
	for layer := visible; layer <= hidden; layer++ {
		if r.size(layer) > 0 {
			r.fail(r.txn.DeleteMatching(r.closure.layers[layer], fact{}.in(r.graph), 1<<ids.G))
		}
	}
	r.refresh()
}

func (r *run) rebuild() {
	r.clear()
	r.adopt(newProgram())
	r.closure.remember(r.graph, r.program)
	for axiom := range r.theory.axioms {
		r.derive(axiom)
	}
	r.flush()
	specialiser{r.reader, r.program}.all()
	r.saturate(deltaOf(nil), agenda{terms: true})
}

// insert adds what follows from the added triples, and those of the facts which a
// deletion took away that still follow.
func (r *run) insert(old *reader, added delta, gone []fact) {
	for i := range gone {
		if r.follows(&gone[i]) {
			r.derive(gone[i])
		}
	}
	var terms termSet
	added.each(func(f *fact) {
		if r.hasIn(visible, f) {
			r.fail(r.txn.Delete(r.closure.layers[visible], f.in(r.graph)))
		}
		for position, t := range f {
			if terms.add(position, t) && !old.uses(t) {
				r.about(t, r.emit)
			}
		}
		r.chase(f, r.emit)
	})
	r.saturate(added.and(r.flush()), agenda{})
}

// follows reports whether some rule concludes f in one step.
func (r *run) follows(f *fact) bool {
	for _, found := range r.program.heads.find(f, r.theory.isHelper(f[ids.P])) {
		for _, t := range found {
			if !r.derivations(t.rule, f, func(binding) bool { return false }) {
				return true
			}
		}
	}
	return false
}
