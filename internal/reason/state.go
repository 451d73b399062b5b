package reason

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// state is what queries need to know of a closure as one snapshot has it. It serves
// any other snapshot with the same layers.
type state struct {
	id                        closureID
	asserted, visible, hidden *index.Set

	clashes   []ids.Quad // a regime.Clash fact of each inconsistent graph, by graph
	respelled []ids.ID   // the predicates with an object that is not canonical, sorted
	canonical ids.ID     // regime.Canonical
	names     *names

	explained sync.Map // from a graph to its *InconsistentError
	bounds    sync.Map // from a graph to its *findings
}

func (s *state) serves(snap *storage.Snapshot) bool {
	visible, hidden := s.id.layers()
	return s.asserted == snap.Layer(storage.Asserted) && s.visible == snap.Layer(visible) && s.hidden == snap.Layer(hidden)
}

// readState returns earlier, which may be nil, if it serves. The IDs of snap are those of d.
func readState(id closureID, snap *storage.Snapshot, d *dict.View, earlier *state) (_ *state, err error) {
	if earlier != nil && earlier.serves(snap) {
		return earlier, nil
	}
	visible, hidden := id.layers()
	s := &state{id: id, asserted: snap.Layer(storage.Asserted), visible: snap.Layer(visible), hidden: snap.Layer(hidden)}
	idOf := func(helper rdf.Term) ids.ID {
		id, failure := lookup(d, helper)
		err = cmp.Or(err, failure)
		return id
	}
	s.canonical = idOf(regime.Canonical)
	clash, respelled, follows := idOf(regime.Clash), idOf(regime.Respelled), idOf(regime.Follows)
	if stamp := snap.Meta(id.namesKey()); earlier != nil && earlier.names != nil && bytes.Equal(stamp, earlier.names.stamp) {
		s.names = earlier.names
	} else if stamp != nil && err == nil {
		s.names, err = readNames(s.hidden, follows, stamp)
	}
	return s, cmp.Or(err, s.readClashes(clash), s.readRespelled(respelled))
}

func (s *state) readClashes(clash ids.ID) error {
	seen := make(map[ids.ID]bool)
	err := s.hidden.Match(ids.Quad{ids.P: clash}, 1<<ids.P, func(q ids.Quad) error {
		if !seen[q[ids.G]] {
			seen[q[ids.G]], s.clashes = true, append(s.clashes, q)
		}
		return nil
	})
	slices.SortFunc(s.clashes, func(a, b ids.Quad) int { return cmp.Compare(a[ids.G], b[ids.G]) })
	return err
}

func (s *state) readRespelled(respelled ids.ID) error {
	var c index.Cursor
	c.Reset(s.hidden.Tree(ids.PSO))
	for from := (ids.Key{respelled}); ; from[1]++ {
		c.Open(&from, 1)
		b, row, _ := c.Next()
		if b == nil {
			return c.Err()
		}
		from[1] = b.Cols[1][row]
		s.respelled = append(s.respelled, from[1])
	}
}

// states keeps the latest state of each stored closure.
type states struct {
	mu     sync.Mutex
	latest map[closureID]*state
}

func (all *states) of(id closureID, snap *storage.Snapshot) (*state, error) {
	all.mu.Lock()
	earlier := all.latest[id]
	all.mu.Unlock()
	s, err := readState(id, snap, snap.Dict(), earlier)
	if s == earlier || err != nil {
		return s, err
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.latest == nil {
		all.latest = make(map[closureID]*state)
	}
	all.latest[id] = s
	return s, nil
}
