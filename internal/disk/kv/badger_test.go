package kv

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/dgraph-io/badger/v4"
)

var seeds = flag.Int("seeds", 6, "how many random histories to run")

type model map[string]string

func (m model) apply(ops []Op) {
	for _, op := range ops {
		if m[string(op.Key)] = string(op.Value); op.Value == nil {
			delete(m, string(op.Key))
		}
	}
}

func contents(t *testing.T, s Store) model {
	t.Helper()
	got := model{}
	noError(t, Each(s, nil, []byte{0xff}, func(key []byte) error {
		value, err := s.Get(key)
		got[string(key)] = string(value)
		return err
	}))
	return got
}

func expectContents(t *testing.T, s Store, want model) {
	t.Helper()
	if got := contents(t, s); !maps.Equal(got, want) {
		t.Fatalf("the store has %d keys that are not the %d expected", len(got), len(want))
	}
}

// drawOps writes keys as a store does: mostly rising, and deleted at random.
func drawOps(r *rand.Rand, step int) (ops []Op) {
	for range 1 + r.IntN(6) {
		op := Op{Key: fmt.Appendf(nil, "%c%06d", "bbblr"[r.IntN(5)], step-r.IntN(1+step)*r.IntN(2))}
		if r.IntN(3) > 0 {
			op.Value = []byte(strings.Repeat(fmt.Sprint(step, " "), r.IntN(1<<r.IntN(8))))
		}
		ops = append(ops, op)
	}
	return ops
}

// crashCopy returns what a crash would leave of b.
func crashCopy(t *testing.T, b *Badger) string {
	b.rewriteMu.Lock()
	defer b.rewriteMu.Unlock()
	dir := t.TempDir()
	noError(t, os.CopyFS(dir, os.DirFS(b.dir)))
	return dir
}

func TestRandomHistories(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, want := rand.New(rand.NewPCG(uint64(seed), 2)), model{}
			b := openDir(t, t.TempDir(), small)
			for step := range 400 {
				ops, write := drawOps(r, step), b.Write
				if r.IntN(4) == 0 {
					write = b.Commit
				}
				noError(t, write(ops))
				want.apply(ops)
				switch dir := b.dir; r.IntN(60) {
				case 0:
					noError(t, b.Reclaim(t.Context()))
				case 1, 2:
					noError(t, b.Sync())
					dir = crashCopy(t, b)
					fallthrough
				case 3:
					noError(t, b.Close())
					b = openDir(t, dir, small)
				default:
					continue
				}
				expectContents(t, b, want)
			}
			noError(t, b.Sync())
			last := []Op{{[]byte("root"), []byte("only a log has this")}}
			noError(t, b.Commit(last))
			want.apply(last)
			crashed := crashCopy(t, b)
			noError(t, b.Close())
			for _, dir := range []string{b.dir, crashed} {
				if got := readWithBadger(t, dir, dir != crashed); !maps.Equal(got, want) {
					t.Fatalf("Badger reads %d keys that are not the %d expected", len(got), len(want))
				}
			}
		})
	}
}

func openWithBadger(t *testing.T, dir string) *badger.DB {
	db, err := badger.OpenManaged(badger.DefaultOptions(dir).WithLogger(nil).WithCompression(0).WithBlockCacheSize(0).
		WithMemTableSize(16 << 20).WithValueLogFileSize(1 << 20).WithNumCompactors(0).WithNumLevelZeroTablesStall(1 << 20).WithSyncWrites(true))
	noError(t, err)
	return db
}

// readWithBadger shows that the folder is a Badger database, with the options that
// any program would use. Badger must be able to write in order to replay a log.
func readWithBadger(t *testing.T, dir string, readOnly bool) model {
	db, err := badger.Open(badger.DefaultOptions(dir).WithLogger(nil).WithReadOnly(readOnly))
	noError(t, err)
	defer db.Close()
	txn := db.NewTransaction(false)
	defer txn.Discard()
	it := txn.NewIterator(badger.IteratorOptions{})
	defer it.Close()
	got := model{}
	for it.Rewind(); it.Valid(); it.Next() {
		item, err := txn.Get(it.Item().Key()) // which goes by the filters and the index
		noError(t, err)
		value, err := item.ValueCopy(nil)
		noError(t, err)
		got[string(item.Key())] = string(value)
	}
	return got
}

// Format 1 is whatever badger.DB leaves: tables in several levels, and after a crash a log.
func TestFoldersThatBadgerWrote(t *testing.T) {
	dir, r, want := t.TempDir(), rand.New(rand.NewPCG(3, 3)), model{}
	for round := range 4 {
		db := openWithBadger(t, dir)
		if round == 2 {
			noError(t, db.Flatten(1))
		}
		for step := 60 * round; step < 60*(round+1); step++ {
			ops, txn := drawOps(r, step), db.NewTransactionAt(newest, true)
			for _, op := range ops {
				if op.Value == nil {
					noError(t, txn.Delete(op.Key))
				} else {
					noError(t, txn.Set(op.Key, op.Value))
				}
			}
			noError(t, txn.CommitAt(uint64(step+1), nil))
			want.apply(ops)
		}
		crashed := t.TempDir()
		noError(t, os.CopyFS(crashed, os.DirFS(dir)))
		noError(t, db.Close())

		b := openDir(t, crashed, small)
		expectContents(t, b, want)
		noError(t, b.Reclaim(t.Context()))
		noError(t, b.Close())
		b = openDir(t, crashed, small)
		expectContents(t, b, want)
		expectOnlyLiveEntries(t, b, len(want))
		noError(t, b.Close())
		if files, _ := os.ReadDir(crashed); slices.ContainsFunc(files, func(f os.DirEntry) bool { return isFormat1Leftover(f.Name()) }) {
			t.Errorf("the folder still has %v", files)
		}
	}
}

func expectOnlyLiveEntries(t *testing.T, b *Badger, live int) {
	t.Helper()
	_, _, tables := b.parts()
	stored := 0
	for _, file := range tables.all {
		reader, err := file.open()
		noError(t, err)
		stored += int(reader.KeyCount())
	}
	if stored != live {
		t.Fatalf("the tables have %d entries for %d keys", stored, live)
	}
}

func TestSpaceComesBackWhileReadsGoOn(t *testing.T) {
	b := openDir(t, t.TempDir(), limits{table: 2 << 20, ownTable: 128 << 10, syncByLog: 128 << 10})
	defer b.Close()
	keys := fill(t, b, 300)
	noError(t, b.Sync())
	ctx, stop := context.WithCancel(t.Context())
	var reader sync.WaitGroup
	reader.Go(func() {
		for ctx.Err() == nil {
			if _, err := b.Get(keys[0]); err != nil {
				t.Error(err)
				return
			}
		}
	})
	defer reader.Wait()
	defer stop()

	// Deleting this much is enough to flush the tombstones and set the worker going.
	noError(t, Delete(b, keys[1:]))
	noError(t, b.flushFrozen())
	noError(t, b.stepUntilDone(ctx, whileOpen.choose))
	if size, err := b.Size(); err != nil || size > whileOpen.minGarbage+128<<10 {
		t.Errorf("%d bytes are left in the background: %v", size, err)
	}
	noError(t, b.Reclaim(ctx))
	expectOnlyLiveEntries(t, b, 1)
}

func TestReclamationIsBoundedAndStops(t *testing.T) {
	dir := t.TempDir()
	b := openDir(t, dir, limits{table: 256 << 10, ownTable: 16 << 10})
	var dead [][]byte
	for i := range 600 {
		noError(t, b.Write([]Op{{numberKey(i), make([]byte, 16<<10)}}))
		if i%3 == 0 {
			dead = append(dead, numberKey(i))
		}
	}
	noError(t, b.Sync())
	noError(t, Delete(b, dead)) // less than starts the worker
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := b.Reclaim(cancelled); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	noError(t, b.Close())

	b = openDir(t, dir, b.limits)
	defer b.Close()
	if size, _ := b.Size(); size < 8<<20 {
		t.Fatalf("only %d bytes are left, so Close took more than its budget", size)
	}
	for read := int64(1); read > 0; {
		var err error
		if read, err = b.step(atClose.choose); err != nil || read > 2*b.limits.table {
			t.Fatalf("a step read %d bytes: %v", read, err)
		}
	}
	if size, _ := b.Size(); size > 400*(16<<10)*6/5 {
		t.Fatalf("%d bytes are left", size)
	}
}

func TestBriefRunsDoNotPileUpFiles(t *testing.T) {
	dir, want := t.TempDir(), model{}
	for i := range 40 {
		b := openDir(t, dir, defaultLimits)
		ops := []Op{{numberKey(i), []byte("v")}, {[]byte("root"), numberKey(i)}}
		noError(t, b.Commit(ops))
		want.apply(ops)
		expectContents(t, b, want)
		noError(t, b.Close())
		if files, _ := filepath.Glob(filepath.Join(dir, "0*")); len(files) >= atClose.crowd {
			t.Fatalf("the folder has %v", files)
		}
	}
}
