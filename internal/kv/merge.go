package kv

import (
	"bytes"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/y"

	"github.com/rdfstore/rdfstore/internal/fault"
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
func (b *Badger) noteGrowth(added, deleted int64) {
	b.garbage += deleted
	if b.unchecked += added + deleted; b.unchecked >= memTableSize/2 {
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
	b.mergeMu.Lock()
	defer b.mergeMu.Unlock()
	size, err := b.Size()
	if err != nil || b.db == nil {
		return
	}
	b.writeMu.Lock()
	garbage := b.garbage
	b.writeMu.Unlock()
	if garbage >= max(policy.minGarbage, size/policy.share) {
		err = b.reclaim()
	} else if b.db.Levels()[0].NumTables >= policy.newTables {
		err = b.merge()
	}
	if err != nil {
		b.logger.Warn("cannot reclaim space", "store", b.dir, "error", err)
	}
}

// Reclaim implements Store.
func (b *Badger) Reclaim() error {
	if b.readOnly {
		return fault.ErrReadOnly
	}
	b.mergeMu.Lock()
	defer b.mergeMu.Unlock()
	return b.reclaim()
}

func (b *Badger) reclaim() error {
	garbage, err := b.flush()
	if err == nil && len(b.db.Tables()) == 1 {
		_, err = b.flush() // Badger will not merge a lone table
	}
	if err == nil {
		err = b.merge()
	}
	if err == nil {
		b.writeMu.Lock()
		b.garbage -= garbage
		b.writeMu.Unlock()
	}
	return err
}

// flush turns the memtable into a table, and returns the garbage that is then
// in tables. Short of dropping data, Badger does this only by closing, so reads
// pause while at most a few memtables are written.
func (b *Badger) flush() (garbage int64, err error) {
	b.writeMu.Lock()
	defer b.writeMu.Unlock()
	if err := needRoomToFlush(b.dir); err != nil {
		return 0, err
	}
	if err := b.commit([]Op{{Key: []byte("~")}}); err != nil { // so that there is a table to write
		return 0, err
	}
	b.readMu.Lock()
	defer b.readMu.Unlock()
	if err = b.stop(); err == nil {
		err = b.start(false)
	}
	b.failed = err
	return b.garbage, err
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
	b.db.SetDiscardTs(b.version)
	if err := needSpace(b.dir, mergeRoom(inputs)+flushRoom); err != nil {
		return err
	}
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
