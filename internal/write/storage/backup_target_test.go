package storage

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// restored returns an open copy of e, made through a stream.
func restored(t *testing.T, e *Engine) *Engine {
	var stream bytes.Buffer
	noError(t, e.WriteBackup(t.Context(), &stream))
	dir := t.TempDir()
	noError(t, Restore(t.Context(), &stream, dir))
	return openDir(t, dir, Options{})
}

// The two histories have no record under the same key, so comparing records tells nothing.
func TestRestoredStoreSparesLaterBackupsOfItsOrigin(t *testing.T) {
	ctx, origin := t.Context(), openOver(t, kv.NewMemory(), Options{})
	want, monday, friday := populate(t, origin, 20), t.TempDir(), t.TempDir()
	noError(t, origin.Backup(ctx, monday))
	copied := restored(t, origin)
	noError(t, origin.Write(ctx, adding(numbered(0, 1))))
	noError(t, origin.Backup(ctx, friday))

	for i := range 3 {
		noError(t, copied.Write(ctx, adding(numbered(10+i, 1))))
	}
	noError(t, copied.Fold(ctx))
	want = want.with(numbered(10, 3))
	before := readFiles(t, friday)
	for _, e := range []*Engine{copied, restored(t, copied)} {
		if expectError(t, e.UpdateBackup(ctx, friday), fs.ErrExist); !maps.Equal(before, readFiles(t, friday)) {
			t.Fatal("the later backup has changed")
		}
	}

	// The backup that it came from is part of its history, and then no longer of the origin's.
	for range 2 {
		noError(t, copied.UpdateBackup(ctx, monday))
		expectIn(t, monday, want)
	}
	for i := range 5 {
		noError(t, origin.Write(ctx, loading(numbered(20+i, 1))))
	}
	noError(t, origin.Compact(ctx))
	expectError(t, origin.UpdateBackup(ctx, monday), fs.ErrExist)
	noError(t, origin.UpdateBackup(ctx, friday))
}

// The origin dies during a backup, and a store restored from that backup takes its place.
func TestBackupReplacesBlobsThatAnUnfinishedOneLeft(t *testing.T) {
	ctx, origin, dir := t.Context(), openOver(t, kv.NewMemory(), Options{}), t.TempDir()
	want := populate(t, origin, 20)
	noError(t, origin.Backup(ctx, dir))
	heir := restored(t, origin)
	noError(t, origin.Write(ctx, loading(bulky(0, 12))))
	s, err := origin.Acquire()
	noError(t, err)
	defer s.Release()
	dying := s.source(ctx)
	dying.records = func(emit func(kv.Op) error) error {
		noError(t, s.source(ctx).records(emit))
		return errInjected
	}
	expectError(t, copyOnto(ctx, dying, dir, origin.options.Logger), errInjected)
	expectIn(t, dir, want)

	noError(t, heir.Write(ctx, loading(numbered(100, 50))))
	noError(t, heir.UpdateBackup(ctx, dir))
	expectIn(t, dir, want.with(numbered(100, 50)))
	expectNoGarbage(t, openDir(t, dir, Options{}))
}

func TestBackupGoesOnAfterOneKilledAtItsStart(t *testing.T) {
	e := openOver(t, kv.NewMemory(), Options{})
	want, dir := populate(t, e, 20), t.TempDir()
	noError(t, (&folder{dir}).create())
	noError(t, e.UpdateBackup(t.Context(), dir))
	expectIn(t, dir, want)
}

// onUse is a reader and a writer that calls a function.
type onUse func() error

func (f onUse) Read([]byte) (int, error)    { return 0, f() }
func (f onUse) Write(p []byte) (int, error) { return len(p), f() }

func TestFailedBackupRemovesOnlyItsOwnFiles(t *testing.T) {
	e, dir := openOver(t, kv.NewMemory(), Options{}), t.TempDir()
	populate(t, e, 20)
	var stream bytes.Buffer
	noError(t, e.WriteBackup(t.Context(), &stream))
	failing := onUse(func() error {
		noError(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("mine"), 0o666))
		return errInjected
	})
	expectError(t, Restore(t.Context(), io.MultiReader(io.LimitReader(&stream, 200), failing), dir), errInjected)
	if files := readFiles(t, dir); !maps.Equal(files, map[string]string{"notes.txt": "mine"}) {
		t.Errorf("%d files are left, and the notes are %q", len(files), files["notes.txt"])
	}
}

func TestCloseDoesNotWaitForAStalledBackupStream(t *testing.T) {
	e := openOver(t, kv.NewMemory(), Options{})
	noError(t, e.Write(t.Context(), loading(bulky(0, 4))))
	expectError(t, e.WriteBackup(t.Context(), onUse(func() error { return errInjected })), errInjected)
	expectError(t, e.WriteBackup(t.Context(), onUse(e.Close)), errs.ErrClosed) // the write stalls until Close has returned
}
