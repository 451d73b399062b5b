package expr

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const (
	minMemo = 1 << 5
	maxMemo = 1 << 17 // slots of 16 bytes, at most half of them in use
	// From this size on, a memo that is hardly ever hit takes a rest.
	trialMemo = 1 << 13
)

// memo remembers the results of a one-variable expression, in a hash table that
// starts afresh when it is full.
type memo struct {
	slots      []memoSlot
	used, hits int
	resting    int    // calls to go without a look
	spare      ids.ID // the entry for what is not remembered
}

type memoSlot struct{ key, result ids.ID }

// entry returns the place of key's result, which the caller fills unless it is
// known. The key ids.None is never remembered.
func (m *memo) entry(key ids.ID) (result *ids.ID, known bool) {
	if key == ids.None {
		return &m.spare, false
	}
	if m.resting > 0 {
		m.resting--
		return &m.spare, false
	}
	if 2*m.used >= len(m.slots) {
		m.makeRoom()
	}
	slot := m.find(key)
	if known = slot.key == key; known {
		m.hits++
	} else {
		slot.key = key
		m.used++
	}
	return &slot.result, known
}

func (m *memo) find(key ids.ID) *memoSlot {
	mask := uint64(len(m.slots) - 1)
	for i := uint64(key) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if slot := &m.slots[i]; slot.key == key || slot.key == ids.None {
			return slot
		}
	}
}

func (m *memo) makeRoom() {
	if len(m.slots) >= trialMemo && m.hits < m.used/256 {
		m.resting = 16 * m.used
	}
	if len(m.slots) == maxMemo {
		clear(m.slots)
		m.used, m.hits = 0, 0
		return
	}
	old := m.slots
	m.slots = make([]memoSlot, max(minMemo, 4*len(old)))
	for _, slot := range old {
		if slot.key != ids.None {
			*m.find(slot.key) = slot
		}
	}
}
