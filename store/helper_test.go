package store_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const exampleNS = "http://example.org/"

var exPrefix = store.Prefix("", exampleNS)

func ex(name string) rdf.Term { return rdf.IRI(exampleNS + name) }

func exQuad(s, p, o rdf.Term) rdf.Quad { return rdf.Quad{Subject: s, Predicate: p, Object: o} }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got the error %v, want %v", err, want)
	}
}

// open returns a store in memory that holds the given TriG documents. Unless the
// test closes it, it is verified at the end.
func open(t testing.TB, documents ...string) *store.DB {
	t.Helper()
	db, err := store.OpenMemory()
	must(t, err)
	closeAtEnd(t, db)
	for _, document := range documents {
		load(t, db, document)
	}
	return db
}

func openDir(t testing.TB, dir string, options ...store.OpenOption) *store.DB {
	t.Helper()
	db, err := store.Open(dir, options...)
	must(t, err)
	closeAtEnd(t, db)
	return db
}

func closeAtEnd(t testing.TB, db *store.DB) {
	t.Cleanup(func() {
		if err := db.Verify(context.Background()); err != nil && !errors.Is(err, store.ErrClosed) {
			t.Error(err)
		}
		must(t, db.Close())
	})
}

func trig(text string) *strings.Reader {
	return strings.NewReader("@prefix : <" + exampleNS + "> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n" + text)
}

func load(t testing.TB, db *store.DB, text string) {
	t.Helper()
	_, err := db.Load(t.Context(), trig(text))
	must(t, err)
}

// querier is what DB, Snapshot and Tx have in common.
type querier interface {
	Query(context.Context, string, ...store.Option) (*store.Rows, error)
}

func query(t testing.TB, q querier, text string, options ...store.Option) *store.Rows {
	t.Helper()
	rows, err := q.Query(t.Context(), text, append(options, exPrefix)...)
	must(t, err)
	return rows
}

func collect(t testing.TB, rows *store.Rows) (all [][]rdf.Term) {
	t.Helper()
	for row, err := range rows.All() {
		must(t, err)
		all = append(all, row)
	}
	return all
}

// table returns the rows' values, sorted, as in "a 1; b 2". Unbound is "-".
func table(t testing.TB, rows *store.Rows) string {
	t.Helper()
	var lines []string
	for _, row := range collect(t, rows) {
		cells := make([]string, len(row))
		for i, term := range row {
			if cells[i] = strings.TrimPrefix(term.Value(), exampleNS); term.IsZero() {
				cells[i] = "-"
			}
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

func wantTable(t testing.TB, q querier, text, want string, options ...store.Option) {
	t.Helper()
	if got := table(t, query(t, q, text, options...)); got != want {
		t.Fatalf("%s\n got: %s\nwant: %s", text, got, want)
	}
}

func listQuads(t testing.TB, db *store.DB, pattern rdf.Triple, graphs ...rdf.Term) (quads rdf.Dataset) {
	t.Helper()
	for quad, err := range db.Quads(t.Context(), pattern, graphs...) {
		must(t, err)
		quads = append(quads, quad)
	}
	return quads
}

// numbers returns a store whose default graph holds :n0 :value 0 and so on.
func numbers(t testing.TB, n int) *store.DB {
	t.Helper()
	db := open(t)
	must(t, db.Write(t.Context(), func(tx *store.Tx) (err error) {
		for i := 0; i < n && err == nil; i++ {
			value := rdf.Integer(int64(i))
			err = tx.Add(exQuad(ex("n"+value.Value()), ex("value"), value))
		}
		return err
	}))
	return db
}

// endless is a query on numbers(t, 1000) that does not finish in any test's time.
const endless = `SELECT (SUM(?a + ?b + ?c + ?d) AS ?sum) { [] :value ?a . [] :value ?b . [] :value ?c . [] :value ?d }`
