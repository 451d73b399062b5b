package exec

import (
	"sort"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

type run = index.Run

// reader yields, in sorted runs and without copying, the keys of one order that
// have a prefix: of all layers, in the wanted graphs, and each triple only once
// where graphs are merged.
type reader struct {
	q      *query
	layers []layer
	inline [1]layer

	tree   *index.Tree // of the last layer
	ahead  *lookahead
	listed int // how many columns its user reads

	graphs      *plan.GraphSet // nil if every key is wanted
	graphColumn int
	merged      bool
	unsifted    run
	last        [3]ids.ID // the triple yielded last, if merged
}

type layer struct {
	index.Cursor
	head run
}

func (r *reader) init(q *query, order ids.Order, graph plan.Graph) {
	r.q, r.layers, r.graphColumn = q, r.inline[:0], 3
	set := graph.Set
	if order == ids.GSPO {
		r.graphColumn = 0
	}
	if !set.Default && (!q.hasNamed || !set.AllNamed && len(set.Named) == 0) {
		return
	}
	for _, source := range q.src.Layers {
		if tree := source.Tree(order); tree.Len() > 0 {
			r.layers, r.tree = append(r.layers, layer{}), tree
			r.layers[len(r.layers)-1].Reset(tree)
		}
	}
	// GSPO is read only for a graph that is known, or for all named ones.
	if q.hasNamed && (order != ids.GSPO || graph.Var != plan.NoVar && !set.AllNamed) {
		r.graphs = set
		r.merged = graph.Var == plan.NoVar && (set.AllNamed || len(set.Named) > 1)
	}
}

// direct reports whether runs come straight from one cursor.
func (r *reader) direct() bool { return len(r.layers) == 1 && r.graphs == nil }

// open is Cursor.Open.
func (r *reader) open(from *ids.Key, width int) {
	for i := range r.layers {
		r.layers[i].Open(from, width)
		r.layers[i].head = run{}
	}
	if r.graphs != nil {
		r.unsifted, r.last = run{}, [3]ids.ID{}
	}
}

// next returns the next run, or an empty one at the end.
func (r *reader) next() run {
	if r.direct() {
		return r.read(&r.layers[0])
	}
	if r.graphs == nil {
		return r.interleave()
	}
	for {
		if r.unsifted.Empty() {
			if r.unsifted = r.interleave(); r.unsifted.Empty() || r.q.halted() {
				return run{}
			}
		}
		if wanted := r.sift(); !wanted.Empty() {
			return wanted
		}
	}
}

// ended reports whether nothing can follow a run that next has just returned.
func (r *reader) ended(last run) bool { return r.direct() && last.Hi < last.Block.Len() }

func (r *reader) read(l *layer) run {
	b, lo, hi := l.Next()
	if b == nil && l.Err() != nil {
		r.q.fail(l.Err())
	}
	return run{Block: b, Lo: lo, Hi: hi}
}

// interleave returns the rows of one layer that precede those of all others.
func (r *reader) interleave() run {
	var least *run
	var leastKey, bound ids.Key
	bounded := false
	for i := range r.layers {
		l := &r.layers[i]
		if l.head.Empty() {
			if l.head = r.read(l); l.head.Empty() {
				continue
			}
		}
		key := l.head.Block.Key(l.head.Lo)
		switch {
		case least == nil:
			least, leastKey = &l.head, key
		case key.Compare(&leastKey) < 0:
			least, leastKey, bound, bounded = &l.head, key, leastKey, true
		case !bounded || key.Compare(&bound) < 0:
			bound, bounded = key, true
		}
	}
	if least == nil {
		return run{}
	}
	out := *least
	if bounded {
		above := func(i int) bool {
			key := out.Block.Key(out.Lo + i)
			return key.Compare(&bound) > 0
		}
		n := 1
		for n < out.Hi-out.Lo && !above(n) {
			n *= 2
		}
		out.Hi = out.Lo + n/2 + sort.Search(min(n, out.Hi-out.Lo)-n/2, func(i int) bool { return above(n/2 + i) })
	}
	least.Lo = out.Hi
	return out
}

// sift takes the first stretch of wanted rows off the unsifted ones.
func (r *reader) sift() run {
	rest := &r.unsifted
	cols := &rest.Block.Cols
	out := run{Block: rest.Block, Lo: rest.Lo, Hi: rest.Lo}
	for ; rest.Lo < rest.Hi; rest.Lo++ {
		row := rest.Lo
		wanted := r.graphs.Has(cols[r.graphColumn][row])
		if wanted && r.merged {
			triple := [3]ids.ID{cols[0][row], cols[1][row], cols[2][row]}
			wanted, r.last = triple != r.last, triple
		}
		switch {
		case wanted:
			out.Hi = row + 1
		case !out.Empty():
			return out
		default:
			out.Lo, out.Hi = row+1, row+1
		}
	}
	return out
}

// span returns how many keys open would select, in whatever graph. It ends the selection.
func (r *reader) span(from *ids.Key, width int) (n int64) {
	for i := range r.layers {
		l := &r.layers[i]
		lo := l.Rank(from)
		_, hi := l.Range(from, width)
		r.q.fail(l.Err())
		n, l.head = n+max(0, hi-lo), run{}
	}
	return n
}

// count returns how many rows open and next would yield. It ends the selection.
func (r *reader) count(from *ids.Key, width int) (n int64) {
	if r.graphs == nil {
		return r.span(from, width)
	}
	r.open(from, width)
	for rows := r.next(); !rows.Empty(); rows = r.next() {
		n += int64(rows.Hi - rows.Lo)
	}
	return n
}
