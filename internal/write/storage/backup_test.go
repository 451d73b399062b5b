package storage

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"testing/iotest"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
	"github.com/rdfstore/rdfstore/rdf"
)

func expectIn(t testing.TB, dir string, want facts) {
	t.Helper()
	e := openDir(t, dir, Options{ReadOnly: true})
	expect(t, e, want)
	noError(t, e.Close())
}

func TestIncrementalBackupFollowsAnyHistory(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(7, 7)), filepath.Join(t.TempDir(), "backup")
	e, want := openOver(t, kv.NewMemory(), tiny), facts{}
	for round := range 25 {
		for range r.IntN(4) {
			switch list := drawFacts(r.Uint64N(20), 1+r.IntN(1<<r.IntN(6))); r.IntN(8) {
			case 0:
				noError(t, e.Compact(t.Context()))
			case 1:
				noError(t, e.Fold(t.Context()))
			case 2, 3:
				noError(t, e.Write(t.Context(), deleting(list)))
				want = want.without(list)
			default:
				noError(t, e.Write(t.Context(), adding(list)))
				want = want.with(list)
			}
		}
		noError(t, e.UpdateBackup(t.Context(), dir))
		if expectIn(t, dir, want); round%5 == 0 { // opening it to write does not spoil it
			noError(t, openDir(t, dir, tiny).Close())
		}
	}
	expectNoGarbage(t, openDir(t, dir, tiny))
}

func TestIncrementalBackupWritesOnlyWhatIsNew(t *testing.T) {
	e, dir := openOver(t, kv.NewMemory(), Options{}), filepath.Join(t.TempDir(), "backup")
	noError(t, e.Write(t.Context(), loading(bulky(0, 12))))
	noError(t, e.Backup(t.Context(), dir))
	before := readFiles(t, dir)
	noError(t, e.Write(t.Context(), adding(numbered(100, 5))))
	noError(t, e.UpdateBackup(t.Context(), dir))
	written := 0
	for name, data := range readFiles(t, dir) {
		if data != before[name] {
			written += len(data)
		}
	}
	if written > 4<<10 {
		t.Errorf("%d bytes were written", written)
	}
	expectIn(t, dir, facts{}.with(bulky(0, 12)).with(numbered(100, 5)))
}

func TestIncrementalBackupRefusesWhatIsNotOne(t *testing.T) {
	backUp := func(e *Engine) string {
		dir := filepath.Join(t.TempDir(), "backup")
		noError(t, e.Backup(t.Context(), dir))
		return dir
	}
	change := func(e *Engine, start, commits int) *Engine {
		for i := range commits {
			noError(t, e.Write(t.Context(), adding(numbered(start+i, 1))))
		}
		return e
	}
	e, other := openOver(t, kv.NewMemory(), Options{}), openOver(t, kv.NewMemory(), Options{})
	populate(t, e, 20)
	populate(t, other, 20)
	changed, branch, ahead := backUp(e), backUp(e), backUp(e)
	noError(t, change(openDir(t, changed, Options{}), 0, 1).Close())
	files := t.TempDir()
	writeFiles(t, files, map[string]string{"notes.txt": "mine"})
	change(e, 10, 2)
	for name, dir := range map[string]string{
		"other files":       files,
		"another store's":   backUp(other),
		"written to":        changed,
		"another history":   backUp(change(openDir(t, branch, Options{}), 20, 1)),
		"with more commits": backUp(change(openDir(t, ahead, Options{}), 10, 3)),
	} {
		before := readFiles(t, dir)
		if err := e.UpdateBackup(t.Context(), dir); !errors.Is(err, fs.ErrExist) || !maps.Equal(before, readFiles(t, dir)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBackupStream(t *testing.T) {
	e := openOver(t, kv.NewMemory(), tiny)
	want := populate(t, e, 30)
	var buffer bytes.Buffer
	noError(t, e.WriteBackup(t.Context(), &buffer))
	stream, dir := buffer.Bytes(), filepath.Join(t.TempDir(), "restored")

	refused := func(data []byte, kinds ...error) {
		t.Helper()
		err := Restore(t.Context(), bytes.NewReader(data), dir)
		if _, gone := os.Stat(dir); gone == nil {
			t.Fatalf("a folder is left after %v", err)
		}
		for _, kind := range kinds {
			if errors.Is(err, kind) {
				return
			}
		}
		t.Fatalf("got %v", err)
	}
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 40 {
		at := []int{r.IntN(len(stream)), i, len(stream) - 1 - i/3}[i%3]
		refused(stream[:at], errs.ErrCorrupt, rdf.ErrInvalid)
		flipped := bytes.Clone(stream)
		flipped[at] ^= 1 << r.IntN(8)
		refused(flipped, errs.ErrCorrupt, rdf.ErrInvalid, errs.ErrNewerFormat)
	}
	refused(append(bytes.Clone(stream), stream...), rdf.ErrInvalid)
	expectError(t, Restore(t.Context(), iotest.TimeoutReader(iotest.HalfReader(bytes.NewReader(stream[:200]))), dir), iotest.ErrTimeout)

	noError(t, Restore(t.Context(), iotest.OneByteReader(bytes.NewReader(stream)), dir))
	expectIn(t, dir, want)
	expectError(t, Restore(t.Context(), bytes.NewReader(stream), dir), fs.ErrExist)

	// A blob in parts, onto the restored store, which is a backup like any other.
	large := numbered(0, 1)
	large[0].terms[2] += noise(1, 2<<20)
	noError(t, e.Write(t.Context(), adding(large)))
	noError(t, e.UpdateBackup(t.Context(), dir))
	expectIn(t, dir, want.with(large))
}
