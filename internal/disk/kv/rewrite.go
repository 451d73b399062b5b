package kv

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/dgraph-io/badger/v4/y"
)

// rewriting replaces the oldest frozen memtable, or some tables, by new tables
// that hold those of their entries that still matter.
type rewriting struct {
	memtable *memtable
	inputs   []*tableFile

	others  *tableSet            // the tables that stay
	garbage map[*tableFile]int64 // what this adds to theirs
	outputs []*tableFile
}

type entry struct {
	key []byte
	y.ValueStruct
}

// rewrite does all of r or changes nothing. The caller holds rewriteMu.
func (b *Badger) rewrite(r *rewriting) error {
	b.written.Store(true)
	_, _, tables := b.parts()
	if len(b.obsolete) > 0 { // free their space first, and keep failed attempts from piling up
		if err := b.install(&rewriting{others: tables}); err != nil {
			return err
		}
	}
	r.others, r.garbage = tables.without(r.inputs), map[*tableFile]int64{}
	if err := b.writeOutputs(r); err != nil {
		b.discard(r.outputs)
		return err
	}
	return b.install(r)
}

func (b *Badger) writeOutputs(r *rewriting) (err error) {
	defer guard(&err, debug.SetPanicOnFault(true), r.inputs...)
	entries, err := r.survivors()
	if err != nil {
		return err
	}
	for _, part := range partition(entries, b.limits.ownTable) {
		t, err := b.writeTable(part)
		if err != nil {
			return err
		}
		r.outputs = append(r.outputs, t)
	}
	if len(r.outputs) == 0 {
		return nil
	}
	return SpaceError(SyncDir(b.dir)) // their names must be durable before a manifest that lists them
}

// survivors returns, in order, the entries that must be kept. Only tables are
// consulted: whatever is still in a memtable is newer, and may not be durable.
func (r *rewriting) survivors() (entries []entry, _ error) {
	var memtables []*memtable
	if r.memtable != nil {
		memtables = append(memtables, r.memtable)
	}
	uncounted := r.memtable != nil || slices.ContainsFunc(r.inputs, func(t *tableFile) bool { return t.kind == unmerged })
	err := scan(memtables, r.inputs, []byte{0}, func(key []byte, v y.ValueStruct) bool {
		other, err := r.others.find(y.KeyWithTs(key, newest), false)
		switch {
		case err != nil: // keeping an entry is always safe, and a damaged table must not stop a flush
		case other.Version >= v.Version: // it is superseded
			if isTombstone(other.ValueStruct) {
				r.garbage[other.table] += storedSize(key, nil)
			}
			return true
		case other.Version == 0 && isTombstone(v): // nothing is left for it to hide
			return true
		case other.Version != 0 && uncounted:
			r.garbage[other.table] += storedSize(key, other.Value)
		}
		v.Meta &= bitDelete | bitValuePointer
		entries = append(entries, entry{key, v})
		return true
	})
	return entries, err
}

// install lists the outputs of r in place of its inputs, and deletes those.
func (b *Badger) install(r *rewriting) error {
	next := newTableSet(slices.Concat(r.others.all, r.outputs))
	m := manifest{flushed: b.flushed}
	if r.memtable != nil {
		m.flushed = max(m.flushed, r.memtable.last)
	}
	for _, t := range next.all {
		info := t.tableInfo
		info.garbage = min(info.size, info.garbage+r.garbage[t])
		m.tables = append(m.tables, info)
	}
	if err := writeFile(filepath.Join(b.dir, manifestFile+".new"), m.encode()); err != nil {
		b.discard(r.outputs)
		return err
	}
	if err := renameNew(b.dir, manifestFile); err != nil {
		// A crash could leave either manifest, so the files of both must stay for now.
		b.retire(r.outputs)
		return err
	}
	b.flushed = m.flushed

	b.mu.Lock()
	for i, t := range next.all {
		t.garbage = m.tables[i].garbage
	}
	if b.tables = next; r.memtable != nil {
		b.frozen = slices.Clone(b.frozen[1:])
		b.obsolete = append(b.obsolete, r.memtable.logNames...)
	}
	b.mu.Unlock()

	b.retire(r.inputs)
	names := b.obsolete
	b.obsolete = nil
	for _, name := range names {
		b.remove(name)
	}
	return nil
}

// discard deletes tables that no manifest has ever listed.
func (b *Badger) discard(tables []*tableFile) {
	unmap(tables)
	for _, t := range tables {
		b.remove(tableName(t.id))
	}
}

// retire marks tables for deletion once a manifest without them is durable.
func (b *Badger) retire(tables []*tableFile) {
	unmap(tables)
	for _, t := range tables {
		b.obsolete = append(b.obsolete, tableName(t.id))
	}
}

// remove deletes a file that no manifest needs, or else tries again after the next rewrite.
func (b *Badger) remove(name string) {
	if err := os.Remove(filepath.Join(b.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		b.logger.Warn("cannot delete an old file", "error", err)
		b.obsolete = append(b.obsolete, name)
	}
}
