package kv

import (
	"bytes"
	"encoding/binary"
	"runtime/debug"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/y"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Badger's own compactors are off. They could fill the disk, or panic on a
// damaged table, where nothing can stop them; they would rewrite a bulk load
// as it arrives; and they might never reach what was deleted. Instead, merge
// checks the tables and the free space and then has Badger merge all new tables
// into the last level.

// mergePolicy says when a merge is worth its cost.
type mergePolicy struct {
	newTables  int   // each slows a Get a little
	minGarbage int64 // bytes
	share      int64 // garbage must also be this fraction of the store, so that rewriting pays
}

var (
	whileOpen = mergePolicy{newTables: 32, minGarbage: 2 * memTableSize, share: 4}
	// More tables are allowed here, so that a brief run after a big load does not pay for it.
	atClose = mergePolicy{newTables: 64, minGarbage: 256 << 10, share: 8}
)

// noteGrowth is called with writeMu held.
func (b *Badger) noteGrowth(bytes int64) {
	if b.unchecked += bytes; b.unchecked >= memTableSize/2 {
		b.unchecked = 0
		select {
		case b.wake <- struct{}{}:
		default:
		}
	}
}

func (b *Badger) mergeWhenWoken() {
	for {
		select {
		case <-b.wake:
		case <-b.closing:
			return
		}
		select {
		case <-time.After(250 * time.Millisecond): // deletions come in bursts
			b.mergeIfDue(whileOpen)
		case <-b.closing:
			return
		}
	}
}

func (b *Badger) mergeIfDue(policy mergePolicy) {
	err := b.merging(func() error {
		size, err := b.Size()
		switch {
		case err != nil:
			return err
		case b.garbage(b.db.Tables(), latest) >= max(policy.minGarbage, size/policy.share):
			return b.reclaim()
		case b.db.Levels()[0].NumTables >= policy.newTables:
			return b.merge()
		}
		return nil
	})
	if err != nil {
		b.logger.Warn("cannot reclaim space", "store", b.dir, "error", err)
	}
}

// merging runs work that may merge tables or replace db, one at a time.
func (b *Badger) merging(work func() error) (err error) {
	b.mergeMu.Lock()
	defer b.mergeMu.Unlock()
	if b.db == nil {
		return b.failed
	}
	defer guard(&err, debug.SetPanicOnFault(true))
	return work()
}

// deletedBy returns the bytes deleted up to a version that is still stored.
func (b *Badger) deletedBy(version uint64) int64 {
	count, _ := b.getAt(deletedKey, version) // if a table is damaged, merge will say so
	n, _ := binary.Varint(count)
	return n
}

// garbage returns the bytes deleted up to version that no merge has dropped.
func (b *Badger) garbage(tables []badger.TableInfo, version uint64) int64 {
	return b.deletedBy(version) - b.deletedBy(newest(tables, 1))
}

// newest returns the last version in the tables from a level on.
func newest(tables []badger.TableInfo, level int) (version uint64) {
	for _, t := range tables {
		if t.Level >= level {
			version = max(version, t.MaxVersion)
		}
	}
	return version
}

// Reclaim implements Store.
func (b *Badger) Reclaim() error {
	if b.readOnly {
		return errs.ErrReadOnly
	}
	return b.merging(b.reclaim)
}

func (b *Badger) reclaim() error {
	err := b.flush()
	if err == nil && len(b.db.Tables()) == 1 {
		err = b.flush() // Badger will not merge a lone table
	}
	if err != nil {
		return err
	}
	return b.merge()
}

// flush turns the memtable into a table. Short of dropping data, Badger does
// this only by closing, so reads pause while the table is written.
func (b *Badger) flush() (err error) {
	b.writeMu.Lock()
	defer b.writeMu.Unlock()
	if err := b.needRoom(0); err != nil {
		return err
	}
	if err := b.commit(nil, 0); err != nil { // so that there is a table to write
		return err
	}
	b.readMu.Lock()
	defer b.readMu.Unlock()
	if err = b.stop(); err == nil {
		err = b.start(false)
	}
	b.failed = err
	return err
}

func (b *Badger) merge() error {
	tables := b.db.Tables()
	inputs := mergeInputs(tables)
	for _, t := range inputs {
		if err := checkTable(b.dir, t.ID, true); err != nil {
			return err
		}
	}
	b.writeMu.Lock()
	defer b.writeMu.Unlock()
	if err := b.needRoom(max(0, mergeRoom(inputs)-b.garbage(tables, newest(tables, 0)))); err != nil {
		return err
	}
	b.db.SetDiscardTs(latest) // nobody reads old versions
	// Tables written meanwhile join the merge, which may then rewrite all of the
	// store. So writers go on only if there is ample room for that.
	if worst := mergeRoom(tables); needSpace(b.dir, 2*worst+4*flushRoom) == nil {
		b.promised = worst
		b.writeMu.Unlock()
		defer func() {
			b.writeMu.Lock()
			b.promised = 0
		}()
	}
	return spaceError(b.db.Flatten(1))
}

// mergeInputs returns the new tables and those in the same range of keys.
func mergeInputs(tables []badger.TableInfo) (inputs []badger.TableInfo) {
	var low, high []byte
	for _, t := range tables {
		if left := y.ParseKey(t.Left); t.Level == 0 && (low == nil || bytes.Compare(left, low) < 0) {
			low = left
		}
		if right := y.ParseKey(t.Right); t.Level == 0 && bytes.Compare(right, high) > 0 {
			high = right
		}
	}
	for _, t := range tables {
		if bytes.Compare(y.ParseKey(t.Right), low) >= 0 && bytes.Compare(y.ParseKey(t.Left), high) <= 0 {
			inputs = append(inputs, t)
		}
	}
	return inputs
}

// mergeRoom returns the most that merging tables can write before it frees them.
func mergeRoom(tables []badger.TableInfo) (size int64) {
	for _, t := range tables {
		size += int64(t.OnDiskSize)
	}
	return size + size/16
}
