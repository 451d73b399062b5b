package datalog

import (
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// run is the work of one transaction on one graph. Its reader is at the state that
// the last flush left.
type run struct {
	propagator
	closure    *Closure
	txn        *storage.Txn // nil if it writes nothing
	subject    subject
	premises   premiseChange
	out        output
	linked     []ids.ID // names with new links, for regroup
	remembered int      // the most entries of a cache
	edits      int      // of the program, when the run took it up
}

func (c *Closure) newRun(j *job) *run {
	r := &run{closure: c, remembered: j.entries(maxRemembered)}
	r.reader, r.tuning = &reader{job: j}, c.options.Tuning
	r.tuning.Batch = j.entries(r.tuning.Batch)
	r.emit, r.subject.emit = r.derive, r.emitAbout
	return r
}

func (c *Closure) start(j *job, txn *storage.Txn) *run {
	r := c.newRun(j)
	r.txn = txn
	r.refresh()
	return r
}

func (r *run) finish() error {
	r.out.close()
	if r.program == nil {
		return r.err
	}
	if r.storeFollowers(); r.program.edits != r.edits {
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
	if p := r.closure.options.Premises; !c.isNew && c.added.count == 0 && (p == nil || !p.Optional) {
		r.Limit = nil // a graph can always shrink
	}
	switch {
	case !r.exists(now, r.graph):
		r.clear()
	case r.closure.options.Premises != nil:
		r.applyWithPremises(c, old, now)
	default:
		r.update(c, old)
	}
}

func (r *run) update(c *change, old *reader) {
	if c.isNew || c.added.count+c.deleted.count > max(int64(r.tuning.Rebuild), r.size(asserted)/2) {
		r.rebuild()
		return
	}
	r.adopt(r.closure.programOf(old))
	r.dict = old.dict // reading the program may have added terms
	added, deleted := r.differences(c, old)
	if gone, ok := r.retract(old, deleted.and(deltaOf(r.premises.removed))); ok {
		r.insert(old, added, gone)
	} else {
		r.rebuild()
	}
}

func (r *run) differences(c *change, old *reader) (added, deleted delta) {
	return r.difference(&c.added, old.sets[asserted], r.sets[asserted]), r.difference(&c.deleted, r.sets[asserted], old.sets[asserted])
}

// clear drops the graph's inferences.
func (r *run) clear() {
	r.closure.forget(r.graph)
	r.closure.regrouped = r.closure.regrouped || r.estimate(fact{ids.P: r.theory.follows}) > 0
	for layer := visible; layer <= hidden; layer++ {
		if r.size(layer) > 0 {
			r.fail(r.txn.DeleteMatching(r.closure.layers[layer], fact{}.in(r.graph), 1<<ids.G))
		}
	}
	r.refresh()
}

func (r *run) rebuild() {
	r.keepPremises()
	r.clear()
	r.adopt(newProgram())
	r.closure.remember(r.graph, r.program)
	if r.theory.same != ids.None {
		r.matchIn(asserted, fact{ids.P: r.theory.same}, func(f fact) bool { r.noteLink(&f); return true })
	}
	r.seed()
	r.saturate(deltaOf(nil), agenda{terms: true})
}

// seed stores the axioms, and makes the program for them and the asserted triples.
func (r *run) seed() {
	for axiom := range r.theory.axioms {
		r.derive(axiom)
	}
	for _, premise := range r.premises.all {
		r.derive(premise)
	}
	r.flush()
	specialiser{r.reader, r.program}.all()
}

// insert adds what follows from the added triples, and those of the facts which a
// deletion took away that still follow.
func (r *run) insert(old *reader, added delta, gone []fact) {
	freed := r.unfollow(gone)
	for i := range gone {
		if r.follows(&gone[i]) {
			r.derive(gone[i])
		}
	}
	for _, premise := range r.premises.added {
		r.derive(premise)
	}
	terms := termSet{limit: r.remembered}
	added.each(func(f *fact) {
		if r.hasIn(visible, f) {
			r.fail(r.txn.Delete(r.closure.layers[visible], f.in(r.graph)))
		}
		for position, t := range f {
			if terms.add(position, t) && !old.uses(t) {
				r.about(t, r.emit)
			}
		}
		r.noteLink(f)
		r.chase(f, r.emit)
	})
	r.saturate(added.and(freed).and(r.flush()), agenda{})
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
