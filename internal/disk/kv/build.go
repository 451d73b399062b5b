package kv

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// partition shares entries out to narrow tables and at most one mixed table.
func partition(entries []entry, ownTable int64) (parts [][]entry) {
	var sizes [256]int64
	for _, e := range entries {
		if !isTombstone(e.ValueStruct) {
			sizes[e.key[0]] += storedSize(e.key, e.Value)
		}
	}
	const rest = 256
	var byPrefix [rest + 1][]entry
	for _, e := range entries {
		prefix := int(e.key[0])
		if isTombstone(e.ValueStruct) || sizes[prefix] < ownTable {
			prefix = rest
		}
		byPrefix[prefix] = append(byPrefix[prefix], e)
	}
	return slices.DeleteFunc(byPrefix[:], func(part []entry) bool { return part == nil })
}

// writeTable builds a table, syncs it and reads it back.
func (b *Badger) writeTable(entries []entry) (*tableFile, error) {
	data, info := buildTable(entries)
	info.id = b.nextTable
	b.nextTable++
	path := filepath.Join(b.dir, tableName(info.id))
	if err := writeFile(path, data); err != nil {
		return nil, err
	}
	t, err := readBack(b.dir, info)
	if err != nil {
		b.remove(tableName(info.id))
		// The store itself is sound, so the error must not match ErrCorrupt.
		if _, system := errors.AsType[*fs.PathError](err); !system {
			err = errors.New(err.Error())
		}
		return nil, fmt.Errorf("reading back a new table: %w", err)
	}
	return t, nil
}

func buildTable(entries []entry) ([]byte, tableInfo) {
	info := tableInfo{first: entries[0].key, last: entries[len(entries)-1].key}
	o := tableOptions()
	for _, e := range entries {
		o.TableSize += uint64(storedSize(e.key, e.Value))
		info.maxVersion = max(info.maxVersion, e.Version)
		if isTombstone(e.ValueStruct) || e.key[0] != info.first[0] {
			info.kind = mixed
		}
	}
	builder := table.NewTableBuilder(o)
	defer builder.Close()
	for _, e := range entries {
		builder.Add(y.KeyWithTs(e.key, e.Version), e.ValueStruct, 0)
	}
	data := builder.Finish()
	info.size, info.sum = int64(len(data)), crc32.Checksum(data, castagnoli)
	return data, info
}

func readBack(dir string, info tableInfo) (*tableFile, error) {
	path := filepath.Join(dir, tableName(info.id))
	if sum, err := fileSum(path); err != nil {
		return nil, err
	} else if sum != info.sum {
		return nil, fmt.Errorf("%s differs from what was written", path)
	}
	return mapTable(dir, info)
}
