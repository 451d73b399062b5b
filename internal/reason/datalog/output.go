package datalog

import (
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
		seen.forgetAbove(limit) // never in a chase, which a cycle of rules would keep going
	}
	if !seen.add(&f) || r.has(&f) || !r.alive() {
		return
	}
	layer := r.theory.layerOf(&f)
	if o.sorters[layer] == nil {
		o.sorters[layer] = bulk.NewSorter(r.ctx, r.closure.options.Sorting)
	}
	r.fail(o.sorters[layer].Add(f.in(r.graph)))
	o.found[layer].add(f, r.tuning.Batch)
	o.pending = append(o.pending, f)
}

// flush stores the facts of the round, and returns them.
func (r *run) flush() delta {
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
