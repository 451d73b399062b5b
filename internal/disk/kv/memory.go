package kv

import (
	"bytes"
	"context"
	"slices"
	"sync"

	"github.com/tidwall/btree"
)

// Memory is a Store that lives in memory. It remembers which writes are not yet
// durable, so that tests can lose them.
type Memory struct {
	mu       sync.RWMutex
	values   btree.Map[string, []byte]
	size     int64
	unsynced []Op // for each write since the last Sync, the Op that undoes it
}

// NewMemory returns an empty Memory.
func NewMemory() *Memory { return new(Memory) }

// Get implements Store.
func (m *Memory) Get(key []byte) ([]byte, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if value, ok := m.values.Get(string(key)); ok {
		return value, nil
	}
	return nil, ErrNotFound
}

// List implements Store.
func (m *Memory) List(from, to []byte, limit int) (keys [][]byte, _ error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	m.values.Ascend(string(from), func(key string, _ []byte) bool {
		if key >= string(to) {
			return false
		}
		keys = append(keys, []byte(key))
		return len(keys) < limit
	})
	return keys, nil
}

// Write implements Store.
func (m *Memory) Write(ops []Op) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, op := range ops {
		m.unsynced = append(m.unsynced, m.apply(op))
	}
	return nil
}

// Commit implements Store.
func (m *Memory) Commit(ops []Op) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, op := range ops {
		m.apply(op)
		m.unsynced = slices.DeleteFunc(m.unsynced, func(undo Op) bool { return bytes.Equal(undo.Key, op.Key) })
	}
	return nil
}

// Confirm implements Store.
func (m *Memory) Confirm() error { return nil }

// Sync implements Store.
func (m *Memory) Sync() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.unsynced = nil
	return nil
}

func (m *Memory) apply(op Op) (undo Op) {
	var old []byte
	if op.Value == nil {
		old, _ = m.values.Delete(string(op.Key))
	} else {
		old, _ = m.values.Set(string(op.Key), op.Value)
		m.size += int64(len(op.Key) + len(op.Value))
	}
	if old != nil {
		m.size -= int64(len(op.Key) + len(old))
	}
	return Op{op.Key, old}
}

// Crash undoes each Write since the last Sync for which lose returns true.
func (m *Memory) Crash(lose func() bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for i := len(m.unsynced) - 1; i >= 0; i-- {
		if lose() {
			m.apply(m.unsynced[i])
		}
	}
	m.unsynced = nil
}

// Reclaim implements Store.
func (m *Memory) Reclaim(context.Context) error { return m.Sync() }

// Health implements Store.
func (m *Memory) Health() error { return nil }

// Size implements Store.
func (m *Memory) Size() (int64, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.size, nil
}

// Close implements Store. The contents stay, so that m can be opened again.
func (m *Memory) Close() error { return nil }
