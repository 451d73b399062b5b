package store

import (
	"context"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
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
	OWLDL  Regime = regime.OWLDL  // the OWL 2 Direct Semantics, in full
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

// InconsistentError reports a query that reads a graph, or a merge of graphs, which
// contradicts itself under its regime. Its fields are Regime, the regime's name; Reason, the kind of
// contradiction; and Quads, asserted quads that together cause it, in the form
// that [Tx.Delete] takes. Writes and other queries go on working.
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
	return db.Reason(ctx, regime, Datatypes(datatypes...))
}

// Reason is [DB.EnableRegime] with options, of which [Datatypes], [UnionDefaultGraph],
// [MaxInferred], [Memory] and [Timeout] apply. The DB's [Defaults] do not. [OWLDL] also
// takes [Import] and, to hear at once what is wrong with the ontology, [OnWarning].
//
// A query over several graphs reasons over their merge, which it has to work out in
// memory unless a recent query has. With UnionDefaultGraph the store keeps the
// inferences of the union of all graphs as well, until [DB.DisableUnion].
func (db *DB) Reason(ctx context.Context, regime Regime, options ...Option) error {
	s, err := newSettings(options)
	if err != nil {
		return err
	}
	s.regime, s.reasoning.Union = regime, s.union
	err = db.write(ctx, s.timeout, func(tx *Tx) error {
		db.reasoner.Budget(tx.txn, s.memory)
		if err := tx.storeImports(s); err != nil {
			return err
		}
		return db.reasoner.Enable(tx.txn.Context(), tx.txn, string(regime), s.reasoning)
	})
	if err == nil {
		db.review(ctx, s)
	}
	return err
}

// Datatypes gives [DB.Reason] the datatypes that [DB.EnableRegime] takes.
func Datatypes(iris ...string) Option {
	iris = slices.Clone(iris)
	return func(s *settings) { s.reasoning.Datatypes = iris }
}

// MaxInferred makes [DB.Reason] set how many triples a regime may infer in one graph,
// or in one merge of graphs. A write that would go past that fails with a
// [*LimitError], and changes nothing. The limit is kept in the store, and zero leaves
// it as it is. At first it is 50 million, and 50 more for each asserted triple.
func MaxInferred(triples int64) Option {
	return func(s *settings) {
		if s.reasoning.MaxInferred = triples; triples < 0 {
			s.check("the most triples to infer", errNegative)
		}
	}
}

// DisableRegime switches a regime off, if it is on, and drops its inferences.
func (db *DB) DisableRegime(ctx context.Context, regime Regime) error {
	return db.disable(ctx, regime, false)
}

// DisableUnion drops the inferences that [DB.Reason] keeps of the union of all
// graphs, if it does. The regime stays on.
func (db *DB) DisableUnion(ctx context.Context, regime Regime) error {
	return db.disable(ctx, regime, true)
}

func (db *DB) disable(ctx context.Context, regime Regime, onlyUnion bool) error {
	return db.Write(ctx, func(tx *Tx) error {
		return db.reasoner.Disable(tx.txn.Context(), tx.txn, string(regime), onlyUnion)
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
	on, _ := regimesOf(snap)
	return on, nil
}

func regimesOf(snap *storage.Snapshot) (on, withUnion []Regime) {
	names, unions := reason.Enabled(snap)
	for _, name := range names {
		if on = append(on, Regime(name)); slices.Contains(unions, name) {
			withUnion = append(withUnion, Regime(name))
		}
	}
	return on, withUnion
}

// request returns what the reasoner needs to know to answer q with these settings.
func (s *settings) request(q *algebra.Query) reason.Request {
	return reason.Request{Regime: string(s.regime), Query: q, Union: s.union, Memory: s.memory, Direct: s.direct}
}
