package kv

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// admission says when a write must wait or be refused. Writes yield to Commits,
// so that a bulk load neither stalls small commits nor takes the last of the disk.
type admission struct {
	frozen int   // it waits while this many memtables are not yet flushed
	spare  int64 // bytes that it must leave free
}

var (
	forWrite  = admission{frozen: 2, spare: 4 << 20}
	forCommit = admission{frozen: 4, spare: 256 << 10}
)

// Write implements Store.
func (b *Badger) Write(ops []Op) error {
	frees := b.sizeOfDeleted(ops)
	return b.write(ops, forWrite, func(m *memtable, t transaction) error {
		keep := (!m.unsynced || m.unlogged != nil) && len(m.unlogged)+int(addedSize(ops)) <= b.limits.syncByLog
		if keep {
			m.unlogged = t.appendTo(m.unlogged)
		} else {
			m.unlogged = nil
		}
		m.unsynced, m.frees = true, m.frees+frees
		return nil
	})
}

// Commit implements Store.
func (b *Badger) Commit(ops []Op) error {
	return b.write(ops, forCommit, func(m *memtable, t transaction) error {
		t.ownSync = true
		return b.appendToLog(m, t.appendTo(make([]byte, 0, addedSize(ops)+64)))
	})
}

// Confirm implements Store.
func (b *Badger) Confirm() error {
	if b.readOnly {
		return errs.ErrReadOnly
	}
	_, frozen, _ := b.parts()
	for _, m := range slices.Backward(frozen) {
		if m.doubtful {
			return b.flushThrough(m)
		}
	}
	return nil
}

// Sync implements Store.
func (b *Badger) Sync() error {
	if b.readOnly {
		return nil
	}
	b.writeMu.Lock()
	var err error
	if m := b.active; m != nil && m.unlogged != nil && !b.mustFlush(forCommit) {
		if err = b.appendToLog(m, m.unlogged); err == nil {
			m.unsynced, m.unlogged = false, nil
		}
	} else if m != nil && m.unsynced {
		b.freeze()
	}
	_, frozen, _ := b.parts()
	b.writeMu.Unlock()
	for _, m := range slices.Backward(frozen) {
		if err == nil && (m.unsynced || m.doubtful) {
			return b.flushThrough(m)
		}
	}
	return b.note(err)
}

// write adds ops to the active memtable, once record has accepted them.
func (b *Badger) write(ops []Op, a admission, record func(*memtable, transaction) error) error {
	if b.readOnly {
		return errs.ErrReadOnly
	}
	if len(ops) == 0 {
		return nil
	}
	if err := b.admit(ops, a); err != nil {
		return b.note(err)
	}
	m, err := b.lockMemtable(ops, a)
	if err != nil {
		return err
	}
	defer b.writeMu.Unlock()
	b.version++
	m.last = b.version
	if err := record(m, transaction{ops: ops, version: b.version}); err != nil {
		return b.note(err)
	}
	if m.add(ops, b.version); m.frees >= b.limits.table {
		b.freeze() // reclamation sees only what has been flushed
	}
	return nil
}

// lockMemtable takes writeMu, and returns an active memtable that has room for ops.
func (b *Badger) lockMemtable(ops []Op, a admission) (*memtable, error) {
	b.written.Store(true)
	for {
		b.writeMu.Lock()
		if b.active != nil && !b.active.fits(ops) {
			b.freeze()
		}
		if !b.mustFlush(a) {
			break
		}
		_, frozen, _ := b.parts()
		b.writeMu.Unlock()
		if len(frozen) > 0 {
			if err := b.flushThrough(frozen[0]); err != nil {
				return nil, err
			}
		}
	}
	if b.active == nil {
		m := newMemtable(max(b.limits.table, arenaSize(ops)))
		b.mu.Lock()
		b.active = m
		b.mu.Unlock()
		b.wakeWorker() // there may be work left from the last time that the store was open
	}
	return b.active, nil
}

func (b *Badger) mustFlush(a admission) bool {
	_, frozen, _ := b.parts()
	return len(frozen) >= a.frozen || slices.ContainsFunc(frozen, func(m *memtable) bool { return m.doubtful })
}

// appendToLog makes entries of the active memtable durable. The caller holds writeMu.
func (b *Badger) appendToLog(m *memtable, entries []byte) (err error) {
	if m.log == nil {
		name := logName(b.nextLog)
		b.nextLog++
		if m.log, err = createLog(b.dir, name); err != nil {
			return SpaceError(err)
		}
		m.logNames = append(m.logNames, name)
	}
	if err := m.log.append(entries); err != nil {
		m.doubtful = true
		b.freeze()
		return SpaceError(err)
	}
	return nil
}

// freeze queues the active memtable, if any, to be flushed. The caller holds writeMu.
func (b *Badger) freeze() {
	m := b.active
	if m == nil {
		return
	}
	if m.log != nil {
		m.log.file.Close() // all that counts has been synced
	}
	m.log, m.unlogged = nil, nil
	b.mu.Lock()
	b.active, b.frozen = nil, append(slices.Clip(b.frozen), m)
	b.mu.Unlock()
	b.wakeWorker()
}

func addedSize(ops []Op) (size int64) {
	for _, op := range ops {
		size += storedSize(op.Key, op.Value) + 8
	}
	return size
}
