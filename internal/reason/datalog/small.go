package datalog

import (
	"errors"
	"slices"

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

func (c *Closure) startSmall(j *job) *smallRun {
	r := &smallRun{run: c.newRun(j), empty: c.empty}
	r.dict, r.table = j.terms.view(), newTable(nil)
	if r.empty == nil {
		r.adopt(newProgram())
		r.seed()
		r.saturate(deltaOf(nil), agenda{})
		r.empty = &emptyGraph{r.table, r.program}
	}
	c.empty = nil // until stop finds it unharmed
	r.table, r.program = newTable(r.empty.facts), r.empty.program
	return r
}

func (r *smallRun) stop() error {
	if r.forget(); r.err == nil {
		r.closure.empty = r.empty
	}
	return r.err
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
	r.err, r.closure.empty = nil, nil // rules were left half applied
	sorters := r.out.sorters
	*r = *r.closure.startSmall(r.job)
	r.out.sorters = sorters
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

// closeSmall stores the inferences of small named graphs that have none. It returns
// those that turned out to need the usual way.
func (c *Closure) closeSmall(j *job, txn *storage.Txn, graphs []ids.ID) (large []ids.ID, _ error) {
	if len(graphs) == 0 {
		return nil, nil
	}
	now, err := txn.Current()
	if err != nil {
		return nil, err
	}
	r := c.startSmall(j)
	defer func() { r.out.close() }()
	var done []ids.ID
	var triples []fact
	var restated []ids.Quad // asserted, so not to be inferred as well
	for i := 0; i < len(graphs) && r.err == nil; i++ {
		r.graph, triples = graphs[i], triples[:0]
		r.fail(now.Layer(storage.Asserted).Match(fact{}.in(r.graph), 1<<ids.G, func(q ids.Quad) error {
			triples = append(triples, fact(q[:3]))
			return nil
		}))
		if !r.close(triples) {
			large = append(large, r.graph)
			continue
		}
		if done = append(done, r.graph); r.Limit != nil {
			r.fail(r.Limit(int64(len(triples)), int64(len(r.empty.facts.entries)+len(r.table.entries)-len(triples))))
		}
		for k := range triples {
			if _, shared := r.empty.facts.find(&triples[k]); shared {
				restated = append(restated, triples[k].in(r.graph))
			}
		}
		r.keep(r.table.entries[len(triples):])
	}
	slices.Sort(done)
	for layer := visible; layer <= hidden && r.err == nil; layer++ {
		r.fail(r.copyToGraphs(txn, layer, done))
		if s := r.out.sorters[layer]; s != nil {
			r.fail(s.MergeInto(txn, c.layers[layer]))
		}
	}
	for _, q := range restated {
		r.fail(txn.Delete(c.layers[visible], q))
	}
	return large, r.stop()
}

// keep hands the inferences of the graph that was just closed to the sorters.
func (r *smallRun) keep(inferred []tableEntry) {
	for _, e := range inferred {
		r.sort(e.fact, int(e.layer))
	}
	for name, leader := range r.program.followers.leaders {
		r.sort(fact{name, r.theory.follows, leader}, hidden)
		r.closure.regrouped = true
	}
}

// copyToGraphs gives each of the sorted graphs one layer of the empty graph's
// closure. In any order that is one loop within another, and needs no sorting.
func (r *smallRun) copyToGraphs(txn *storage.Txn, layer int, graphs []ids.ID) error {
	var facts []fact
	for _, e := range r.empty.facts.entries {
		if int(e.layer) == layer {
			facts = append(facts, e.fact)
		}
	}
	const fewGraphs = 16 // they are committed as a log record
	if len(graphs) <= fewGraphs || len(facts) == 0 {
		for _, graph := range graphs {
			for _, f := range facts {
				r.fail(txn.Add(r.closure.layers[layer], f.in(graph)))
			}
		}
		return r.err
	}
	return parallel.For(r.ctx, int(ids.NumOrders), func(i int) error {
		_, err := txn.Merge(r.ctx, r.closure.layers[layer], ids.Order(i), product(ids.Order(i), facts, graphs))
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
