// Package reason switches entailment regimes on and off in a store, keeps their
// inferences true at each commit, and prepares queries to read them.
//
// Package regime says what each regime infers, and package datalog works it out.
// A regime has two layers: one that queries read beside the asserted quads, and one
// for the generalised triples that they must not see.
package reason

import (
	"bytes"
	"context"
	"crypto/rand"
	"weak"

	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Options says what a Reasoner may use. The zero value is ready.
type Options struct {
	Memory  int64  // for sorting inferences, as in bulk.Options
	TempDir string // for what outgrows it

	vocabulary []rdf.Term
	tuning     datalog.Tuning
}

// Reasoner serves one store. Its methods take the store's one write transaction,
// which is what keeps them from running concurrently.
type Reasoner struct {
	options  Options
	kept     map[string]*keptClosure
	progress progress
}

// progress is how far the inferences have followed a transaction.
type progress struct {
	txn    weak.Pointer[storage.Txn] // which may hold much, long after its end
	closed *storage.Snapshot         // its last state in which they were true
	err    error                     // or what left them half done, so that it cannot commit
}

// keptClosure is a closure that outlives transactions. Whenever it changes it gets
// a new stamp, which the transaction stores, so one that did not commit shows.
type keptClosure struct {
	*datalog.Closure
	stamp   []byte
	version int
	epoch   uint64
}

// New returns a Reasoner.
func New(o Options) *Reasoner { return &Reasoner{options: o, kept: make(map[string]*keptClosure)} }

// Maintain makes the inferences of every regime that is on true of what txn has
// written so far. It must run before each commit, and may run more often.
func (r *Reasoner) Maintain(ctx context.Context, txn *storage.Txn) error {
	before := txn.Base()
	if r.progress.txn.Value() == txn {
		if before = r.progress.closed; before == nil {
			return r.progress.err
		}
	}
	names := Enabled(before)
	if len(names) == 0 {
		return nil
	}
	return r.checkpoint(txn, r.updateAll(ctx, txn, names, before))
}

// checkpoint records that the inferences are true now, unless err says otherwise.
func (r *Reasoner) checkpoint(txn *storage.Txn, err error) error {
	r.progress = progress{txn: weak.Make(txn), err: err}
	if err == nil {
		r.progress.closed, r.progress.err = txn.Current()
	}
	return r.progress.err
}

func (r *Reasoner) updateAll(ctx context.Context, txn *storage.Txn, names []string, before *storage.Snapshot) error {
	now, err := txn.Current()
	if err != nil {
		return err
	}
	if now.Layer(storage.Asserted) == before.Layer(storage.Asserted) && now.Layer(storage.Graphs) == before.Layer(storage.Graphs) {
		return nil
	}
	for _, name := range names {
		if err := r.update(ctx, txn, name, before); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reasoner) update(ctx context.Context, txn *storage.Txn, name string, before *storage.Snapshot) (err error) {
	k := r.kept[name]
	delete(r.kept, name)
	if k == nil || k.epoch != before.Dict().Epoch() || !bytes.Equal(k.stamp, before.Meta(stampKey(name))) {
		if k, err = r.open(txn, name, datatypesOf(before, name)); err != nil {
			return err
		}
	}
	deleted, err := k.Update(ctx, txn, before)
	if err != nil {
		return err
	}
	// Additions cannot mend an inconsistency, nor make its report untrue.
	if known := before.Meta(clashKey(name)); known == nil || deleted {
		if err := recordClash(ctx, txn, name, k.Closure, known); err != nil {
			return err
		}
	}
	r.keep(txn, name, k)
	return nil
}

func (r *Reasoner) open(txn *storage.Txn, name string, datatypes regime.Datatypes) (*keptClosure, error) {
	visible, hidden := layersOf(name)
	c, err := datalog.New(txn, regime.New(name, datatypes), datalog.Options{
		Visible: visible, Hidden: hidden, Vocabulary: r.options.vocabulary, Tuning: r.options.tuning,
		Sorting: bulk.Options{Memory: r.options.Memory, TempDir: r.options.TempDir},
	})
	return &keptClosure{Closure: c}, err
}

func (r *Reasoner) keep(txn *storage.Txn, name string, k *keptClosure) {
	if k.stamp == nil || k.version != k.Version() {
		k.stamp, k.version = []byte(rand.Text()), k.Version()
		txn.SetMeta(stampKey(name), k.stamp)
	}
	k.epoch = txn.Dict().View().Epoch()
	r.kept[name] = k
}
