package reason

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// merge is the closure of some graphs of the store together. It is a store of its
// own, in memory, with a copy of their triples under the same IDs. When the graphs
// have changed, the difference is written to it, and its inferences follow that.
type merge struct {
	key  mergeKey
	turn chan struct{} // held by the one that uses the fields below

	evicted  bool
	engine   *storage.Engine    // nil until it is needed, and after a failure
	closures []*datalog.Closure // as closuresOf lists them
	state    *state
	graph    ids.ID
	source   *index.Set // the asserted quads that it was last made to agree with
	base     *dict.View // their dictionary
	dict     *dict.View // base, or base with terms that only the merge has
}

type mergeKey struct {
	regime, datatypes, graphs string
	ownGraph                  bool // it is in the graph regime.Merge, not the default one
}

// quadBytes is about what a quad takes in all the orders of an index in memory.
const quadBytes = 24

// merge returns the closure of a scope of so many quads, within the request's limits.
func (r *Reasoner) merge(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope, size int64, ownGraph bool) (closed, error) {
	key := mergeKey{req.Regime, string(snap.Meta(closureID{regime: req.Regime}.key())), fmt.Sprint(scope), ownGraph}
	m, err := r.merges.take(ctx, key)
	if err != nil {
		return closed{}, err
	}
	if m.engine == nil || m.source != snap.Layer(storage.Asserted) || !m.suits(snap.Dict()) {
		err = r.refresh(ctx, m, snap, req, scope, size)
	}
	c := closed{dict: snap.Dict(), graph: m.graph, scope: scope}
	if err == nil {
		c.snap, err = m.engine.Acquire()
	}
	if err == nil {
		if c.release = c.snap.Release; m.dict != m.base {
			c.dict = m.dict
		}
		if c.state, err = readState(closureID{regime: req.Regime}, c.snap, c.dict, m.state); err != nil {
			c.release()
		}
		m.state = c.state
	}
	if err != nil {
		r.merges.empty(m)
	}
	r.merges.giveBack(m, req.memory())
	if _, tooLarge := errors.AsType[*errs.LimitError](err); tooLarge && ctx.Err() == nil && scope.All {
		err = fmt.Errorf("cannot reason over the union of all graphs within a query, and the store does not keep its inferences: %w", err)
	} else if tooLarge && ctx.Err() == nil {
		err = fmt.Errorf("cannot reason over the merge of %d graphs within a query: %w", len(scope.Graphs), err)
	}
	return c, err
}

// suits reports whether every ID of m means the same in d.
func (m *merge) suits(d *dict.View) bool {
	return d == m.base || m.dict == m.base && d.Epoch() == m.base.Epoch() && d.Len() >= m.base.Len()
}

// refresh makes m the closure of the scope in snap. A quarter of the memory is for
// decoded blocks, a quarter for working, and half for the closure.
func (r *Reasoner) refresh(ctx context.Context, m *merge, snap *storage.Snapshot, req *Request, scope Scope, size int64) error {
	memory, limit := req.memory(), limitOf(snap, req.Regime)
	work := datalog.Work{Terms: snap.Dict().Writer(), Memory: memory / 2, TempDir: r.options.TempDir}
	fits := func(triples int64) error {
		if triples*quadBytes > memory/2 {
			return &errs.LimitError{Limit: "query memory", Max: memory, Unit: "bytes"}
		}
		return nil
	}
	if err := fits(size); err != nil {
		return err
	}
	isNew := m.engine == nil || m.dict != m.base || !m.suits(snap.Dict())
	if isNew {
		if err := r.start(m, work, memory/4); err != nil {
			return err
		}
	}
	err := m.engine.Write(ctx, func(txn *storage.Txn) error {
		err := m.copyScope(ctx, txn, snap, scope, bulk.Options{Memory: work.Memory, TempDir: work.TempDir})
		if err == nil && m.graph != ids.None {
			err = txn.Add(storage.Graphs, catalog.Record(m.graph))
		}
		for i, id := range closuresOf(req.Regime, false) {
			work.Limit = func(asserted, inferred int64) error {
				return cmp.Or(fits(asserted+inferred), limit.of(id)(asserted, inferred))
			}
			if err == nil && isNew && m.graph == ids.None {
				err = m.closures[i].Build(ctx, work, txn)
			} else if err == nil {
				err = m.closures[i].Update(ctx, work, txn, txn.Base())
			}
			stampNames(txn, id, m.closures[i])
		}
		return err
	})
	m.source, m.base, m.dict = snap.Layer(storage.Asserted), snap.Dict(), work.Terms.View()
	return err
}

// start gives m an empty store.
func (r *Reasoner) start(m *merge, work datalog.Work, cache int64) (err error) {
	r.merges.empty(m)
	for _, id := range closuresOf(m.key.regime, false) {
		c, err := r.open(work.Terms, id, strings.Split(m.key.datatypes, " "))
		if m.closures = append(m.closures, c); err != nil {
			return err
		}
	}
	if m.key.ownGraph {
		if m.graph, err = lookup(work.Terms.View(), regime.Merge); err != nil {
			return err
		}
	}
	m.engine, err = storage.OpenMemory(storage.Options{CacheBytes: max(cache, 1<<20)})
	return err
}

// copyScope makes the asserted triples of txn those of the scope in snap.
func (m *merge) copyScope(ctx context.Context, txn *storage.Txn, snap *storage.Snapshot, scope Scope, o bulk.Options) error {
	copied := txn.Base().Layer(storage.Asserted).Tree(ids.SPO)
	stays := make([]bool, copied.Len()) // by rank
	added := bulk.NewSorter(ctx, o)
	defer added.Close()
	var c index.Cursor
	c.Reset(copied)
	err := scope.each(ctx, snap, func(q ids.Quad) error {
		q[ids.G] = m.graph
		key := ids.SPO.Key(q)
		if rank := c.Rank(&key); rank < copied.Len() && c.At(rank) == key {
			stays[rank] = true
			return nil
		}
		return added.Add(q)
	})
	for rank := 0; rank < len(stays) && err == nil; rank++ {
		if !stays[rank] {
			err = txn.Delete(storage.Asserted, ids.SPO.Quad(c.At(int64(rank))))
		}
	}
	if err = cmp.Or(err, c.Err()); err != nil {
		return err
	}
	return added.MergeInto(txn, storage.Asserted)
}

// maxMerges is how many merges are kept.
const maxMerges = 16

// merges is the merges that queries have used lately. The zero value has none.
type merges struct {
	mu      sync.Mutex
	recent  []*merge // the latest last
	bytes   map[*merge]int64
	closed  bool
	closing sync.WaitGroup
}

// take returns the merge of a key, once no other query is making it.
func (all *merges) take(ctx context.Context, key mergeKey) (*merge, error) {
	for {
		m := all.find(key)
		if m == nil {
			return nil, errs.ErrClosed
		}
		select {
		case m.turn <- struct{}{}:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
		if !m.evicted {
			return m, nil
		}
		<-m.turn
	}
}

func (all *merges) find(key mergeKey) *merge {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.closed {
		return nil
	}
	m := &merge{key: key, turn: make(chan struct{}, 1)}
	if i := slices.IndexFunc(all.recent, func(m *merge) bool { return m.key == key }); i >= 0 {
		m = all.recent[i]
		all.recent = slices.Delete(all.recent, i, i+1)
	}
	all.recent = append(all.recent, m)
	return m
}

// giveBack ends a turn, and evicts the oldest of the others that are idle until all
// together fit in memory.
func (all *merges) giveBack(m *merge, memory int64) {
	all.mu.Lock()
	defer all.mu.Unlock()
	defer func() { <-m.turn }()
	if all.bytes == nil {
		all.bytes = make(map[*merge]int64)
	}
	if all.bytes[m] = 0; m.state != nil {
		// Decoded blocks take about as much again.
		all.bytes[m] = 2 * quadBytes * (m.state.asserted.Len() + m.state.visible.Len() + m.state.hidden.Len())
	}
	kept := len(all.recent)
	for _, bytes := range all.bytes {
		memory -= bytes
	}
	all.recent = slices.DeleteFunc(all.recent, func(old *merge) bool {
		if kept <= maxMerges && memory >= 0 {
			return false
		}
		select {
		case old.turn <- struct{}{}:
		default:
			return false
		}
		kept, memory = kept-1, memory+all.bytes[old]
		delete(all.bytes, old)
		all.evict(old)
		return true
	})
}

// evict ends the turn that it is called in.
func (all *merges) evict(m *merge) {
	m.evicted = true
	all.empty(m)
	<-m.turn
}

// empty closes the store of m, once the queries that are reading it have ended.
func (all *merges) empty(m *merge) {
	if engine := m.engine; engine != nil {
		all.closing.Go(func() { engine.Close() })
	}
	m.engine, m.closures, m.state, m.source, m.base, m.dict = nil, nil, nil, nil, nil, nil
}

func (all *merges) close() {
	all.mu.Lock()
	recent := all.recent
	all.recent, all.closed = nil, true
	all.mu.Unlock()
	for _, m := range recent {
		m.turn <- struct{}{}
		all.evict(m)
	}
	all.closing.Wait()
}
