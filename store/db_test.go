package store_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func TestOpen(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "db")
	for _, option := range []store.OpenOption{store.ReadOnly(), store.MustExist()} {
		_, err := store.Open(dir, option)
		wantError(t, err, store.ErrNotStore)
	}
	_, err := os.Stat(dir)
	wantError(t, err, fs.ErrNotExist)
	_, err = store.Open("")
	wantError(t, err, store.ErrInvalid)

	db := openDir(t, dir)
	load(t, db, `:s :p :o .`)
	_, err = store.Open(dir, store.ReadOnly())
	wantError(t, err, store.ErrLocked)
	_, err = store.Open(filepath.Dir(dir))
	wantError(t, err, store.ErrNotStore)
	must(t, db.Close())

	db = openDir(t, dir, store.ReadOnly())
	wantTable(t, db, allObjects, "o")
	wantError(t, db.Update(t.Context(), `CLEAR ALL`), store.ErrReadOnly)
}

func TestCloseStopsEverything(t *testing.T) {
	db, ctx := numbers(t, 1000), t.Context()
	idle := query(t, db, allObjects)
	idle.Next()
	snapshot, err := db.Snapshot()
	must(t, err)
	ofSnapshot := query(t, snapshot, allObjects)
	stmt, err := db.Prepare(allObjects)
	must(t, err)

	failures := make(chan error, 2)
	running := query(t, db, endless)
	go func() { _, err := running.Bool(); failures <- err }()
	stalled, feed := io.Pipe()
	defer feed.Close()
	go func() { _, err := db.Load(ctx, stalled); failures <- err }()
	_, err = feed.Write([]byte("# the load has begun\n"))
	must(t, err)

	var listErr error
	for _, listErr = range db.Quads(ctx, rdf.Triple{}) {
		must(t, db.Close())
	}
	if idle.Get("o").IsZero() {
		t.Error("Close took the current row away")
	}
	_, idleErr := idle.Bool()
	_, snapshotErr := ofSnapshot.Bool()
	_, queryErr := snapshot.Query(ctx, allObjects)
	_, stmtErr := stmt.Query(ctx)
	_, statsErr := db.Stats()
	for _, err := range []error{<-failures, <-failures, listErr, idleErr, snapshotErr, queryErr, stmtErr, statsErr, db.Update(ctx, `CLEAR ALL`), db.Compact(ctx)} {
		wantError(t, err, store.ErrClosed)
	}
	must(t, snapshot.Close())
}

func TestLoad(t *testing.T) {
	db, ctx := open(t, `:s :p 1 .`), t.Context()
	var last store.LoadProgress
	report, err := db.Load(ctx, trig(`:s :p 1, 2, 2 . :s :p <a b> . :s :p <relative> .`), store.Base(exampleNS),
		store.Input(rdfio.ReadOptions{OnInvalid: func(*store.SyntaxError) error { return nil }}),
		store.Progress(func(p store.LoadProgress) { last = p }))
	must(t, err)
	if report != (store.LoadReport{Documents: 1, Read: 4, Added: 2, Skipped: 1}) || last.Quads != 4 || last.Bytes != last.TotalBytes {
		t.Errorf("got %+v and %+v", report, last)
	}
	wantTable(t, db, allObjects, "1; 2; relative")

	_, err = db.Load(ctx, trig(":s :p 3 .\n:s :p"), store.Into(ex("broken")))
	if syntax, ok := errors.AsType[*store.SyntaxError](err); !ok || syntax.Line != 3 {
		t.Errorf("got %v", err)
	}
	_, err = db.Load(ctx, trig(""), store.Into(ex("empty")))
	must(t, err)
	_, err = db.Load(ctx, trig(":s :p 4 . :named { :s :p 5 }"), store.Into(ex("into")))
	must(t, err)
	wantTable(t, db, `SELECT ?g ?o { GRAPH ?g { OPTIONAL { ?s ?p ?o } } }`, "empty -; into 4; named 5")
}

func TestBackupOfAStoreInMemory(t *testing.T) {
	db, dir := open(t, `:s :p :o . :g { :s :p 1 }`), t.TempDir()
	must(t, db.EnableRegime(t.Context(), store.RDF))
	must(t, db.Backup(t.Context(), dir))
	stats, err := openDir(t, dir, store.MustExist()).Stats()
	must(t, err)
	if stats.Quads != 2 || stats.Graphs != 1 || stats.Terms < 4 || stats.Bytes == 0 || stats.FormatVersion != 2 ||
		!slices.Equal(stats.Regimes, []store.Regime{store.RDF}) {
		t.Errorf("got %+v", stats)
	}
}

func TestStoreStaysPutWhenTheWorkingFolderChanges(t *testing.T) {
	t.Chdir(t.TempDir())
	dir, err := filepath.Abs("data")
	must(t, err)
	db := openDir(t, "data")
	load(t, db, ":a :p 1 .")
	t.Chdir(t.TempDir())
	load(t, db, ":a :p 2 .")
	must(t, db.Compact(t.Context()))
	must(t, db.Close())
	wantTable(t, openDir(t, dir), "SELECT ?o { :a :p ?o }", "1; 2")
}
