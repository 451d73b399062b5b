package kv

import (
	"bytes"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func TestDamagedLogIsToldFromATornOne(t *testing.T) {
	b, want := openDir(t, t.TempDir(), defaultLimits), model{}
	defer b.Close()
	var ends []int // of the appends
	for i := range 4 {
		ops := []Op{{numberKey(i), []byte("committed")}}
		noError(t, b.Commit(ops))
		want.apply(ops)
		ends = append(ends, int(b.active.log.end))
	}
	for i := range 3 { // one append of several transactions
		noError(t, b.Write([]Op{{numberKey(10 + i), []byte("written")}}))
	}
	noError(t, b.Sync())
	end, dir := int(b.active.log.end), crashCopy(t, b)
	path := filepath.Join(dir, logName(1))
	sound, err := os.ReadFile(path)
	noError(t, err)

	for at := logHeader; at < end; at++ {
		data := bytes.Clone(sound[:end])
		data[at] ^= 0x10
		noError(t, os.WriteFile(path, data, 0o666))
		reader, err := OpenBadger(dir, true, slog.New(slog.DiscardHandler))
		switch {
		case at < ends[2] && !errors.Is(err, errs.ErrCorrupt):
			t.Fatalf("damage at byte %d, with commits after it, gave %v", at, err)
		case at >= ends[3]: // any part of the last append may be missing
			noError(t, err)
			for key, value := range want {
				if got, err := reader.Get([]byte(key)); string(got) != value {
					t.Fatalf("a tear at byte %d lost %s: %v", at, key, err)
				}
			}
		}
		if err == nil {
			noError(t, reader.Close())
		}
	}
}

// A read of a mapped file can fail for a moment, and says nothing of why.
func TestOnlyDamagedTablesAreCalledCorrupt(t *testing.T) {
	for _, format1 := range []bool{false, true} {
		b := openDir(t, t.TempDir(), defaultLimits)
		defer b.Close()
		fill(t, b, 20)
		noError(t, b.Commit([]Op{{[]byte("root"), []byte("1")}}))
		noError(t, b.Sync())
		b.rewriteMu.Lock()
		defer b.rewriteMu.Unlock()
		_, _, tables := b.parts()
		damaged, sound := tables.all[0], tables.all[1]
		if format1 {
			damaged.sum, sound.sum = 0, 0
		}
		if err := diagnose("a fault", damaged, sound); err == nil || errors.Is(err, errs.ErrCorrupt) {
			t.Fatalf("sound tables gave %v", err)
		}
		noError(t, b.Health())

		f, err := os.OpenFile(damaged.path, os.O_WRONLY, 0)
		noError(t, err)
		_, err = f.WriteAt([]byte{1}, damaged.size/2)
		noError(t, errors.Join(err, f.Close()))
		if err := diagnose("a fault", damaged, sound); !errors.Is(err, errs.ErrCorrupt) || sound.damage.Load() != nil {
			t.Fatalf("one damaged table gave %v", err)
		}
	}
}
