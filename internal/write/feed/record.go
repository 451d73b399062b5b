package feed

import (
	"context"
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// sortFrom is how many changes are added one by one, before the rest are sorted as a load's are.
const sortFrom = 1 << 14

// recorder writes down one commit.
type recorder struct {
	txn           *storage.Txn
	before, after *storage.Snapshot
	sorter        *bulk.Sorter

	next     int64 // the first unused section number, a multiple of kinds
	sections map[sectionKey]ids.ID
	touched  map[ids.ID]bool // graphs
	changes  int64
}

type sectionKey struct {
	graph ids.ID
	kind  Kind
}

// Record is the last thing that a transaction does. If the feed is on, it adds the
// transaction's net changes, and drops the oldest commits that are no longer needed.
func Record(ctx context.Context, txn *storage.Txn, sorting bulk.Options) error {
	if _, on := settingOf(txn.Base()); !on {
		return nil
	}
	after, err := txn.Current()
	if err != nil {
		return err
	}
	s, on := settingOf(after)
	if !on {
		return nil
	}
	r := recorder{
		txn: txn, before: txn.Base(), after: after, sorter: bulk.NewSorter(ctx, sorting),
		sections: make(map[sectionKey]ids.ID), touched: make(map[ids.ID]bool),
	}
	defer r.sorter.Close()
	if err := r.record(); err != nil {
		return err
	}
	return r.trim(s)
}

func (r *recorder) record() error {
	if list := listSections(r.before); list.length > 0 {
		last, err := list.at(list.length - 1)
		if err != nil {
			return err
		}
		r.next = last.number - int64(last.kind()) + int64(kinds)
	}
	if err := index.Diff(r.before.Layer(storage.Asserted), r.after.Layer(storage.Asserted), r.quad); err != nil {
		return err
	}
	err := index.Diff(r.before.Layer(storage.Graphs), r.after.Layer(storage.Graphs), func(c index.Change) error {
		r.touched[c.Quad[ids.S]] = true
		return nil
	})
	for _, graph := range slices.Sorted(maps.Keys(r.touched)) {
		if err == nil && graph != ids.None {
			err = r.graph(graph)
		}
	}
	if err != nil || r.changes <= sortFrom {
		return err
	}
	return r.sorter.MergeInto(r.txn, triples)
}

// section returns the number of a section, which it starts if need be.
func (r *recorder) section(graph ids.ID, kind Kind) (ids.ID, error) {
	if number, ok := r.sections[sectionKey{graph, kind}]; ok {
		return number, nil
	}
	s := section{r.before.Commit() + 1, r.next + int64(kind), graph}
	r.next += int64(kinds)
	r.sections[sectionKey{graph, kind}], r.touched[graph] = integer(s.number), true
	return integer(s.number), r.txn.Add(sections, s.quad())
}

func (r *recorder) quad(c index.Change) (err error) {
	kind := Add
	if c.Delete {
		kind = Delete
	}
	if c.Quad[ids.G], err = r.section(c.Quad[ids.G], kind); err != nil {
		return err
	}
	if r.changes++; r.changes > sortFrom {
		return r.sorter.Add(c.Quad)
	}
	return r.txn.Add(triples, c.Quad)
}

// graph records what a graph's quads do not tell: whether it exists now that it has none.
func (r *recorder) graph(graph ids.ID) error {
	size, err := r.after.Layer(storage.Asserted).Count(ids.Quad{ids.G: graph}, 1<<ids.G)
	if size > 0 || err != nil {
		return err
	}
	exists, err := catalog.Has(r.after, graph)
	if err != nil {
		return err
	}
	kind := DropGraph
	if exists {
		kind = CreateGraph
	}
	_, err = r.section(graph, kind)
	return err
}

// trim drops whole commits from the oldest on, while enough changes remain. Each
// section counts as one more, so that those with no triples go too.
func (r *recorder) trim(s setting) error {
	list := listSections(r.before)
	kept := r.before.Layer(triples).Len() + list.length + r.changes + int64(len(r.sections))
	// The last commit stays until there is a later one, for the next section's number.
	for rank := int64(0); rank < list.length && kept > s.keep; {
		oldest, size, err := r.commitAt(list, rank)
		if rank += int64(len(oldest)); err != nil || kept-size < s.keep {
			return err
		}
		for _, section := range oldest {
			pattern, mask := section.members()
			if err := r.txn.DeleteMatching(triples, pattern, mask); err != nil {
				return err
			}
			if err := r.txn.Delete(sections, section.quad()); err != nil {
				return err
			}
		}
		kept, s.since = kept-size, oldest[0].commit
		s.save(r.txn)
	}
	return nil
}

// commitAt returns the sections of the commit that starts at a rank, and its size.
func (r *recorder) commitAt(list *sectionList, rank int64) (all []section, size int64, _ error) {
	for ; rank < list.length; rank++ {
		s, err := list.at(rank)
		if err != nil || len(all) > 0 && s.commit != all[0].commit {
			return all, size, err
		}
		n, err := r.before.Layer(triples).Count(s.members())
		if err != nil {
			return nil, 0, err
		}
		all, size = append(all, s), size+n+1
	}
	return all, size, nil
}
