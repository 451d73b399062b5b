package kv

import (
	"bytes"
	"runtime/debug"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// scan visits, in order and until told to stop, the newest entry of each key from
// from on. The visitor may keep the key. The value lies in its memtable or table.
func scan(memtables []*memtable, tables []*tableFile, from []byte, visit func(key []byte, v y.ValueStruct) bool) (err error) {
	defer guard(&err, debug.SetPanicOnFault(true), tables...)
	var sources []y.Iterator
	for _, m := range memtables {
		sources = append(sources, m.list.NewUniIterator(false))
	}
	var damaged *tableFile
	for _, t := range tables {
		reader, err := t.open()
		if err != nil {
			return err
		}
		sources = append(sources, &checkedIterator{Iterator: reader.NewIterator(0), file: t, damaged: &damaged})
	}
	if len(sources) == 0 {
		return nil
	}
	it := table.NewMergeIterator(sources, false)
	defer it.Close()
	var key []byte
	for it.Seek(y.KeyWithTs(from, newest)); damaged == nil && it.Valid(); it.Next() {
		if next := y.ParseKey(it.Key()); !bytes.Equal(next, key) {
			v := it.Value()
			key, v.Version = bytes.Clone(next), y.ParseTs(it.Key())
			if !visit(key, v) {
				break
			}
		}
	}
	if damaged != nil {
		return diagnose("a block cannot be read", damaged)
	}
	return nil
}

// checkedIterator tells a block that cannot be read from the end of the table.
// Badger's iterator just stops at either.
type checkedIterator struct {
	*table.Iterator
	file    *tableFile
	damaged **tableFile
}

func (it *checkedIterator) Seek(key []byte) {
	if it.Iterator.Seek(key); !it.Valid() && bytes.Compare(y.ParseKey(key), it.file.last) <= 0 {
		*it.damaged = it.file
	}
}

func (it *checkedIterator) Next() {
	atEnd := bytes.Equal(y.ParseKey(it.Key()), it.file.last)
	if it.Iterator.Next(); !it.Valid() && !atEnd {
		*it.damaged = it.file
	}
}
