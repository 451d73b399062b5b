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
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// small makes a few records fill a memtable.
var small = limits{table: 8 << 10, ownTable: 1 << 10, syncByLog: 512}

func openDir(t testing.TB, dir string, l limits) *Badger {
	t.Helper()
	b, err := openBadger(dir, false, slog.New(slog.DiscardHandler), l)
	noError(t, err)
	return b
}

func numberKey(i int) []byte { return fmt.Appendf(nil, "%06d", i) }

func TestStoresAgainstMap(t *testing.T) {
	for name, s := range map[string]Store{"memory": NewMemory(), "badger": openDir(t, t.TempDir(), small)} {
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
				noError(t, s.Reclaim(t.Context()))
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
	noError(t, m.Sync())
	noError(t, m.Write([]Op{{[]byte("b"), []byte("1")}, {[]byte("c"), []byte("3")}, {Key: []byte("a")}}))
	noError(t, m.Commit([]Op{{[]byte("b"), []byte("2")}}))
	m.Crash(func() bool { return true })
	if keys, _ := m.List(nil, []byte("z"), 9); fmt.Sprintf("%s", keys) != "[a b]" {
		t.Fatalf("kept %s", keys)
	}
}

func TestLargestBatchesFitBadger(t *testing.T) {
	dir := t.TempDir()
	b := openDir(t, dir, defaultLimits)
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

	b = openDir(t, dir, defaultLimits)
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

func TestTableCutShortWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not truncate a mapped file")
	}
	b := openDir(t, t.TempDir(), defaultLimits)
	defer b.Close()
	keys := fill(t, b, 8)
	noError(t, b.Reclaim(t.Context()))
	tables, _ := filepath.Glob(filepath.Join(b.dir, "*"+tableSuffix))
	noError(t, os.Truncate(tables[0], 4096))
	if _, err := b.Get(keys[4]); !errors.Is(err, errs.ErrCorrupt) {
		t.Fatalf("got %v", err)
	}
}

func BenchmarkGet(b *testing.B) {
	s := openDir(b, b.TempDir(), defaultLimits)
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
