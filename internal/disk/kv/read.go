package kv

import (
	"bytes"
	"slices"

	"github.com/dgraph-io/badger/v4/y"
)

// parts returns what the store consists of now. Only a holder of rewriteMu may
// read the contents of the tables, which could otherwise be unmapped meanwhile.
func (b *Badger) parts() (active *memtable, frozen []*memtable, tables *tableSet) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	return b.active, b.frozen, b.tables
}

// Get implements Store.
func (b *Badger) Get(key []byte) ([]byte, error) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	seek := y.KeyWithTs(key, newest)
	var v y.ValueStruct
	if b.active != nil {
		v = b.active.list.Get(seek)
	}
	for i := len(b.frozen) - 1; i >= 0 && v.Version == 0; i-- {
		v = b.frozen[i].list.Get(seek)
	}
	if v.Version != 0 {
		v.Value = bytes.Clone(v.Value) // or the caller would keep the whole memtable alive
	} else if found, err := b.tables.find(seek, true); err != nil {
		return nil, err
	} else {
		v = found.ValueStruct
	}
	if v.Version == 0 || isTombstone(v) {
		return nil, ErrNotFound
	}
	return v.Value, nil
}

// List implements Store.
func (b *Badger) List(from, to []byte, limit int) (keys [][]byte, _ error) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	memtables := b.frozen
	if b.active != nil {
		memtables = append(slices.Clip(memtables), b.active)
	}
	if len(from) == 0 {
		from = []byte{0} // Badger has no empty key
	}
	err := scan(memtables, b.tables.overlapping(from, to), from, func(key []byte, v y.ValueStruct) bool {
		if bytes.Compare(key, to) >= 0 {
			return false
		}
		if !isTombstone(v) {
			keys = append(keys, key)
		}
		return len(keys) < limit
	})
	return keys, err
}

// sizeOfDeleted returns how many bytes of tables the deletions among ops make garbage.
func (b *Badger) sizeOfDeleted(ops []Op) (size int64) {
	for _, op := range ops {
		if op.Value == nil {
			b.mu.RLock()
			found, _ := b.tables.find(y.KeyWithTs(op.Key, newest), false) // it only steers
			b.mu.RUnlock()
			size += int64(len(found.Value))
		}
	}
	return size
}
