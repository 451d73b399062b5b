package expr

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const (
	minMemo = 1 << 5
	maxMemo = 1 << 17 // slots of 16 bytes, at most half of them in use
	// From this size on a lookup is likely a cache miss, so a table with few hits costs more than it saves.
	trialMemo = 1 << 13
)

// memo holds the results of a one-variable expression, in a hash table that
// starts afresh when it is full, and is bypassed for a while if it is seldom hit.
type memo struct {
	slots  []memoSlot
	used   int
	hits   int // since the table last grew
	bypass int // calls still to go without a lookup

	// A run of one key, as a sorted scan gives, needs no table and counts as no hit.
	lastKey    ids.ID
	lastResult *ids.ID
	spare      ids.ID // the entry of a key that is not in the table
}

type memoSlot struct{ key, result ids.ID }

// entry returns the place of key's result, which the caller fills unless it is
// known. The key ids.None is never known.
func (m *memo) entry(key ids.ID) (result *ids.ID, known bool) {
	if key == m.lastKey && key != ids.None {
		return m.lastResult, true
	}
	m.lastKey, m.lastResult = key, &m.spare
	if m.bypass > 0 {
		m.bypass--
		return &m.spare, false
	}
	if key == ids.None || 2*m.used >= len(m.slots) && !m.makeRoom() {
		return &m.spare, false
	}
	slot := m.find(key)
	if known = slot.key == key; known {
		m.hits++
	} else {
		slot.key = key
		m.used++
	}
	m.lastResult = &slot.result
	return m.lastResult, known
}

func (m *memo) find(key ids.ID) *memoSlot {
	mask := uint64(len(m.slots) - 1)
	for i := uint64(key) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if slot := &m.slots[i]; slot.key == key || slot.key == ids.None {
			return slot
		}
	}
}

// makeRoom reports false if it starts a bypass instead.
func (m *memo) makeRoom() bool {
	// Random draws from as many keys as the largest table holds give about this many hits.
	enough := m.used / (2 * maxMemo / max(1, len(m.slots)))
	if len(m.slots) >= trialMemo && m.hits < enough {
		m.bypass, m.hits = 32*m.used, enough // the next trial is at the next size
		return false
	}
	if m.hits = 0; len(m.slots) == maxMemo {
		clear(m.slots)
		m.used = 0
		return true
	}
	old := m.slots
	m.slots = make([]memoSlot, max(minMemo, 4*len(old)))
	for _, slot := range old {
		if slot.key != ids.None {
			*m.find(slot.key) = slot
		}
	}
	return true
}
