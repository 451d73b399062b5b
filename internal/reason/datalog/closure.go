package datalog

import (
	"context"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Options says what a Closure closes, and where it keeps the inferences.
type Options struct {
	Visible, Hidden storage.Layer // for well-formed inferences, and for the rest
	// Union closes the union of all graphs, and not each on its own. The inferences
	// are in the default graph.
	Union bool
	// Vocabulary is terms that count as used by every graph.
	Vocabulary []rdf.Term
	Premises   *Premises // nil if there are none
	// LiteralsFollow says that no rule looks at a literal that is the same as another term.
	LiteralsFollow bool
	Tuning         Tuning
}

// Tuning holds the sizes at which one method gives way to another. They change no
// answer, and tests set them low. The zero value is for real use.
type Tuning struct {
	Batch   int // facts that are handled as a list, not streamed from the index
	Heavy   int // matches above which a new rule waits for the schema to settle
	Width   int // derivations of a doubted fact that are tried for each rule
	Effort  int // facts that are looked into to prove a doubted one
	Rebuild int // facts changed or doubted below which a graph is never rebuilt
	Small   int // triples up to which a named graph is closed in memory
	Names   int // names for one thing above which one represents the others
}

var defaultTuning = Tuning{Batch: 1 << 18, Heavy: 4096, Width: 8, Effort: 256, Rebuild: 20_000, Small: 256, Names: 8}

// maxPrograms is how many graphs' programs are kept between transactions.
const maxPrograms = 64

// Closure keeps the inferences of one regime true. It remembers IDs and programs,
// so it must be dropped if a transaction that changed its Version does not commit,
// after any error, and when the dictionary's epoch changes.
type Closure struct {
	options   Options
	layers    [numLayers]storage.Layer
	theory    *theory
	programs  map[ids.ID]*program
	empty     *emptyGraph // made when it is first needed
	version   int
	regrouped bool
}

// New returns a Closure for r, whose vocabulary it adds to the dictionary.
func New(terms *dict.Writer, r regime.Regime, o Options) (*Closure, error) {
	if o.Tuning == (Tuning{}) {
		o.Tuning = defaultTuning
	}
	t, err := newTheory(r, o, terms)
	return &Closure{
		options: o, layers: [numLayers]storage.Layer{storage.Asserted, o.Visible, o.Hidden},
		theory: t, programs: make(map[ids.ID]*program),
	}, err
}

// Version changes whenever what c remembers does.
func (c *Closure) Version() int { return c.version }

// Regrouped reports whether the last Build or Update may have changed a
// regime.Follows fact.
func (c *Closure) Regrouped() bool { return c.regrouped }

func (c *Closure) newJob(ctx context.Context, w Work, graph ids.ID) *job {
	return &job{Work: w, ctx: ctx, theory: c.theory, terms: &interner{dict: w.Terms}, graph: graph, merged: c.options.Union}
}

// Build works out the inferences of every graph, in layers that are empty.
func (c *Closure) Build(ctx context.Context, w Work, txn *storage.Txn) error {
	now, err := txn.Current()
	if err != nil {
		return err
	}
	changes := []*change{{graph: ids.None, isNew: true}}
	if !c.options.Union {
		graphs, err := catalog.List(ctx, now)
		if err != nil {
			return err
		}
		for _, graph := range graphs {
			changes = append(changes, &change{graph: graph, isNew: true})
		}
	}
	return c.applyAll(c.newJob(ctx, w, ids.None), txn, changes, now, now)
}

// Update brings the inferences from the state before, in which they were true, to
// the transaction's own.
func (c *Closure) Update(ctx context.Context, w Work, txn *storage.Txn, before *storage.Snapshot) error {
	now, err := txn.Current()
	if err != nil {
		return err
	}
	j := c.newJob(ctx, w, ids.None)
	changes := j.findChanges(before, now, w.entries(c.options.Tuning.Batch))
	return c.applyAll(j, txn, changes, before, now)
}

func (c *Closure) applyAll(j *job, txn *storage.Txn, changes []*change, before, now *storage.Snapshot) error {
	c.regrouped = false
	small, changes := c.takeSmall(j, txn, changes, now)
	apply := func(ch *change) {
		if j.err == nil {
			r := c.start(c.newJob(j.ctx, j.Work, ch.graph), txn)
			r.apply(ch, before, now)
			j.fail(r.finish())
		}
	}
	// Reading a graph is quicker before the layers have the axioms of many others.
	for _, ch := range changes {
		apply(ch)
	}
	if j.err != nil {
		return j.err
	}
	large, err := c.closeSmall(j, txn, small)
	j.fail(err)
	for _, graph := range large {
		apply(&change{graph: graph, isNew: true})
	}
	return j.err
}

// takeSmall picks out the small graphs to close from nothing: those that are new
// and, if much of the store has changed, those whose inferences it drops in one pass.
func (c *Closure) takeSmall(j *job, txn *storage.Txn, changes []*change, now *storage.Snapshot) (small []ids.ID, rest []*change) {
	const manyGraphs, rowsPerGraph = 32, 1 << 14 // following one change costs as much as rewriting so many
	if c.options.Premises != nil {
		return nil, changes
	}
	var changed []*change
	for _, change := range changes {
		size, err := now.Layer(storage.Asserted).Count(fact{}.in(change.graph), 1<<ids.G)
		switch j.fail(err); {
		case change.graph == ids.None || size > int64(c.options.Tuning.Small):
			rest = append(rest, change)
		case !change.isNew:
			changed = append(changed, change)
		case size > 0 || j.exists(now, change.graph):
			small = append(small, change.graph)
		}
	}
	if n := int64(len(changed)); n < manyGraphs || n*rowsPerGraph < now.Layer(c.layers[visible]).Len() {
		return small, append(rest, changed...)
	}
	stale := make(map[ids.ID]bool, len(changed))
	for _, change := range changed {
		stale[change.graph] = true
		if c.forget(change.graph); j.exists(now, change.graph) {
			small = append(small, change.graph)
		}
	}
	c.regrouped = true
	for _, layer := range c.layers[visible:] {
		j.fail(txn.Retain(layer, func(q ids.Quad) bool { return !stale[q[ids.G]] }))
	}
	return small, rest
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
		r.loadFollowers(&p.followers)
		specialiser{r, p}.all()
		activate(p.fresh)
		p.fresh = nil
		c.remember(r.graph, p)
	}
	return p
}
