package store_test

import (
	"errors"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestExecCounts(t *testing.T) {
	for _, db := range []*store.DB{open(t, moons), numbers(t, 20_000)} {
		must(t, db.EnableRegime(t.Context(), store.RDFS))
		for _, request := range []string{
			`INSERT DATA { :io :name "Io", "Jupiter I" . :orbits rdfs:domain :Moon . GRAPH :g { :io :name "Io" } }`,
			`DELETE DATA { :io :name "Io", "absent" }`,
			`DELETE { ?s :value ?v } INSERT { ?s :value ?w } WHERE { ?s :value ?v BIND(IF(?v < 15000, ?v + 1, ?v) AS ?w) }`,
			`DELETE { ?s ?p ?o } INSERT { ?s ?p ?o } WHERE { ?s ?p ?o }`,
			`INSERT DATA { :a :b 1 } ; DELETE DATA { :a :b 1 }`,
			`COPY DEFAULT TO :g`,
			`DELETE WHERE { GRAPH :g { ?s :name ?o } } ; MOVE :g TO :h`,
			`CLEAR DEFAULT ; INSERT DATA { :a :b 1 }`,
			`CREATE GRAPH :empty`,
			`DROP ALL`,
		} {
			gone := make(map[rdf.Quad]bool)
			for _, q := range listQuads(t, db, rdf.Triple{}) {
				gone[q] = true
			}
			got, err := db.Exec(t.Context(), request, exPrefix)
			must(t, err)
			var want store.UpdateReport
			for _, q := range listQuads(t, db, rdf.Triple{}) {
				if !gone[q] {
					want.Added++
				}
				delete(gone, q)
			}
			if want.Deleted = int64(len(gone)); got != want {
				t.Errorf("%s: got %+v, want %+v", request, got, want)
			}
		}
	}
}

func TestPreparedStatements(t *testing.T) {
	db, ctx := open(t, ":a :n 0 ."), t.Context()
	insert, err := db.PrepareUpdate(`INSERT { :a :n ?n } WHERE {}`)
	must(t, err)
	count, err := db.Prepare(`SELECT (COUNT(*) AS ?c) { :a :n ?n }`)
	must(t, err)
	wantCount := func(stmt *store.Stmt, want int) {
		t.Helper()
		var got int
		must(t, stmt.QueryRow(ctx).Scan(&got))
		wantEqual(t, got, want)
	}
	before, err := db.Snapshot()
	must(t, err)
	defer before.Close()

	var writers sync.WaitGroup
	for n := range 4 {
		writers.Go(func() {
			if report, err := insert.Exec(ctx, store.Param("n", n+1)); err != nil || report.Added != 1 {
				t.Errorf("%+v, %v", report, err)
			}
		})
	}
	writers.Wait()

	undo := errors.New("undo")
	var ended *store.UpdateStmt
	wantError(t, db.Write(ctx, func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(ex("a"), ex("n"), rdf.Integer(5))))
		ended = tx.UpdateStmt(insert)
		report, err := ended.Exec(ctx, store.Param("n", []int{5, 6, 7}))
		must(t, err)
		wantEqual(t, report, store.UpdateReport{Added: 2})
		wantCount(tx.Stmt(count), 8)
		wantCount(count, 5)
		_, err = insert.Exec(ctx, store.Param("n", 9))
		wantNoWait(t, "the DB's statement", err)
		return undo
	}), undo)
	wantCount(count, 5)
	wantCount(before.Stmt(count), 1)
	_, err = ended.Exec(ctx, store.Param("n", 9))
	wantError(t, err, store.ErrDone)

	must(t, open(t, ":x :y :z . :a :n 1, 2 .").Read(ctx, func(other *store.Snapshot) error { wantCount(other.Stmt(count), 2); return nil }))
}
