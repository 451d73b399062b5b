package storage

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

func expectError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
}

func openError(dir string, o Options) error {
	e, err := Open(dir, o)
	if err == nil {
		e.Close()
	}
	return err
}

func TestOtherFoldersAreNotWritten(t *testing.T) {
	dir := t.TempDir()
	for _, o := range []Options{{ReadOnly: true}, {MustExist: true}} {
		expectError(t, openError(dir, o), errs.ErrNotStore)
		expectError(t, openError(filepath.Join(dir, "typo"), o), errs.ErrNotStore)
	}
	notes := filepath.Join(dir, "notes.txt")
	noError(t, os.WriteFile(notes, []byte("mine"), 0o666))
	expectError(t, openError(dir, Options{}), errs.ErrNotStore)
	expectError(t, openError(notes, Options{}), errs.ErrNotStore)
	e := openOver(t, kv.NewMemory(), tiny)
	expectError(t, e.Backup(t.Context(), dir), fs.ErrExist)
	expectError(t, e.Backup(t.Context(), notes), fs.ErrExist)
	if files := readFiles(t, dir); !maps.Equal(files, map[string]string{"notes.txt": "mine"}) {
		t.Fatalf("the folder holds %v", files)
	}
}

func TestFileWithTheMarkersName(t *testing.T) {
	for _, text := range []string{"", "a script"} {
		dir, files := t.TempDir(), map[string]string{markerFile: text, "notes.txt": "mine"}
		writeFiles(t, dir, files)
		expectError(t, openError(dir, Options{}), errs.ErrNotStore)
		if !maps.Equal(readFiles(t, dir), files) {
			t.Fatal("the folder changed")
		}
	}
}

func TestNewerFormat(t *testing.T) {
	dir := t.TempDir()
	noError(t, os.WriteFile(filepath.Join(dir, markerFile), appendSum([]byte("rdfstore format 3\nnew things\n")), 0o666))
	expectError(t, openError(dir, Options{}), errs.ErrNewerFormat)
	if len(readFiles(t, dir)) != 1 {
		t.Fatal("the folder was written to")
	}

	db := kv.NewMemory()
	noError(t, db.Commit([]kv.Op{kv.Checked(rootKey, []byte{FormatVersion + 1})}))
	_, err := open(db, nil, Options{})
	expectError(t, err, errs.ErrNewerFormat)
}

func TestOneWriterOrManyReaders(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "store")
	writer := openDir(t, dir, tiny)
	want := populate(t, writer, 20)
	expectError(t, openError(dir, Options{}), errs.ErrLocked)
	expectError(t, openError(dir, Options{ReadOnly: true}), errs.ErrLocked)
	noError(t, writer.Close())

	before := readFiles(t, dir)
	one, two := openDir(t, dir, Options{ReadOnly: true}), openDir(t, dir, Options{ReadOnly: true})
	expectError(t, openError(dir, Options{}), errs.ErrLocked)
	expectError(t, one.Write(t.Context(), adding(nil)), errs.ErrReadOnly)
	expectError(t, one.Compact(t.Context()), errs.ErrReadOnly)
	expect(t, one, want)
	expect(t, two, want)
	noError(t, errors.Join(one.Close(), two.Close()))
	if !maps.Equal(before, readFiles(t, dir)) {
		t.Fatal("readers changed the files")
	}
}

func TestCloseCancelsAndWaits(t *testing.T) {
	e := openDir(t, t.TempDir(), tiny)
	want := populate(t, e, 40)
	s, err := e.Acquire()
	noError(t, err)
	writing, written, closed := make(chan bool), make(chan error), make(chan error, 1)
	go func() {
		written <- e.Write(t.Context(), func(t *Txn) error {
			close(writing)
			<-t.Context().Done()
			return adding(numbered(0, 1))(t)
		})
	}()
	<-writing
	go func() { closed <- e.Close() }()
	expectError(t, <-written, errs.ErrClosed)
	expectError(t, context.Cause(s.Context()), errs.ErrClosed)
	_, err = e.Acquire()
	expectError(t, err, errs.ErrClosed)
	if got, err := contents(s, ids.POS); err != nil || !maps.Equal(got, want) || len(closed) > 0 {
		t.Fatalf("Close did not wait for the snapshot: %v", err)
	}
	s.Release()
	noError(t, <-closed)
	expectError(t, e.Write(t.Context(), adding(nil)), errs.ErrClosed)
	expectError(t, e.Verify(t.Context()), errs.ErrClosed)
}

// While one commit is held up at the disk, readers go on and see none of it,
// and the commits behind it then share one sync.
func TestGroupCommit(t *testing.T) {
	db := &hookedKV{Store: kv.NewMemory()}
	e := openOver(t, db, Options{})
	var commits atomic.Int64
	syncing, resume := make(chan bool), make(chan bool)
	db.set(func(name string, run func() error) error {
		if name == "commit" && commits.Add(1) == 1 {
			close(syncing)
			<-resume
		}
		return run()
	})
	var writers sync.WaitGroup
	for i := range 10 {
		writers.Go(func() {
			if err := e.Write(t.Context(), adding(numbered(i, 1))); err != nil {
				t.Error(err)
			}
		})
		<-syncing
	}
	for queued := 0; queued < 10; runtime.Gosched() {
		e.mu.Lock()
		queued = len(e.queue)
		e.mu.Unlock()
	}
	expect(t, e, facts{})
	close(resume)
	writers.Wait()
	expect(t, e, facts{}.with(numbered(0, 10)))
	noError(t, e.Write(t.Context(), adding(numbered(0, 10)))) // changes nothing, so writes nothing
	if commits.Load() != 2 {
		t.Fatalf("%d syncs", commits.Load())
	}
}

func TestSnapshotOutlivesItsBlocks(t *testing.T) {
	e := openDir(t, t.TempDir(), tiny)
	want := populate(t, e, 60)
	s, err := e.Acquire()
	noError(t, err)
	noError(t, e.Write(t.Context(), func(t *Txn) error { return errors.Join(t.DropLayer(Asserted), t.DropLayer(LayerNamed("regime/rdf"))) }))
	noError(t, e.Compact(t.Context()))
	e.blobs.Cache().Clear()
	got, err := contents(s, ids.OSP)
	s.Release()
	if err != nil || !maps.Equal(got, want) {
		t.Fatalf("the old snapshot has %d facts of %d: %v", len(got), len(want), err)
	}
	if stats, _ := e.Stats(); stats.Quads != 0 || stats.Terms != 0 {
		t.Fatalf("compaction left %+v", stats)
	}
	expectNoGarbage(t, e)
}

func TestBacklogIsBounded(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	for i := range 600 {
		noError(t, e.Write(t.Context(), adding(numbered(i, 1))))
		if stats, _ := e.Stats(); stats.LogRecords > int64(backlogLimit*tiny.FoldAt) {
			t.Fatalf("the log has %d records", stats.LogRecords)
		}
	}
	expect(t, e, facts{}.with(numbered(0, 600)))
}

func TestHugeTransactionKeepsOneCopy(t *testing.T) {
	db := kv.NewMemory()
	e := openOver(t, db, Options{BlockKeys: 64, FoldAt: 64})
	var during int64
	noError(t, e.Write(t.Context(), func(txn *Txn) (err error) {
		noError(t, adding(numbered(0, 5000))(txn))
		if txn.unsaved+txn.buffered > 3*64 {
			t.Errorf("%d changes are in memory", txn.unsaved+txn.buffered)
		}
		during, err = db.Size()
		return err
	}))
	expect(t, e, facts{}.with(numbered(0, 5000)))
	expectNoGarbage(t, e)
	if after, _ := db.Size(); during > 2*after {
		t.Fatalf("%d bytes were stored on the way to %d", during, after)
	}
}

func TestSmallChangesToALargeStoreAreCheap(t *testing.T) {
	db := &hookedKV{Store: kv.NewMemory()}
	o := Options{BlockKeys: 16}
	e := openOver(t, db, o)
	graph := numbered(-3, 3)
	for i := range graph {
		graph[i].terms[ids.G] = "<g:"
	}
	noError(t, e.Write(t.Context(), loading(append(numbered(0, 10_000), graph...))))
	for name, change := range map[string]func(*Txn) error{
		"a load": loading(numbered(20_000, 3)),
		"clearing a graph": func(txn *Txn) error {
			g, _ := txn.Dict().Lookup([]byte("<g:"))
			return txn.DeleteMatching(Asserted, ids.Quad{ids.G: g}, 1<<ids.G)
		},
	} {
		noError(t, e.Close())
		var reads atomic.Int64
		db.set(func(_ string, run func() error) error { reads.Add(1); return run() })
		e = openOver(t, db, o)
		noError(t, e.Write(t.Context(), change))
		noError(t, e.Fold(t.Context()))
		if reads.Load() > 150 { // there are 2,500 blocks
			t.Errorf("%s took %d operations", name, reads.Load())
		}
	}
	expect(t, e, facts{}.with(numbered(0, 10_000)).with(numbered(20_000, 3)))
}

func TestChurnDoesNotGrowTheStore(t *testing.T) {
	dir := t.TempDir()
	size := func() int64 {
		e := openDir(t, dir, Options{ReadOnly: true})
		defer e.Close()
		stats, err := e.Stats()
		noError(t, err)
		return stats.Bytes
	}
	e := openDir(t, dir, Options{})
	noError(t, e.Write(t.Context(), loading(numbered(0, 30_000))))
	noError(t, e.Close())
	before := size()

	e = openDir(t, dir, Options{FoldAt: 4096})
	churn := numbered(30_000, 1000)
	for range 10 {
		noError(t, e.Write(t.Context(), adding(churn)))
		noError(t, e.Write(t.Context(), deleting(churn)))
	}
	noError(t, e.Close())
	if after := size(); after > before*3/2 {
		t.Fatalf("the store grew from %d to %d bytes", before, after)
	}
}

func TestBeforeCommit(t *testing.T) {
	var refusal error
	e := openOver(t, kv.NewMemory(), Options{BeforeCommit: []func(context.Context, *Txn) error{func(_ context.Context, t *Txn) error {
		return errors.Join(adding(numbered(1, 1))(t), refusal)
	}}})
	noError(t, e.Write(t.Context(), adding(numbered(0, 1))))
	refusal = errGiveUp
	expectError(t, e.Write(t.Context(), adding(numbered(2, 1))), errGiveUp)
	expect(t, e, facts{}.with(numbered(0, 2)))
}

func TestTxnEndsWithWrite(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	var kept *Txn
	noError(t, e.Write(t.Context(), func(t *Txn) error { kept = t; return nil }))
	expectError(t, kept.Add(Asserted, ids.Quad{1, 1, 1}), errTxnDone)
	expectError(t, kept.DropLayer(Asserted), errTxnDone)
}

func TestVerifyFindsAnIDWithNoTerm(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	noError(t, e.Write(t.Context(), func(t *Txn) error { return t.Add(Asserted, ids.Quad{1, 2, 3}) }))
	expectError(t, e.Verify(t.Context()), errs.ErrCorrupt)
}

func TestBackupDuringWrites(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	ctx, stop := context.WithCancel(t.Context())
	var committed atomic.Int64
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := 0; i < 3000 && e.Write(ctx, adding(numbered(i, 1))) == nil; i++ {
			committed.Add(1)
		}
	})
	defer writer.Wait()
	defer stop()
	for range 4 {
		dir, least := filepath.Join(t.TempDir(), "copy"), committed.Load()
		noError(t, e.Backup(t.Context(), dir))
		backup := openDir(t, dir, Options{MustExist: true})
		stats, err := backup.Stats()
		noError(t, err)
		expect(t, backup, facts{}.with(numbered(0, int(max(least, stats.Quads)))))
		expectNoGarbage(t, backup)
	}
	stop()
	dir := filepath.Join(t.TempDir(), "copy")
	expectError(t, e.Backup(ctx, dir), context.Canceled)
	_, err := os.Stat(dir)
	expectError(t, err, fs.ErrNotExist)
}

func BenchmarkCommit(b *testing.B) {
	e := openDir(b, b.TempDir(), Options{})
	noError(b, e.Write(b.Context(), loading(numbered(0, 200_000))))
	for i := 200_000; b.Loop(); i++ {
		noError(b, e.Write(b.Context(), adding(numbered(i, 1))))
	}
}

func BenchmarkAcquire(b *testing.B) {
	e := openOver(b, kv.NewMemory(), Options{})
	for b.Loop() {
		s, _ := e.Acquire()
		s.Release()
	}
}

func TestLargeTxnFlushesItsTerms(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	want := populate(t, e, 50)
	list := numbered(0, 3000)
	noError(t, e.Write(t.Context(), func(txn *Txn) error {
		noError(t, adding(list)(txn))
		if size := txn.Dict().Memory(); size > 3*termBytesPerChange*int64(tiny.FoldAt)/2 {
			t.Errorf("%d bytes of terms are in memory", size)
		}
		return nil
	}))
	expect(t, e, want.with(list))
	expectNoGarbage(t, e)
}
