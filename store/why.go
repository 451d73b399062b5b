package store

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/internal/write/update"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNotEntailed reports a triple given to [DB.Why] that does not hold.
var ErrNotEntailed = reason.ErrNotEntailed

// Why returns asserted quads from which a triple follows under the regime that
// [Entailment] names. For an asserted triple that is the triple itself, and for one
// that holds in every graph it is nothing. A triple may follow in several ways, of
// which this is one.
//
// The triple is looked for in the default graph, which [Dataset] and
// [UnionDefaultGraph] choose as for a query. [Timeout] and [Memory] apply too. Blank
// nodes have their stored identity, in the triple and in the result.
func (db *DB) Why(ctx context.Context, triple rdf.Triple, options ...Option) ([]rdf.Quad, error) {
	return db.reader.why(ctx, triple, options)
}

// Why is [DB.Why] on the snapshot.
func (s *Snapshot) Why(ctx context.Context, triple rdf.Triple, options ...Option) ([]rdf.Quad, error) {
	return s.reader.why(ctx, triple, options)
}

// Why is [DB.Why] within the transaction.
func (tx *Tx) Why(ctx context.Context, triple rdf.Triple, options ...Option) ([]rdf.Quad, error) {
	return tx.reader.why(ctx, triple, options)
}

func (r *reader) why(ctx context.Context, triple rdf.Triple, options []Option) (causes []rdf.Quad, _ error) {
	s, err := r.settings(nil, options)
	if err != nil {
		return nil, err
	}
	if err := triple.In(rdf.Term{}).Validate(); err != nil {
		return nil, err
	}
	l, err := r.open(ctx, s, func(l *lease, state *storage.Snapshot) (err error) {
		for i := range triple {
			if triple[i], err = r.storedTerm(triple[i], state); err != nil {
				return fmt.Errorf("cannot explain the triple: %w", err)
			}
		}
		causes, err = r.db.reasoner.Why(l.ctx, state, s.request(&algebra.Query{Dataset: s.dataset}), triple)
		return err
	})
	if err != nil {
		return nil, err
	}
	l.release()
	return causes, nil
}

// storedTerm returns term with each blank node in it under its stored label.
func (r *reader) storedTerm(term rdf.Term, state *storage.Snapshot) (rdf.Term, error) {
	if parts, ok := term.Triple(); ok {
		for i, part := range parts {
			var err error
			if parts[i], err = r.storedTerm(part, state); err != nil {
				return rdf.Term{}, err
			}
		}
		return rdf.TripleTerm(parts[0], parts[1], parts[2]), nil
	}
	if term.Kind() != rdf.KindBlank {
		return term, nil
	}
	id, err := r.lookup(term, state)
	if err == nil && id == ids.None {
		err = update.ForeignBlank(term)
	}
	if err != nil {
		return rdf.Term{}, err
	}
	return state.Dict().Term(id)
}
