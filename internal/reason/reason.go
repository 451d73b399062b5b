// Package reason switches entailment regimes on and off in a store, keeps their
// inferences true at each commit, and prepares queries to read them.
//
// Package regime says what each regime infers, and package datalog works it out.
// A closure has two layers: one that queries read beside the asserted quads, and one
// for the generalised triples that they must not see.
//
//   - Writing: switch.go turns a regime on, and reason.go follows each transaction.
//     A regime closes each graph on its own and, if asked, the union of all graphs.
//   - Reading: view.go finds the closures that a query reads, and merge.go makes one
//     for any other merge of graphs. rewrite.go puts the query's literals in canonical
//     form. overlay.go hides the data's other spellings, and expansion.go gives the
//     facts of a representative to the names that follow it.
//   - Explaining: why.go, for a triple and for a contradiction.
//   - The regime owl-dl has no fixed rules. direct.go answers its patterns with package
//     direct. For a large graph, boundpremise.go makes rules that leave it little to do.
package reason

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"weak"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/reason/bounds"
	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Options says what a Reasoner may use. The zero value is ready.
type Options struct {
	Memory  int64  // for the inferences of a write, unless Budget says otherwise
	TempDir string // for what outgrows it

	vocabulary   []rdf.Term
	tuning       datalog.Tuning
	leastBounded int64 // if set, every graph of so many triples has bounds
}

// Reasoner serves one store. The methods that take the store's one write
// transaction cannot run concurrently. The others can.
type Reasoner struct {
	options  Options
	kept     map[closureID]*keptClosure
	progress progress
	budget   budget

	states     states
	merges     merges
	ontologies ontologies
	schema     lastSchema
}

// progress is how far the inferences have followed a transaction.
type progress struct {
	txn    weak.Pointer[storage.Txn] // which may hold much, long after its end
	closed *storage.Snapshot         // its last state in which they were true
	err    error                     // or what left them half done, so that it cannot commit
}

// budget is the memory for the inferences of one transaction.
type budget struct {
	txn   weak.Pointer[storage.Txn]
	bytes int64
}

// keptClosure is a closure that outlives transactions. Whenever it changes it gets
// a new stamp, which the transaction stores, so one that did not commit shows.
type keptClosure struct {
	*datalog.Closure
	stamp   []byte
	version int
	epoch   uint64
}

// New returns a Reasoner, which must be closed.
func New(o Options) *Reasoner { return &Reasoner{options: o, kept: make(map[closureID]*keptClosure)} }

// Close frees what r keeps for queries. It waits for every View to be released.
func (r *Reasoner) Close() { r.merges.close() }

// Budget sets the memory for the inferences of txn. Zero changes nothing.
func (r *Reasoner) Budget(txn *storage.Txn, bytes int64) {
	if bytes != 0 {
		r.budget = budget{weak.Make(txn), bytes}
	}
}

// work returns what a regime may use in txn.
func (r *Reasoner) work(txn *storage.Txn, limit func(asserted, inferred int64) error) datalog.Work {
	w := datalog.Work{Terms: txn.Dict(), TempDir: r.options.TempDir, Limit: limit}
	if r.budget.txn.Value() == txn {
		w.Memory = r.budget.bytes
	}
	w.Memory = cmp.Or(w.Memory, r.options.Memory)
	return w
}

// Maintain makes the inferences of every regime that is on true of what txn has
// written so far. It must run before each commit, and may run more often.
func (r *Reasoner) Maintain(ctx context.Context, txn *storage.Txn) error {
	before := txn.Base()
	if r.progress.txn.Value() == txn {
		if before = r.progress.closed; before == nil {
			return r.progress.err
		}
	}
	closures := storedClosures(before)
	if len(closures) == 0 {
		return nil
	}
	return r.checkpoint(txn, r.updateAll(ctx, txn, closures, before))
}

// checkpoint records that the inferences are true now, unless err says otherwise.
func (r *Reasoner) checkpoint(txn *storage.Txn, err error) error {
	r.progress = progress{txn: weak.Make(txn), err: err}
	if err == nil {
		r.progress.closed, r.progress.err = txn.Current()
	}
	return r.progress.err
}

func (r *Reasoner) updateAll(ctx context.Context, txn *storage.Txn, closures []closureID, before *storage.Snapshot) error {
	now, err := txn.Current()
	if err != nil {
		return err
	}
	if now.Layer(storage.Asserted) == before.Layer(storage.Asserted) && now.Layer(storage.Graphs) == before.Layer(storage.Graphs) {
		return nil
	}
	for _, id := range closures {
		if err := r.update(ctx, txn, id, before); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reasoner) update(ctx context.Context, txn *storage.Txn, id closureID, before *storage.Snapshot) error {
	k := r.kept[id]
	delete(r.kept, id)
	if k == nil || k.epoch != before.Dict().Epoch() || !bytes.Equal(k.stamp, before.Meta(id.stampKey())) {
		c, err := r.open(txn.Dict(), id, datatypesOf(before, id.regime))
		if err != nil {
			return err
		}
		k = &keptClosure{Closure: c}
	}
	if err := k.Update(ctx, r.work(txn, limitOf(before, id.regime).of(id)), txn, before); err != nil {
		return err
	}
	r.keep(txn, id, k)
	return nil
}

func (r *Reasoner) open(terms *dict.Writer, id closureID, datatypes regime.Datatypes) (*datalog.Closure, error) {
	visible, hidden := id.layers()
	o := datalog.Options{Visible: visible, Hidden: hidden, Union: id.union, Vocabulary: r.options.vocabulary, Tuning: r.options.tuning}
	if id.regime == regime.OWLDL || id.regime == upperBound {
		r.boundOptions(id, &o)
		return datalog.New(terms, bounds.Regime(), o)
	}
	return datalog.New(terms, regime.New(id.regime, datatypes), o)
}

func (r *Reasoner) keep(txn *storage.Txn, id closureID, k *keptClosure) {
	if k.stamp == nil || k.version != k.Version() {
		k.stamp, k.version = []byte(rand.Text()), k.Version()
		txn.SetMeta(id.stampKey(), k.stamp)
	}
	stampNames(txn, id, k.Closure)
	k.epoch = txn.Dict().View().Epoch()
	r.kept[id] = k
}

// stampNames tells queries whether the followers that they have read are still those of c.
func stampNames(txn *storage.Txn, id closureID, c *datalog.Closure) {
	if c.Regrouped() {
		txn.SetMeta(id.namesKey(), []byte(rand.Text()))
	}
}
