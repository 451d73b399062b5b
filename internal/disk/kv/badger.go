package kv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"runtime/debug"
	"sync"

	"github.com/dgraph-io/badger/v4"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Badger is a Store in a folder. All of its writes are atomic and durable.
//
// It gives Badger its own timestamps, because a read would otherwise wait for
// the commit that is being synced. It also decides itself when tables are
// merged; merge.go says why.
type Badger struct {
	dir      string
	readOnly bool
	logger   *slog.Logger
	lock     *os.File

	// The locks are taken in this order. All three are held to replace db.
	mergeMu sync.Mutex
	writeMu sync.Mutex
	readMu  sync.RWMutex
	db      *badger.DB
	failed  error // why db is nil

	// Guarded by writeMu.
	version   uint64
	deleted   int64 // bytes, over the whole life of the store
	unchecked int64 // bytes written or deleted since a merge was last considered
	promised  int64 // disk space that a running merge may take

	wake, closing chan struct{}
	merger        sync.WaitGroup
}

// guard turns a panic or a memory fault, which damaged files cause in Badger,
// into an error. Use it as: defer guard(&err, debug.SetPanicOnFault(true)).
func guard(err *error, panicOnFault bool) {
	debug.SetPanicOnFault(panicOnFault)
	if r := recover(); r != nil {
		*err = errs.Corrupt(fmt.Sprintf("a data file cannot be read (%.100v)", r))
	}
}

const latest = math.MaxUint64

func (b *Badger) view(version uint64, read func(*badger.Txn) error) (err error) {
	b.readMu.RLock()
	defer b.readMu.RUnlock()
	if b.db == nil {
		return b.failed
	}
	defer guard(&err, debug.SetPanicOnFault(true))
	txn := b.db.NewTransactionAt(version, false)
	defer txn.Discard()
	return read(txn)
}

// Get implements Store.
func (b *Badger) Get(key []byte) ([]byte, error) { return b.getAt(key, latest) }

func (b *Badger) getAt(key []byte, version uint64) (value []byte, err error) {
	err = b.view(version, func(txn *badger.Txn) error {
		item, err := txn.Get(key)
		if errors.Is(err, badger.ErrKeyNotFound) {
			return ErrNotFound
		}
		if err == nil {
			value, err = item.ValueCopy(nil)
		}
		return readError(err)
	})
	return value, err
}

// List implements Store.
func (b *Badger) List(from, to []byte, limit int) (keys [][]byte, err error) {
	err = b.view(latest, func(txn *badger.Txn) error {
		// With deleted keys shown, the search stops at to instead of at the next live key.
		it := txn.NewIterator(badger.IteratorOptions{AllVersions: true})
		defer it.Close()
		var last []byte
		for it.Seek(from); it.Valid() && len(keys) < limit && bytes.Compare(it.Item().Key(), to) < 0; it.Next() {
			if item := it.Item(); !bytes.Equal(item.Key(), last) {
				if last = item.KeyCopy(nil); !item.IsDeletedOrExpired() {
					keys = append(keys, last)
				}
			}
		}
		return nil
	})
	return keys, err
}

// Write implements Store.
func (b *Badger) Write(ops []Op) error { return b.Commit(ops) }

// Commit implements Store.
func (b *Badger) Commit(ops []Op) error {
	if b.readOnly {
		return errs.ErrReadOnly
	}
	added, deleted, err := b.measure(ops)
	if err != nil {
		return err
	}
	b.writeMu.Lock()
	defer b.writeMu.Unlock()
	need := flushRoom + b.promised
	if added > 0 {
		need += added + deleteRoom
	}
	if err := b.patiently(func() error { return needSpace(b.dir, need) }); err != nil {
		return err
	}
	b.noteGrowth(added + deleted)
	return b.commit(ops, deleted)
}

// measure returns about how many bytes ops add, and how many they delete.
func (b *Badger) measure(ops []Op) (added, deleted int64, err error) {
	const perEntry = 16 // no more than a table spends on one
	for _, op := range ops {
		if op.Value != nil {
			added += int64(len(op.Key)+len(op.Value)) + perEntry
			continue
		}
		err = b.view(latest, func(txn *badger.Txn) error {
			if item, err := txn.Get(op.Key); err == nil {
				deleted += item.EstimatedSize() + 2*perEntry
			}
			return nil
		})
		if err != nil {
			break
		}
	}
	return added, deleted, err
}

// deletedKey holds Badger.deleted. Every commit sets it, which also makes all new
// tables overlap, so that Badger merges them in one step.
var deletedKey = []byte{0xff}

func (b *Badger) commit(ops []Op, deleted int64) (err error) {
	if b.db == nil {
		return b.failed
	}
	txn := b.db.NewTransactionAt(b.version, true)
	defer txn.Discard()
	if err := txn.Set(deletedKey, binary.AppendVarint(nil, b.deleted+deleted)); err != nil {
		return err
	}
	for _, op := range ops {
		if op.Value == nil {
			err = txn.Delete(op.Key)
		} else {
			err = txn.Set(op.Key, op.Value)
		}
		if err != nil {
			return err
		}
	}
	b.version, b.deleted = b.version+1, b.deleted+deleted
	if err := txn.CommitAt(b.version, nil); err != nil {
		return fmt.Errorf("writing to %s: %w", b.dir, err)
	}
	return nil
}

// Size implements Store.
func (b *Badger) Size() (int64, error) { return diskUsage(b.dir, "") }
