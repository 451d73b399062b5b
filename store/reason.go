package store

import (
	"context"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Regime is an entailment regime: what a query's patterns match besides the
// triples that were asserted. The zero Regime is [Simple].
type Regime string

// The regimes.
const (
	Simple Regime = regime.Simple // only what was asserted
	RDF    Regime = regime.RDF    // the meaning of the RDF vocabulary
	RDFS   Regime = regime.RDFS   // subclasses, subproperties, domains and ranges
	D      Regime = regime.D      // RDFS, and literals match by value
	OWLRL  Regime = regime.OWLRL  // the rules of OWL 2 RL
)

// ParseRegime returns the regime with the given name, in any case. The empty name
// is [Simple].
func ParseRegime(name string) (Regime, error) {
	if name = strings.ToLower(name); name == "" {
		return Simple, nil
	}
	if err := regime.Check(name); err != nil {
		return "", errs.Invalid(err)
	}
	return Regime(name), nil
}

// Errors of a query under a regime, to test for with [errors.Is].
var (
	// ErrRegimeOff reports a regime that [DB.EnableRegime] has not switched on.
	ErrRegimeOff = reason.ErrOff
	// ErrInconsistent matches every [InconsistentError].
	ErrInconsistent = reason.ErrInconsistent
)

// InconsistentError reports a query under a regime in which the data contradicts
// itself. Its fields are Regime, the regime's name; Reason, the kind of
// contradiction; and Quads, asserted quads that together cause it, in the form
// that [Tx.Delete] takes. Writes and [Simple] queries go on working.
type InconsistentError = reason.InconsistentError

// EnableRegime works out what each graph entails under a regime, so that queries
// can ask for it with [Entailment]. From then on, across restarts too, every write
// keeps those inferences true as part of its own transaction.
//
// The datatypes, by IRI, are those whose literals match by value and must be valid.
// With none, [D] and [OWLRL] recognise all that are supported. All regimes recognise
// xsd:string and rdf:langString. If the regime is on with the same datatypes,
// nothing happens.
func (db *DB) EnableRegime(ctx context.Context, regime Regime, datatypes ...string) error {
	return db.Write(ctx, func(tx *Tx) error {
		return db.reasoner.Enable(tx.txn.Context(), tx.txn, string(regime), datatypes)
	})
}

// DisableRegime switches a regime off, if it is on, and drops its inferences.
func (db *DB) DisableRegime(ctx context.Context, regime Regime) error {
	return db.Write(ctx, func(tx *Tx) error {
		return db.reasoner.Disable(tx.txn.Context(), tx.txn, string(regime))
	})
}

// Regimes returns the regimes that are switched on. [Simple] needs no switch and
// is not listed.
func (db *DB) Regimes() ([]Regime, error) {
	snap, err := db.engine.Acquire()
	if err != nil {
		return nil, err
	}
	defer snap.Release()
	return regimesOf(snap), nil
}

func regimesOf(snap *storage.Snapshot) (on []Regime) {
	for _, name := range reason.Enabled(snap) {
		on = append(on, Regime(name))
	}
	return on
}
