package store_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const subjectOfOne = `SELECT ?s { ?s :p 1 }`

func firstTerm(t *testing.T, q querier, text string, options ...store.Option) rdf.Term {
	t.Helper()
	return collect(t, query(t, q, text, options...))[0][0]
}

func TestScopesDoNotLeak(t *testing.T) {
	db := open(t, `_:a :p 1 .`)
	first, second := firstTerm(t, db, subjectOfOne), firstTerm(t, db, subjectOfOne)
	if first == second || first.Value() != "b0" || second.Value() != "b0" {
		t.Fatalf("two results gave %v and %v, want different nodes that both print as _:b0", first, second)
	}
	// The second is what someone gets who copies the printed label.
	for _, node := range []rdf.Term{first, rdf.Blank("b0")} {
		_, queryErr := db.Query(t.Context(), `ASK { ?s ?p ?o }`, store.Bind("s", node))
		updateErr := db.Update(t.Context(), `DELETE WHERE { ?s ?p ?o }`, store.Bind("s", node))
		for _, err := range []error{queryErr, updateErr} {
			wantError(t, err, store.ErrInvalid)
			if !strings.Contains(err.Error(), "stable blank nodes") {
				t.Errorf("the error does not name the option: %v", err)
			}
		}
	}
	err := db.Write(t.Context(), func(tx *store.Tx) error { return tx.Delete(exQuad(first, ex("p"), rdf.Integer(1))) })
	wantError(t, err, store.ErrInvalid)
	wantTable(t, db, subjectOfOne, "b0")
}

func TestEachDocumentIsItsOwnScope(t *testing.T) {
	const count = `SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }`
	const insert = `INSERT DATA { _:a :p 1 . _:a :q 2 }`
	db, ctx := open(t), t.Context()
	path := filepath.Join(t.TempDir(), "a.nt")
	must(t, os.WriteFile(path, []byte(`_:a <http://example.org/p> "1" .`), 0o666))
	_, err := db.LoadFiles(ctx, []string{path, path})
	must(t, err)
	wantTable(t, db, count, "2")

	must(t, db.Write(ctx, func(tx *store.Tx) error {
		must(t, tx.Update(ctx, insert, exPrefix))
		return tx.Update(ctx, insert, exPrefix)
	}))
	wantTable(t, db, count, "4")

	madeUp := rdf.Blank("a")
	for range 2 {
		must(t, db.Write(ctx, func(tx *store.Tx) error {
			must(t, tx.Add(exQuad(madeUp, ex("r"), ex("x"))))
			must(t, tx.Add(exQuad(madeUp, ex("r"), ex("y")), exQuad(madeUp, ex("r"), ex("z"))))
			must(t, tx.Delete(exQuad(madeUp, ex("r"), ex("z"))))
			wantTable(t, tx, `SELECT ?o { ?s ?p ?o }`, "x; y", store.Bind("s", madeUp))
			return nil
		}))
	}
	wantTable(t, db, count, "6")

	must(t, db.Write(ctx, func(tx *store.Tx) error { return tx.Delete(exQuad(madeUp, ex("r"), ex("x"))) }))
	wantTable(t, db, `SELECT ?o { ?s :r ?o }`, "x; x; y; y")
}

func TestStableIdentity(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	db := openDir(t, dir)
	load(t, db, `_:a :p 1 ; :q "a" . _:b :p 2 ; :q "b" .`)
	node := firstTerm(t, db, subjectOfOne, store.StableBlankNodes())
	must(t, db.Compact(ctx))
	must(t, db.Close())

	db = openDir(t, dir)
	if again := firstTerm(t, db, subjectOfOne, store.StableBlankNodes()); again != node {
		t.Fatalf("the node was %v, and after a restart is %v", node, again)
	}
	wantTable(t, db, `SELECT ?o { ?s :q ?o }`, "a", store.Bind("s", node))
	// Written in a pattern, even the stored label is a variable.
	wantTable(t, db, `SELECT ?o { `+node.String()+` :q ?o }`, "a; b")

	listed := listQuads(t, db, rdf.Triple{node})
	if len(listed) != 2 || listed[0].Subject != node {
		t.Fatalf("listed %v for %v", listed, node)
	}
	must(t, db.Write(ctx, func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(node, ex("q"), rdf.String("added"))))
		return tx.Delete(listed...)
	}))
	must(t, db.Update(ctx, `INSERT { ?s :q "bound" } WHERE {}`, exPrefix, store.Bind("s", node)))
	wantTable(t, db, `SELECT ?o { ?s ?p ?o }`, "added; bound", store.Bind("s", node))

	other := open(t, `_:a :p 1 .`)
	_, err := other.Query(ctx, `ASK { ?s ?p ?o }`, store.Bind("s", node))
	wantError(t, err, store.ErrInvalid)
}

func TestLabelFromAFailedWriteNamesNoLaterNode(t *testing.T) {
	db := open(t)
	var kept rdf.Quad
	wantError(t, db.Write(t.Context(), func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(rdf.Blank("x"), ex("p"), ex("o"))))
		for quad, err := range tx.Quads(t.Context(), rdf.Triple{}) {
			must(t, err)
			kept = quad
		}
		return errGivenUp
	}), errGivenUp)

	load(t, db, "[] :p :o .")
	must(t, db.Write(t.Context(), func(tx *store.Tx) error { return tx.Delete(kept) }))
	wantTable(t, db, "SELECT ?o { ?s :p ?o }", "o")
}
