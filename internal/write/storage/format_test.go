package storage

import (
	"bytes"
	"maps"
	"path/filepath"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func TestUnknownFeatureIsRefusedUntouched(t *testing.T) {
	known := features
	defer func() { features = known }()
	later := append(known[:len(known):len(known)], "teleport")
	set := func(dir string, required bool) *Engine {
		features = later
		e := openDir(t, dir, Options{})
		noError(t, e.Write(t.Context(), func(t *Txn) error { t.SetRequired("teleport", required); return nil }))
		noError(t, e.Write(t.Context(), adding(numbered(0, 1))))
		noError(t, e.Fold(t.Context()))
		noError(t, sweepAll(e))
		return e
	}
	closed, crashed := t.TempDir(), t.TempDir()
	e := set(closed, true)
	var stream bytes.Buffer
	noError(t, e.WriteBackup(t.Context(), &stream))
	writeFiles(t, crashed, readFiles(t, closed))
	noError(t, e.Close())

	features = known
	expectError(t, Restore(t.Context(), &stream, filepath.Join(t.TempDir(), "restored")), errs.ErrNewerFormat)
	for _, dir := range []string{closed, crashed} {
		before := readFiles(t, dir)
		expectError(t, openError(dir, Options{}), errs.ErrNewerFormat)
		expectError(t, openError(dir, Options{ReadOnly: true}), errs.ErrNewerFormat)
		if !maps.Equal(before, readFiles(t, dir)) {
			t.Error("the files changed")
		}
	}

	noError(t, set(closed, false).Close())
	features = known
	expectIn(t, closed, facts{}.with(numbered(0, 1)))
}
