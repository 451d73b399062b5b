package store

import (
	"fmt"
	"maps"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/internal/write/update"
	"github.com/rdfstore/rdfstore/rdf"
)

// lookup returns the ID of a term that the caller gave, or None if the store
// lacks it. Within a transaction, made-up blank nodes are found too.
func (r *reader) lookup(term rdf.Term, state *storage.Snapshot) (ids.ID, error) {
	if r.tx != nil {
		return r.tx.editor.Lookup(term)
	}
	return update.Lookup(state.Dict(), term)
}

// storedParams returns the parameters of s with each blank node under its stored label.
func (r *reader) storedParams(s *settings, state *storage.Snapshot) (params map[algebra.Var]rdf.Term, lists map[algebra.Var][]rdf.Term, err error) {
	params, lists = maps.Clone(s.params), maps.Clone(s.lists)
	for name, term := range params {
		if params[name], err = r.storedParam(name, term, state); err != nil {
			return nil, nil, err
		}
	}
	for name, list := range lists {
		lists[name] = make([]rdf.Term, len(list))
		for i, term := range list {
			if lists[name][i], err = r.storedParam(name, term, state); err != nil {
				return nil, nil, err
			}
		}
	}
	return params, lists, nil
}

func (r *reader) storedParam(name algebra.Var, term rdf.Term, state *storage.Snapshot) (rdf.Term, error) {
	term, err := r.storedTerm(term, state)
	if err != nil {
		return rdf.Term{}, fmt.Errorf("cannot bind ?%s: %w", name, err)
	}
	return term, nil
}

// skipShownBlanks keeps txn from giving a new node the label of one that was read
// in a failed transaction, which the caller may still hold.
func (db *DB) skipShownBlanks(txn *storage.Txn) {
	if issued := txn.Base().Dict().Extent(ids.Blank); issued < db.shownBlanks {
		txn.Dict().NewBlanks(db.shownBlanks - issued)
	}
}
