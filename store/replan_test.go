package store_test

import (
	"errors"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestKeptPlansTakeNewParameterValues(t *testing.T) {
	const text = `SELECT ?s ?name { ?s :likes ?o ; :name ?name FILTER(?name != ?not) }`
	db := open(t, `:a :likes :x ; :name "A" . :b :likes :y ; :name "B" . :c :likes :y ; :name "C" .`)
	want := func(q querier, o, not, rows string) {
		t.Helper()
		wantTable(t, q, text, rows, store.Param("o", ex(o)), store.Param("not", not))
	}
	want(db, "x", "none", "a A")
	want(db, "y", "none", "b B; c C")
	want(db, "y", "B", "c C")
	want(db, "z", "B", "")

	undo := errors.New("undo")
	wantError(t, db.Write(t.Context(), func(tx *store.Tx) error {
		want(tx, "z", "B", "")
		must(t, tx.Add(exQuad(ex("a"), ex("likes"), ex("z"))))
		want(tx, "z", "B", "a A")
		return undo
	}), undo)
	load(t, db, `:c :likes :w .`) // takes the ID that :z had
	want(db, "z", "B", "")
	want(db, "w", "B", "c C")
}
