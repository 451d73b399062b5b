package kv

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openBadger(t testing.TB, dir string) *Badger {
	t.Helper()
	b, err := OpenBadger(dir, false, slog.New(slog.DiscardHandler))
	noError(t, err)
	return b
}

func numberKey(i int) []byte { return fmt.Appendf(nil, "%06d", i) }

func TestStoresAgainstMap(t *testing.T) {
	for name, s := range map[string]Store{"memory": NewMemory(), "badger": openBadger(t, t.TempDir())} {
		r, want := rand.New(rand.NewPCG(1, 1)), map[string]string{}
		for step := range 200 {
			ops := make([]Op, r.IntN(5))
			for i := range ops {
				key := numberKey(r.IntN(40))
				if ops[i].Key = key; r.IntN(3) > 0 {
					ops[i].Value = numberKey(r.Int())
				}
				if want[string(key)] = string(ops[i].Value); ops[i].Value == nil {
					delete(want, string(key))
				}
			}
			noError(t, s.Commit(ops))
			if step%70 == 69 {
				noError(t, s.Reclaim())
			}
			from, to, limit := numberKey(r.IntN(40)), numberKey(r.IntN(41)), 1+r.IntN(20)
			value, err := s.Get(from)
			if w, ok := want[string(from)]; string(value) != w || ok == errors.Is(err, ErrNotFound) {
				t.Fatalf("%s: Get(%s) = %q, %v", name, from, value, err)
			}
			keys, err := s.List(from, to, limit)
			noError(t, err)
			inRange := slices.DeleteFunc(slices.Sorted(maps.Keys(want)), func(k string) bool { return k < string(from) || k >= string(to) })
			if fmt.Sprintf("%s", keys) != fmt.Sprint(inRange[:min(limit, len(inRange))]) {
				t.Fatalf("%s: List(%s, %s, %d) = %s", name, from, to, limit, keys)
			}
		}
		noError(t, s.Close())
	}
}

func TestMemoryLosesOnlyUnsyncedWrites(t *testing.T) {
	m := NewMemory()
	noError(t, m.Write([]Op{{[]byte("a"), []byte("1")}}))
	noError(t, m.Commit([]Op{{[]byte("b"), []byte("2")}}))
	noError(t, m.Write([]Op{{[]byte("c"), []byte("3")}, {Key: []byte("a")}}))
	m.Crash(func() bool { return true })
	if keys, _ := m.List(nil, []byte("z"), 9); fmt.Sprintf("%s", keys) != "[a b]" {
		t.Fatalf("kept %s", keys)
	}
}

func TestLargestBatchesFitBadger(t *testing.T) {
	dir := t.TempDir()
	b := openBadger(t, dir)
	many := make([]Op, MaxBatchOps)
	for i := range many {
		many[i] = Op{numberKey(i), make([]byte, MaxBatchBytes/MaxBatchOps-6)}
	}
	noError(t, b.Commit(many))
	seen := 0
	noError(t, Each(b, nil, []byte("a"), func([]byte) error { seen++; return nil }))
	large := bytes.Repeat([]byte{7}, MaxValue)
	noError(t, b.Commit([]Op{{[]byte("a"), large}, {[]byte("b"), large}}))
	noError(t, b.Close())

	b = openBadger(t, dir) // Close removed the value log, so nothing may have gone there
	defer b.Close()
	if got, err := b.Get([]byte("b")); !bytes.Equal(got, large) || seen != MaxBatchOps {
		t.Fatalf("listed %d keys and read %d bytes: %v", seen, len(got), err)
	}
}

// fill writes n values of 64 KiB and returns their keys.
func fill(t *testing.T, s Store, n int) (keys [][]byte) {
	value := make([]byte, 64<<10)
	for i := range n {
		keys = append(keys, numberKey(i))
	}
	for batch := range slices.Chunk(keys, 16) {
		var ops []Op
		for _, key := range batch {
			ops = append(ops, Op{key, value})
		}
		noError(t, s.Write(ops))
	}
	return keys
}

func TestSpaceComesBackWhileReadsGoOn(t *testing.T) {
	for name, c := range map[string]struct {
		values  int
		reclaim func(*Badger)
	}{
		"on request":        {40, func(b *Badger) { noError(t, b.Reclaim()) }},
		"in the background": {600, func(b *Badger) { b.mergeIfDue(whileOpen) }},
	} {
		b := openBadger(t, t.TempDir())
		keys := fill(t, b, c.values)
		done := make(chan bool)
		var reader sync.WaitGroup
		reader.Go(func() {
			for {
				select {
				case <-done:
					return
				default:
					if _, err := b.Get(keys[0]); err != nil {
						t.Error(err)
						return
					}
				}
			}
		})
		noError(t, Delete(b, keys[1:]))
		c.reclaim(b)
		close(done)
		reader.Wait()
		if size, err := diskUsage(b.dir, tableSuffix); err != nil || size < 64<<10 || size > 128<<10 {
			t.Errorf("%s: %d bytes of tables are left: %v", name, size, err)
		}
		noError(t, Delete(b, keys[:1]))
		if garbage := b.garbage(b.db.Tables(), latest); garbage>>10 != 64 {
			t.Errorf("%s: %d bytes of garbage are counted", name, garbage)
		}
		noError(t, b.Close())
	}
}

func TestBriefRunsDoNotPileUpTables(t *testing.T) {
	dir := t.TempDir()
	for i := range 5 {
		b := openBadger(t, dir)
		noError(t, b.Commit([]Op{{numberKey(i), []byte("v")}}))
		b.mergeIfDue(mergePolicy{newTables: 4, minGarbage: 1, share: 1})
		noError(t, b.Close())
	}
	b := openBadger(t, dir)
	defer b.Close()
	if keys, _ := b.List(nil, []byte("a"), 9); len(keys) != 5 || len(b.db.Tables()) != 2 {
		t.Fatalf("%d keys in %d tables", len(keys), len(b.db.Tables()))
	}
}

func TestTableCutShortWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not truncate a mapped file")
	}
	b := openBadger(t, t.TempDir())
	defer b.Close()
	keys := fill(t, b, 8)
	noError(t, b.Reclaim())
	tables, _ := filepath.Glob(filepath.Join(b.dir, "*"+tableSuffix))
	noError(t, os.Truncate(tables[0], 4096))
	if _, err := b.Get(keys[4]); !errors.Is(err, errs.ErrCorrupt) {
		t.Fatalf("got %v", err)
	}
}

func BenchmarkGet(b *testing.B) {
	s := openBadger(b, b.TempDir())
	defer s.Close()
	var keys [][]byte
	for range 40 {
		ops := make([]Op, 800)
		for i := range ops {
			ops[i] = Op{numberKey(len(keys)), make([]byte, 2500)}
			keys = append(keys, ops[i].Key)
		}
		noError(b, s.Write(ops))
	}
	for i := 0; b.Loop(); i += 7919 {
		if _, err := s.Get(keys[i%len(keys)]); err != nil {
			b.Fatal(err)
		}
	}
}

func TestBareCommitsAreStored(t *testing.T) {
	dir := t.TempDir()
	_, err := TimeBareCommits(dir, 3)
	noError(t, err)
	b := openBadger(t, dir)
	defer b.Close()
	if keys, _ := b.List(nil, []byte{1}, 9); len(keys) != 3 {
		t.Fatalf("%d keys", len(keys))
	}
}
