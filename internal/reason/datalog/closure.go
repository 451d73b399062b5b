package datalog

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Options says where a Closure keeps its inferences, and what it may use.
type Options struct {
	Visible, Hidden storage.Layer // for well-formed inferences, and for the rest
	Sorting         bulk.Options
	// Vocabulary is terms that count as used by every graph.
	Vocabulary []rdf.Term
	Tuning     Tuning
}

// Tuning holds the sizes at which one method gives way to another. They change no
// result, and tests set them low. The zero value is for real use.
type Tuning struct {
	Batch   int // facts that are handled as a list, not streamed from the index
	Heavy   int // matches above which a new rule waits for the schema to settle
	Width   int // derivations of a doubted fact that are tried for each rule
	Effort  int // facts that are looked into to prove a doubted one
	Rebuild int // facts changed or doubted below which a graph is never rebuilt
}

var defaultTuning = Tuning{Batch: 1 << 18, Heavy: 4096, Width: 8, Effort: 256, Rebuild: 20_000}

// maxPrograms is how many graphs' programs are kept between transactions.
const maxPrograms = 64

// Closure keeps the inferences of one regime true. It remembers IDs and programs,
// so it must be dropped if a transaction that changed its Version does not commit,
// after any error, and when the dictionary's epoch changes.
type Closure struct {
	options  Options
	layers   [numLayers]storage.Layer
	theory   *theory
	programs map[ids.ID]*program
	version  int
}

// New returns a Closure for r, whose vocabulary it adds to the dictionary.
func New(txn *storage.Txn, r regime.Regime, o Options) (*Closure, error) {
	if o.Tuning == (Tuning{}) {
		o.Tuning = defaultTuning
	}
	t, err := newTheory(r, o.Vocabulary, txn.Dict())
	return &Closure{
		options: o, layers: [numLayers]storage.Layer{storage.Asserted, o.Visible, o.Hidden},
		theory: t, programs: make(map[ids.ID]*program),
	}, err
}

// Version changes whenever what c remembers does.
func (c *Closure) Version() int { return c.version }

// Build works out the inferences of every graph from nothing.
func (c *Closure) Build(ctx context.Context, txn *storage.Txn) error {
	now, err := txn.Current()
	if err != nil {
		return err
	}
	graphs, err := catalog.List(ctx, now)
	graphs = append(graphs, ids.None)
	for i := 0; i < len(graphs) && err == nil; i++ {
		r := c.start(ctx, txn, graphs[i])
		r.rebuild()
		err = r.finish()
	}
	return err
}

// Update brings the inferences from the state before, in which they were true, to
// the transaction's own. It reports whether any asserted quad was deleted.
func (c *Closure) Update(ctx context.Context, txn *storage.Txn, before *storage.Snapshot) (deleted bool, _ error) {
	now, err := txn.Current()
	if err != nil {
		return false, err
	}
	changes, err := findChanges(ctx, before, now, c.options.Tuning.Batch)
	if err != nil {
		return false, err
	}
	for _, change := range changes {
		deleted = deleted || change.deleted.count > 0
		r := c.start(ctx, txn, change.graph)
		r.apply(change, before, now)
		if err := r.finish(); err != nil {
			return false, err
		}
	}
	return deleted, nil
}

func (c *Closure) remember(graph ids.ID, p *program) {
	c.forget(graph)
	for other := range c.programs {
		if len(c.programs) < maxPrograms {
			break
		}
		delete(c.programs, other)
	}
	c.programs[graph] = p
}

func (c *Closure) forget(graph ids.ID) {
	delete(c.programs, graph)
	c.version++
}

// programOf returns the program of a graph that is closed in the state r reads.
func (c *Closure) programOf(r *reader) *program {
	p := c.programs[r.graph]
	if p == nil {
		p = newProgram()
		specialiser{r, p}.all()
		activate(p.fresh)
		p.fresh = nil
		c.remember(r.graph, p)
	}
	return p
}
