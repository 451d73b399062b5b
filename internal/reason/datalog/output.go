package datalog

import (
	"math"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
)

// The entries that a run keeps to recognise facts it has met. Types repeat all
// through a graph, and other facts mostly at once. A fact that is forgotten costs
// only a second look.
const (
	maxRemembered = 1 << 20
	maxRecent     = 1 << 14
)

// output is the new facts of a round.
type output struct {
	types, others factSet
	pending       []fact // not yet chased
	chasing       bool
	found         [numLayers]sample
	sorters       [numLayers]*bulk.Sorter
}

func (o *output) close() {
	for _, s := range o.sorters {
		if s != nil {
			s.Close()
		}
	}
}

// derive takes in f, unless the graph has it, and all that rules with one premise
// make of it.
func (r *run) derive(f fact) {
	o := &r.out
	r.offer(f)
	for o.chasing = true; len(o.pending) > 0; {
		next := o.pending[len(o.pending)-1]
		o.pending = o.pending[:len(o.pending)-1]
		r.chase(&next, r.offer)
	}
	o.chasing = false
}

func (r *run) offer(f fact) {
	o := &r.out
	seen, limit := &o.others, maxRecent
	if f[ids.P] == r.theory.typ {
		seen, limit = &o.types, maxRemembered
	}
	if !o.chasing {
		seen.forgetAbove(min(limit, r.remembered)) // never in a chase, which a cycle of rules would keep going
	}
	if !seen.add(&f) || r.has(&f) || !r.alive() {
		return
	}
	layer := r.theory.layerOf(&f)
	o.pending = append(o.pending, f)
	r.noteLink(&f)
	if r.table != nil {
		o.found[layer].add(f, math.MaxInt)
		if r.table.base != nil && int64(len(r.table.entries))+o.found[layer].count > int64(r.tuning.Small)*growth {
			r.fail(errNotSmall)
		}
		return
	}
	r.sort(f, layer)
	if o.found[layer].add(f, r.tuning.Batch); o.found[layer].count%checkEvery == 0 {
		r.checkSize()
	}
}

// sort passes an inference on to be stored.
func (r *run) sort(f fact, layer int) {
	if r.out.sorters[layer] == nil {
		r.out.sorters[layer] = bulk.NewSorter(r.ctx, r.sorting())
	}
	r.fail(r.out.sorters[layer].Add(f.in(r.graph)))
}

// checkEvery is how many facts a round finds between looks at the size of the closure.
const checkEvery = 1 << 12

// checkSize counts the facts of the round as they were found, which may be twice.
func (r *run) checkSize() {
	if found := r.out.found[visible].count + r.out.found[hidden].count; r.Limit != nil && found > 0 {
		r.fail(r.Limit(r.size(asserted), r.size(visible)+r.size(hidden)+found))
	}
}

// flush stores the facts of the round, and returns them.
func (r *run) flush() delta {
	if r.table != nil {
		return r.flushToTable()
	}
	r.checkSize()
	before, d := r.sets, deltaOf(nil)
	for layer, s := range r.out.sorters {
		if r.out.found[layer].count > 0 && r.err == nil {
			r.fail(s.MergeInto(r.txn, r.closure.layers[layer]))
		}
	}
	r.refresh()
	for layer := range r.out.found {
		if found := &r.out.found[layer]; found.count > 0 {
			d = d.and(r.difference(found, before[layer], r.sets[layer]))
			*found = sample{}
		}
	}
	return d
}

func (r *run) flushToTable() delta {
	facts := make([]fact, 0, r.out.found[visible].count+r.out.found[hidden].count)
	for layer := range r.out.found {
		found := &r.out.found[layer]
		for _, f := range found.facts {
			if r.table.add(f, layer) {
				facts = append(facts, f)
			}
		}
		*found = sample{facts: found.facts[:0]}
	}
	r.dict = r.terms.view()
	return deltaOf(facts)
}
