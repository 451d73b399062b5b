package datalog

import (
	"errors"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// A closure is kept in three disjoint layers.
const (
	asserted = iota
	visible  // inferred and well-formed
	hidden   // the other inferences
	numLayers
)

// reader reads the facts of the graph in one snapshot.
type reader struct {
	*job
	dict *dict.View
	sets [numLayers]*index.Set

	table   *table     // if set, it has the facts, and sets does not
	without *followers // if set, matches leave out the facts that have one of these

	// Lookups follow each other closely, so cursors are kept: one for each
	// layer's probes, and a set for each depth of nested matches.
	probes  [numLayers]index.Cursor
	cursors []*[numLayers][ids.GSPO]keptCursor
	depth   int
}

type keptCursor struct {
	index.Cursor
	tree *index.Tree
}

func (r *reader) open(snap *storage.Snapshot, layers [numLayers]storage.Layer) {
	r.dict = r.terms.view()
	for i, layer := range layers {
		if set := snap.Layer(layer); set != r.sets[i] {
			r.sets[i] = set
			r.probes[i].Reset(set.Tree(ids.SPO))
		}
	}
}

func (r *reader) term(id ids.ID) rdf.Term {
	t, err := r.dict.Term(id)
	r.fail(err)
	return t
}

func (r *reader) has(f *fact) bool {
	if r.table != nil {
		_, found := r.table.find(f)
		return found
	}
	if r.theory.isVisible(f) {
		return r.hasIn(asserted, f) || r.hasIn(visible, f)
	}
	return r.hasIn(hidden, f)
}

func (r *reader) hasIn(layer int, f *fact) bool {
	if r.sets[layer] == nil {
		return false
	}
	c, key := &r.probes[layer], ids.Key(f.in(r.graph))
	if r.spansGraphs(layer) {
		c.Open(&key, len(f))
	} else {
		c.Open(&key, len(key))
	}
	b, _, _ := c.Next()
	r.fail(c.Err())
	return b != nil
}

// spansGraphs reports whether a layer's facts are those of all its graphs.
func (r *reader) spansGraphs(layer int) bool { return r.merged && layer == asserted }

// uses reports whether an asserted triple of the graph has the term t.
func (r *reader) uses(t ids.ID) bool {
	_, found := r.use(t)
	return found
}

func (r *reader) use(t ids.ID) (use fact, found bool) {
	for _, pattern := range [...]fact{{ids.S: t}, {ids.P: t}, {ids.O: t}} {
		if !found && (!t.IsLiteral() || pattern[ids.O] == t) {
			r.matchIn(asserted, pattern, func(f fact) bool { use, found = f, true; return false })
		}
	}
	return use, found
}

// span returns the range of layers that can hold a match of pattern.
func (r *reader) span(pattern *fact) (first, last int) {
	s, p := pattern[ids.S], pattern[ids.P]
	switch {
	case p == ids.None:
		return asserted, hidden
	case s != ids.None && r.theory.isVisible(pattern):
		return asserted, visible
	case s != ids.None || r.theory.isHelper(p):
		return hidden, hidden
	}
	return asserted, hidden
}

// match visits the facts that agree with pattern, the asserted ones first, for as
// long as visit returns true. It reports whether it got to the end.
func (r *reader) match(pattern fact, visit func(fact) bool) bool {
	if r.table != nil {
		return r.table.match(&pattern, func(f fact) bool { return r.skips(&pattern, &f) || r.alive() && visit(f) })
	}
	for layer, last := r.span(&pattern); layer <= last; layer++ {
		if !r.matchIn(layer, pattern, visit) {
			return false
		}
	}
	return true
}

// skips reports whether f is left out of the matches of a pattern that it agrees with.
func (r *reader) skips(pattern, f *fact) bool {
	return pattern[ids.P] == ids.None && r.theory.isHelper(f[ids.P]) || r.without != nil && r.without.placeIn(f, r.theory) != none
}

func (f *fact) mask() index.Mask { return index.MaskOf(f.in(ids.None)) }

var errEnough = errors.New("no more matches are wanted")

func (r *reader) matchIn(layer int, pattern fact, visit func(fact) bool) bool {
	set, maySkip := r.sets[layer], layer == hidden || r.without != nil
	if set.Len() == 0 {
		return true
	}
	yield := func(f fact) bool { return maySkip && r.skips(&pattern, &f) || r.alive() && visit(f) }
	if r.spansGraphs(layer) || r.graph == ids.None && set.Tree(ids.GSPO).Len() == 0 {
		r.depth++
		finished := r.scan(layer, &pattern, yield)
		r.depth--
		return finished
	}
	err := set.Match(pattern.in(r.graph), pattern.mask()|1<<ids.G, func(q ids.Quad) error {
		if !yield(fact(q[:3])) {
			return errEnough
		}
		return nil
	})
	if !errors.Is(err, errEnough) {
		r.fail(err)
	}
	return err == nil
}

// scan is matchIn for a layer whose graphs are all wanted. The graph is the last
// column, so the copies of a triple are next to each other.
func (r *reader) scan(layer int, pattern *fact, yield func(fact) bool) bool {
	for len(r.cursors) < r.depth {
		r.cursors = append(r.cursors, new([numLayers][ids.GSPO]keptCursor))
	}
	mask := pattern.mask()
	order := mask.LookupOrder()
	c, key, at := &r.cursors[r.depth-1][layer][order], order.Key(pattern.in(ids.None)), order.Positions()
	if tree := r.sets[layer].Tree(order); c.tree != tree {
		c.tree = tree
		c.Reset(tree)
	}
	c.Open(&key, mask.Width())
	var last fact
	for b, lo, hi := c.Next(); b != nil; b, lo, hi = c.Next() {
		var columns [4][]ids.ID
		for i, position := range at {
			columns[position] = b.Cols[i]
		}
		for row := lo; row < hi; row++ {
			f := fact{columns[0][row], columns[1][row], columns[2][row]}
			if r.merged && f == last {
				continue
			}
			if last = f; !yield(f) {
				return false
			}
		}
	}
	r.fail(c.Err())
	return r.err == nil
}

// estimate returns at least the number of matches of pattern, in logarithmic time.
func (r *reader) estimate(pattern fact) (n int64) {
	if r.table != nil {
		return r.table.estimate(&pattern)
	}
	for layer, last := r.span(&pattern); layer <= last; layer++ {
		n += min(r.count(layer, pattern, pattern.mask()), r.size(layer))
	}
	return n
}

// size returns the number of facts in a layer.
func (r *reader) size(layer int) int64 {
	if r.spansGraphs(layer) {
		return r.sets[layer].Len()
	}
	return r.count(layer, fact{}, 1<<ids.G)
}

func (r *reader) total() int64 { return r.size(asserted) + r.size(visible) + r.size(hidden) }

func (r *reader) count(layer int, pattern fact, mask index.Mask) int64 {
	n, err := r.sets[layer].Count(pattern.in(r.graph), mask)
	r.fail(err)
	return n
}
