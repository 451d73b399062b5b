package storage

import (
	"maps"
	"strings"
	"testing"
)

// A writer is killed between appending a commit and syncing it. Its client tries
// again, which now changes nothing, and is told that the change is safe.
func TestWriteThatChangesNothingIsDurable(t *testing.T) {
	killed, restarted, afterCut := t.TempDir(), t.TempDir(), t.TempDir()
	noError(t, openDir(t, killed, Options{}).Close())
	noError(t, openDir(t, killed, Options{}).Write(t.Context(), adding(numbered(0, 1))))
	unsynced := readFiles(t, killed)
	writeFiles(t, restarted, unsynced)
	noError(t, openDir(t, restarted, Options{}).Write(t.Context(), adding(numbered(0, 1))))

	files := readFiles(t, restarted)
	maps.DeleteFunc(files, func(name, data string) bool { return strings.HasSuffix(name, ".mem") && data == unsynced[name] })
	writeFiles(t, afterCut, files)
	expectIn(t, afterCut, facts{}.with(numbered(0, 1)))
}

func TestCloseFoldsOnlyWhatIsQuickToFold(t *testing.T) {
	o := Options{BlockKeys: 16, FoldAt: 1024}
	var stored, scattered []fact
	for i, f := range numbered(0, 4000) {
		if stored = append(stored, f); i%40 == 0 {
			scattered = append(scattered, f)
		}
	}
	for _, c := range []struct {
		deleted []fact
		logged  int64
	}{{scattered[:20], 0}, {scattered, 1}} {
		dir := t.TempDir()
		e := openDir(t, dir, o)
		noError(t, e.Write(t.Context(), loading(stored)))
		noError(t, e.Write(t.Context(), deleting(c.deleted)))
		noError(t, e.Close())
		e = openDir(t, dir, Options{ReadOnly: true})
		if stats, err := e.Stats(); err != nil || stats.LogRecords != c.logged {
			t.Errorf("%d changes left %d log records: %v", len(c.deleted), stats.LogRecords, err)
		}
		expect(t, e, facts{}.with(stored).without(c.deleted))
	}
}
