package reason

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// overlay is the difference between what closures store and what a query sees. It
// hides the triples whose object is not canonical, each of which has a twin that is,
// and adds the triples of followers.
type overlay struct {
	// parts is one closure; or that of each graph, and then that of a merge.
	parts []*state
	// verbatim is the predicates whose triples are seen just as they were asserted.
	verbatim []ids.ID
	memory   int64
}

// newOverlay returns nil if there is no difference.
func newOverlay(parts []*state, verbatim []ids.ID, memory int64) plan.Overlay {
	if len(verbatim) == 0 && !slices.ContainsFunc(parts, func(s *state) bool { return len(s.respelled) > 0 || s.names.any() }) {
		return nil
	}
	return &overlay{parts, verbatim, memory}
}

func (o *overlay) Reader(order ids.Order, predicate ids.ID, graphs *plan.GraphSet) plan.OverlayReader {
	r := &overlayReader{expansion: expansion{order: order, graphs: graphs, memory: o.memory}, at: order.Positions()}
	for _, s := range o.parts {
		_, respelled := slices.BinarySearch(s.respelled, predicate)
		r.hiding = r.hiding || respelled || predicate == ids.None && len(s.respelled) > 0
		if s.names.any() && s.expands(predicate) {
			r.parts = append(r.parts, s)
		}
	}
	if predicate == ids.None || slices.Contains(o.verbatim, predicate) {
		r.verbatim, r.source = o.verbatim, o.parts[0]
	}
	if !r.hiding && len(r.parts) == 0 && len(r.verbatim) == 0 {
		return nil
	}
	// A predicate that is a follower is not listed as respelled.
	r.hiding = slices.ContainsFunc(o.parts, func(s *state) bool { return len(s.respelled) > 0 })
	r.canonical = o.parts[0].canonical
	r.spellings.Reset(o.parts[0].hidden.Tree(ids.PSO))
	return r
}

// expands reports whether followers may have triples with a predicate, or with any
// if it is ids.None.
func (s *state) expands(predicate ids.ID) bool {
	const worthAsking = 16
	if predicate == ids.None || len(s.names.things) > worthAsking || len(s.names.memberships(predicate)) > 0 {
		return true
	}
	for _, t := range s.names.things {
		for _, pattern := range [...]ids.Quad{{t.representative, predicate}, {ids.P: predicate, ids.O: t.representative}} {
			if n, err := s.count(pattern, index.MaskOf(pattern)); n > 0 || err != nil {
				return true
			}
		}
	}
	return false
}

func (s *state) count(pattern ids.Quad, mask index.Mask) (int64, error) {
	asserted, err := s.asserted.Count(pattern, mask)
	inferred, failure := s.visible.Count(pattern, mask)
	return asserted + inferred, cmp.Or(err, failure)
}

type overlayReader struct {
	expansion
	at [4]int // the position that each column holds

	verbatim []ids.ID
	source   *state // of their triples

	hiding    bool
	canonical ids.ID
	spellings index.Cursor
	last      ids.ID // the object that was looked up last
	hidden    bool   // and what was found
}

func (r *overlayReader) Hides(b *index.Block, row int) bool {
	if len(r.verbatim) > 0 {
		if q := r.order.Quad(b.Key(row)); slices.Contains(r.verbatim, q[ids.P]) {
			return !r.isAsserted(q)
		}
	}
	if !r.hiding {
		return false
	}
	object := b.Cols[slices.Index(r.at[:], ids.O)][row]
	if !object.IsLiteral() || object.Tag() == ids.Integer {
		return false
	}
	if object != r.last {
		r.spellings.Open(&ids.Key{r.canonical, object}, 2)
		found, _, _ := r.spellings.Next()
		r.last, r.hidden = object, found != nil
	}
	return r.hidden
}

func (r *overlayReader) isAsserted(q ids.Quad) bool {
	mask := index.WholeTriple
	if !r.source.id.union {
		mask |= 1 << ids.G
	}
	n, err := r.source.asserted.Count(q, mask)
	r.err = cmp.Or(r.err, err)
	return n > 0
}

func (r *overlayReader) Err() error { return cmp.Or(r.err, r.spellings.Err()) }
