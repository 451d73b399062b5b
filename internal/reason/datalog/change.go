package datalog

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// change is what a transaction did to the asserted triples of one graph.
type change struct {
	graph          ids.ID
	isNew          bool
	added, deleted sample
}

// sample counts facts, and holds them for as long as they are few.
type sample struct {
	count int64
	facts []fact
}

func (s *sample) add(f fact, limit int) {
	if s.count++; s.count <= int64(limit) {
		s.facts = append(s.facts, f)
	} else {
		s.facts = nil
	}
}

func (s *sample) isWhole() bool { return int64(len(s.facts)) == s.count }

// findChanges lists the graphs that changed, came or went between two states.
func (j *job) findChanges(before, now *storage.Snapshot, limit int) (all []*change) {
	if j.merged {
		return j.unionChanges(before.Layer(storage.Asserted), now.Layer(storage.Asserted), limit)
	}
	byGraph := make(map[ids.ID]*change)
	var last *change
	of := func(graph ids.ID) *change {
		if last != nil && last.graph == graph {
			return last
		}
		if last = byGraph[graph]; last == nil {
			last = &change{graph: graph, isNew: !j.exists(before, graph)}
			byGraph[graph], all = last, append(all, last)
		}
		return last
	}
	j.fail(index.Diff(before.Layer(storage.Asserted), now.Layer(storage.Asserted), func(c index.Change) error {
		if to := of(c.Quad[ids.G]); c.Delete {
			to.deleted.add(fact(c.Quad[:3]), limit)
		} else if !to.isNew {
			to.added.add(fact(c.Quad[:3]), limit)
		}
		j.alive()
		return j.err
	}))
	j.fail(index.Diff(before.Layer(storage.Graphs), now.Layer(storage.Graphs), func(c index.Change) error {
		of(c.Quad[ids.S])
		return j.err
	}))
	return all
}

func (j *job) unionChanges(before, now *index.Set, limit int) []*change {
	var c change
	j.diff(before, now, 0).each(func(f *fact) { c.added.add(*f, limit) })
	j.diff(now, before, 0).each(func(f *fact) { c.deleted.add(*f, limit) })
	if c.added.count+c.deleted.count == 0 {
		return nil
	}
	return []*change{&c}
}

func (j *job) exists(snap *storage.Snapshot, graph ids.ID) bool {
	found, err := catalog.Has(snap, graph)
	j.fail(err)
	return found
}

// diff returns the facts of the graph that after has and before lacks.
func (j *job) diff(before, after *index.Set, size int64) delta {
	return delta{size: size, each: func(visit func(*fact)) {
		var f fact
		var earlier index.Cursor
		earlier.Reset(before.Tree(ids.SPO))
		j.fail(index.Diff(before, after, func(c index.Change) error {
			switch {
			case !j.alive() || c.Delete:
			case j.merged && f != fact(c.Quad[:3]):
				f = fact(c.Quad[:3])
				earlier.Open(&ids.Key{f[0], f[1], f[2]}, len(f))
				if b, _, _ := earlier.Next(); b == nil {
					visit(&f)
				}
				j.fail(earlier.Err())
			case !j.merged && c.Quad[ids.G] == j.graph:
				f = fact(c.Quad[:3])
				visit(&f)
			}
			return j.err
		}))
	}}
}

// difference is diff for facts of which s is a sample.
func (j *job) difference(s *sample, before, after *index.Set) delta {
	if s.isWhole() {
		return deltaOf(s.facts)
	}
	return j.diff(before, after, s.count)
}
