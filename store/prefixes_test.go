package store_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func wantPrefixes(t *testing.T, db *store.DB, want map[string]string) {
	t.Helper()
	got, err := db.Prefixes(t.Context())
	must(t, err)
	wantEqual(t, got, want)
}

// loadWarnings loads text as it is, and returns the warnings as "code: message" lines.
func loadWarnings(t *testing.T, db *store.DB, text string) (warnings string) {
	t.Helper()
	_, err := db.Load(t.Context(), strings.NewReader(text), store.OnWarning(func(w store.Warning) { warnings += w.Code + ": " + w.Message + "\n" }))
	must(t, err)
	return warnings
}

func TestPrefixesCommitWithTheirLoad(t *testing.T) {
	dir, copyDir, ctx := t.TempDir(), filepath.Join(t.TempDir(), "copy"), t.Context()
	db := openDir(t, dir)
	wantEqual(t, loadWarnings(t, db, `@prefix a: <urn:a/> . a:s a:p 1 .`), "")
	if _, err := db.Load(ctx, strings.NewReader(`@prefix broken: <urn:b/> . broken:s`)); err == nil {
		t.Fatal("a broken document loaded")
	}
	undo := errors.New("undo")
	wantError(t, db.Write(ctx, func(tx *store.Tx) error {
		_, err := tx.Load(ctx, strings.NewReader(`@prefix undone: <urn:u/> .`))
		must(t, errors.Join(err, tx.DeletePrefix("a"), tx.Update(ctx, `INSERT DATA { undone:s undone:p 1 }`)))
		wantTable(t, tx, `SELECT ?o { undone:s ?p ?o }`, "1")
		return undo
	}), undo)
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `@prefix far: <urn:far/> . @prefix a: <urn:other/> .`)
	}))
	defer site.Close()
	var code string
	must(t, db.Update(ctx, "LOAD <"+site.URL+"/d.ttl>", store.AllowRemote(site.URL), store.OnWarning(func(w store.Warning) { code = w.Code })))
	wantEqual(t, code, "prefix-conflict")

	want := map[string]string{"a": "urn:a/", "far": "urn:far/"}
	wantPrefixes(t, db, want)
	must(t, db.Close())
	db = openDir(t, dir)
	wantPrefixes(t, db, want)
	must(t, errors.Join(db.Update(ctx, "DROP ALL"), db.Compact(ctx), db.Backup(ctx, copyDir)))
	backup := openDir(t, copyDir, store.ReadOnly())
	wantPrefixes(t, backup, want)
	wantError(t, backup.SetPrefix(ctx, "b", "urn:b/"), store.ErrReadOnly)
}

func TestWhichPrefixWins(t *testing.T) {
	db, ctx := open(t), t.Context()
	loadWarnings(t, db, `@prefix a: <urn:1/> . a:s a:p 1 .`)
	warnings := loadWarnings(t, db, `@prefix a: <urn:2/> . a:s a:p 2 . @prefix a: <urn:3/> . a:s a:p 3 .`)
	if !strings.HasPrefix(warnings, "prefix-conflict: ") || !strings.Contains(warnings, "<urn:2/>") || strings.Count(warnings, "\n") != 1 {
		t.Errorf("the warnings are %q", warnings)
	}
	const text = `SELECT ?o { a:s a:p ?o }`
	wantTable(t, db, text, "1")
	wantTable(t, db, text, "2", store.Prefix("a", "urn:2/"))
	wantTable(t, db, "PREFIX a: <urn:3/> "+text, "3", store.Prefix("a", "urn:2/"))

	stmt, err := db.Prepare(text)
	must(t, err)
	before, err := db.Snapshot()
	must(t, err)
	defer before.Close()
	must(t, db.SetPrefix(ctx, "a:", "urn:2/"))
	wantTable(t, db, text, "2")
	wantTable(t, before, text, "1")
	var prepared int
	must(t, stmt.QueryRow(ctx).Scan(&prepared))
	wantEqual(t, prepared, 1)
	must(t, db.DeletePrefix(ctx, "a"))
	_, err = db.Query(ctx, text)
	wantMessage(t, err, "a:s")
}

func TestOutputUsesStoredPrefixes(t *testing.T) {
	db := open(t)
	loadWarnings(t, db, `@prefix a: <urn:a/> . @prefix b: <urn:b/> . @prefix c: <urn:c/> . a:s b:p c:o .`)
	var out strings.Builder
	must(t, query(t, db, `CONSTRUCT WHERE { ?s ?p ?o }`).WriteGraph(&out, rdfio.Turtle, rdfio.WriteOptions{}))
	must(t, query(t, db, `PREFIX z: <urn:a/> PREFIX b: <urn:x/> SELECT * { ?s ?p ?o }`).Write(&out, rdfio.ResultsTable, rdfio.ResultOptions{}))
	for _, want := range []string{"@prefix a: <urn:a/> .", "a:s b:p c:o .", "z:s | <urn:b/p> | c:o"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is not in:\n%s", want, &out)
		}
	}
}

func TestPrefixLimits(t *testing.T) {
	db, ctx := open(t), t.Context()
	for _, bad := range [][2]string{{"a b", "urn:a"}, {"1", "urn:a"}, {"a", "relative"}, {"a", ""}, {"a", "urn:a\nb urn:b"}} {
		wantError(t, db.SetPrefix(ctx, bad[0], bad[1]), store.ErrInvalid)
	}
	wantMessage(t, db.SetPrefix(ctx, "long", "urn:"+strings.Repeat("x", 64<<10)), "limit of 65536 bytes")
	var many strings.Builder
	for i := range 1100 {
		fmt.Fprintf(&many, "@prefix p%d: <urn:%[1]d/> . p%[1]d:s p0:p 1 .\n", i)
	}
	if warnings := loadWarnings(t, db, many.String()); !strings.HasPrefix(warnings, "prefix-limit: ") || strings.Count(warnings, "\n") != 1 {
		t.Errorf("the warnings are %q", warnings)
	}
	wantTable(t, db, `SELECT (COUNT(*) AS ?n) { ?s p0:p 1 . p999:s ?p 1 }`, "1100")
	wantMessage(t, db.SetPrefix(ctx, "more", "urn:more/"), "limit of 1000 prefixes")
	must(t, errors.Join(db.SetPrefix(ctx, "p1", "urn:new/"), db.DeletePrefix(ctx, "p2"), db.SetPrefix(ctx, "more", "urn:more/")))
	must(t, query(t, db, `CONSTRUCT WHERE { ?s ?p ?o }`).WriteGraph(io.Discard, rdfio.Turtle, rdfio.WriteOptions{}))
}
