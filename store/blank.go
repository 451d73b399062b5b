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

// storedParams returns params with each blank node under its stored label.
func (r *reader) storedParams(params map[algebra.Var]rdf.Term, state *storage.Snapshot) (map[algebra.Var]rdf.Term, error) {
	stored := maps.Clone(params)
	for name, term := range params {
		if term.Kind() != rdf.KindBlank {
			continue
		}
		id, err := r.lookup(term, state)
		if err == nil && id == ids.None {
			err = update.ForeignBlank(term)
		}
		if err == nil {
			stored[name], err = state.Dict().Term(id)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot bind ?%s: %w", name, err)
		}
	}
	return stored, nil
}

// skipShownBlanks keeps txn from giving a new node the label of one that was read
// in a failed transaction, which the caller may still hold.
func (db *DB) skipShownBlanks(txn *storage.Txn) {
	if issued := txn.Base().Dict().Extent(ids.Blank); issued < db.shownBlanks {
		txn.Dict().NewBlanks(db.shownBlanks - issued)
	}
}
