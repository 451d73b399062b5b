package datalog

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Most of the closure of a small graph is that of the empty graph: the axioms and
// what follows from them. That part is worked out once, with its program. Each small
// graph is then added to it in memory, and taken away again.

// emptyGraph is the closure of a graph with no triples.
type emptyGraph struct {
	facts   *table
	program *program
}

// growth is how many facts a small graph may grow to for each triple that it may have.
const growth = 64

var errNotSmall = errors.New("the closure outgrows a table")

// smallRun closes one small graph after another.
type smallRun struct {
	*run
	empty     *emptyGraph
	described factSet
}

// startSmall takes over empty, which may be nil.
func (c *Closure) startSmall(j *job, empty *emptyGraph) *smallRun {
	r := &smallRun{run: c.newRun(j), empty: empty}
	r.dict, r.table = j.terms.view(), newTable(nil)
	if r.empty == nil {
		r.adopt(newProgram())
		r.seed()
		r.saturate(deltaOf(nil), agenda{})
		r.empty = &emptyGraph{r.table, r.program}
	}
	r.table, r.program = newTable(r.empty.facts), r.empty.program
	return r
}

// close leaves the closure of triples in the table, and reports whether it fits.
func (r *smallRun) close(triples []fact) bool {
	r.forget()
	for _, f := range triples {
		r.table.add(f, asserted)
	}
	for i := range triples {
		for _, t := range triples[i] {
			if r.described.add(&fact{t}) {
				r.about(t, r.emit)
			}
		}
		r.noteLink(&triples[i])
		r.chase(&triples[i], r.emit)
	}
	r.saturate(deltaOf(triples).and(r.flush()), agenda{})
	if !errors.Is(r.err, errNotSmall) {
		return r.err == nil
	}
	r.err = nil
	*r = *r.closure.startSmall(r.job, nil) // rules were left half applied
	return false
}

// forget goes back to the empty graph.
func (r *smallRun) forget() {
	var schema []fact
	for i := range r.table.entries {
		f := &r.table.entries[i].fact
		if len(r.program.supported[*f]) == 0 {
			continue
		}
		if _, shared := r.empty.facts.find(f); !shared {
			schema = append(schema, *f)
		}
	}
	if len(schema) > 0 {
		r.program.retract(schema)
	}
	r.program.followers, r.program.relist = followers{}, false
	clear(r.program.cells)
	r.table.reset()
	r.out.types.reset()
	r.out.others.reset()
	r.closed.reset()
	r.described.reset()
	r.held = 0
}

// smallGraphs is the work on a list of them, which several goroutines share.
type smallGraphs struct {
	asserted *index.Set
	graphs   []ids.ID
	next     atomic.Int64

	mu       sync.Mutex
	out      *run // for its sorters
	done     []ids.ID
	large    []ids.ID   // those that turned out to need the usual way
	restated []ids.Quad // asserted, so not to be inferred as well
}

// closeSmall stores the inferences of small named graphs that have none. It returns
// those that it has left.
func (c *Closure) closeSmall(j *job, txn *storage.Txn, graphs []ids.ID) (large []ids.ID, _ error) {
	const graphsPerCore = 256
	if len(graphs) == 0 {
		return nil, nil
	}
	now, err := txn.Current()
	if err != nil {
		return nil, err
	}
	all := &smallGraphs{asserted: now.Layer(storage.Asserted), graphs: graphs, out: c.newRun(j)}
	defer all.out.out.close()
	empties := make([]*emptyGraph, min(runtime.GOMAXPROCS(0), 1+len(graphs)/graphsPerCore))
	empties[0], c.empty = c.empty, nil
	shared := *j
	err = parallel.For(j.ctx, len(empties), func(i int) error {
		r := c.startSmall(new(shared), empties[i])
		all.work(r)
		r.forget()
		empties[i] = r.empty
		return r.err
	})
	if err != nil {
		return nil, err
	}
	c.empty = empties[0]
	slices.Sort(all.done)
	for layer := visible; layer <= hidden && j.err == nil; layer++ {
		j.fail(c.copyToGraphs(j, txn, layer, all.done))
		if s := all.out.out.sorters[layer]; s != nil {
			j.fail(s.MergeInto(txn, c.layers[layer]))
		}
	}
	for _, q := range all.restated {
		j.fail(txn.Delete(c.layers[visible], q))
	}
	return all.large, j.err
}

func (all *smallGraphs) work(r *smallRun) {
	var triples []fact
	for i := all.next.Add(1); i <= int64(len(all.graphs)) && r.err == nil; i = all.next.Add(1) {
		r.graph, triples = all.graphs[i-1], triples[:0]
		r.fail(all.asserted.Match(fact{}.in(r.graph), 1<<ids.G, func(q ids.Quad) error {
			triples = append(triples, fact(q[:3]))
			return nil
		}))
		all.keep(r, len(triples), r.close(triples))
	}
	if r.err != nil {
		all.next.Store(int64(len(all.graphs)))
	}
}

// keep hands the inferences of the graph that r has just closed to the sorters.
func (all *smallGraphs) keep(r *smallRun, triples int, fits bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if !fits {
		all.large = append(all.large, r.graph)
		return
	}
	all.done, all.out.graph = append(all.done, r.graph), r.graph
	for _, e := range r.table.entries {
		if e.layer != asserted {
			all.out.sort(e.fact, int(e.layer))
		} else if _, shared := r.empty.facts.find(&e.fact); shared {
			all.restated = append(all.restated, e.in(r.graph))
		}
	}
	for name, leader := range r.program.followers.leaders {
		all.out.sort(fact{name, r.theory.follows, leader}, hidden)
		r.closure.regrouped = true
	}
	if r.fail(all.out.err); r.Limit != nil {
		r.fail(r.Limit(int64(triples), int64(len(r.empty.facts.entries)+len(r.table.entries)-triples)))
	}
}

// copyToGraphs gives each of the sorted graphs one layer of the empty graph's
// closure. In any order that is one loop within another, and needs no sorting.
func (c *Closure) copyToGraphs(j *job, txn *storage.Txn, layer int, graphs []ids.ID) error {
	var facts []fact
	for _, e := range c.empty.facts.entries {
		if int(e.layer) == layer {
			facts = append(facts, e.fact)
		}
	}
	const fewGraphs = 16 // they are committed as a log record
	if len(graphs) <= fewGraphs || len(facts) == 0 {
		for _, graph := range graphs {
			for _, f := range facts {
				j.fail(txn.Add(c.layers[layer], f.in(graph)))
			}
		}
		return j.err
	}
	return parallel.For(j.ctx, int(ids.NumOrders), func(i int) error {
		_, err := txn.Merge(j.ctx, c.layers[layer], ids.Order(i), product(ids.Order(i), facts, graphs))
		return err
	})
}

// product returns the keys of all facts in all graphs, in order, a part at a call.
func product(order ids.Order, facts []fact, graphs []ids.ID) func() ([]ids.Key, error) {
	keys := make([]ids.Key, len(facts))
	for i, f := range facts {
		keys[i] = order.Key(f.in(ids.None))
	}
	slices.SortFunc(keys, func(a, b ids.Key) int { return a.Compare(&b) })
	part, next := make([]ids.Key, 0, 1024), 0
	return func() ([]ids.Key, error) {
		for part = part[:0]; len(part) < cap(part) && next < len(keys)*len(graphs); next++ {
			var key ids.Key
			if order == ids.GSPO {
				key = keys[next%len(keys)]
				key[0] = graphs[next/len(keys)]
			} else {
				key = keys[next/len(graphs)]
				key[3] = graphs[next%len(graphs)]
			}
			part = append(part, key)
		}
		return part, nil
	}
}
