// Package keytab is a hash table that numbers byte strings in the order in
// which they are added. It holds a few large pointer-free arrays, so the
// garbage collector has nothing to scan however many keys there are.
package keytab

import (
	"encoding/binary"
	"hash/maphash"
)

var seed = maphash.MakeSeed()

// Hash returns the hash to pass along with key. It differs between processes.
func Hash(key []byte) uint32 { return uint32(maphash.Bytes(seed, key)) }

// Table maps keys to 0, 1, 2 and so on. The zero Table is empty and has
// allocated nothing. Goroutines may share a Table that none of them changes.
type Table struct {
	slots   []entry // linear probing, at most half full
	entries []entry // by index
	arena   arena
}

type entry struct {
	hash uint32
	at   place
}

const (
	entrySize = 8
	minSlots  = 4
)

// Len returns the number of keys.
func (t *Table) Len() int { return len(t.entries) }

// Size returns the bytes of memory that t holds.
func (t *Table) Size() int64 { return t.arena.size + entrySize*int64(len(t.slots)+cap(t.entries)) }

// Full reports whether no further key may be added, which takes at least 8 GiB.
func (t *Table) Full() bool { return len(t.arena.chunks) >= maxChunks }

// Key returns the key with index i. Its bytes do not change until Reset.
func (t *Table) Key(i int) []byte {
	key, _ := t.arena.get(t.entries[i].at)
	return key
}

// Hash returns the hash of the key with index i.
func (t *Table) Hash(i int) uint32 { return t.entries[i].hash }

// Find returns the index of key, or -1.
func (t *Table) Find(hash uint32, key []byte) int {
	slots := t.slots
	if len(slots) == 0 {
		return -1
	}
	mask := uint32(len(slots) - 1)
	for i := hash & mask; slots[i].at != nowhere; i = (i + 1) & mask {
		if slots[i].hash == hash {
			if held, index := t.arena.get(slots[i].at); string(held) == string(key) {
				return index
			}
		}
	}
	return -1
}

// Add copies key, which must be absent, into t and returns its index.
func (t *Table) Add(hash uint32, key []byte) int {
	index := len(t.entries)
	if 2*index >= len(t.slots) {
		t.grow()
	}
	e := entry{hash, t.arena.put(key, index)}
	t.entries = append(t.entries, e)
	insert(t.slots, e)
	return index
}

func (t *Table) grow() {
	slots := make([]entry, max(minSlots, 2*len(t.slots)))
	for _, e := range t.slots {
		if e.at != nowhere {
			insert(slots, e)
		}
	}
	t.slots = slots
	t.entries = append(make([]entry, 0, len(slots)/2), t.entries...)
}

func insert(slots []entry, e entry) {
	mask := uint32(len(slots) - 1)
	i := e.hash & mask
	for slots[i].at != nowhere {
		i = (i + 1) & mask
	}
	slots[i] = e
}

// MaxGuesses is how many keys one call of Guess takes.
const MaxGuesses = 64

// Guess finds keys of other, from index from on, in t, as many as indexes has
// room for. An index is right or -1, and is seldom -1 for a key that t holds.
// It beats as many calls of Find on a large table because each of its loops
// makes loads that do not depend on each other, so their cache misses overlap.
func (t *Table) Guess(other *Table, from int, indexes []int) {
	var places [MaxGuesses]place
	wanted := other.entries[from : from+len(indexes)]
	if len(t.slots) > 0 {
		mask := uint32(len(t.slots) - 1)
		for i, e := range wanted {
			first, second := t.slots[e.hash&mask], t.slots[(e.hash+1)&mask]
			at := nowhere
			if second.hash == e.hash {
				at = second.at
			}
			if first.hash == e.hash {
				at = first.at
			}
			places[i] = at
		}
	}
	for i, at := range places[:len(wanted)] {
		indexes[i] = -1
		if at != nowhere {
			indexes[i] = int(binary.LittleEndian.Uint32(t.arena.record(at)))
		}
	}
	for i, at := range places[:len(wanted)] {
		if at != nowhere {
			if held, _ := t.arena.get(at); string(held) != string(other.Key(from+i)) {
				indexes[i] = -1
			}
		}
	}
}

// Reset empties t and keeps some of its memory.
func (t *Table) Reset() {
	clear(t.slots)
	t.entries = t.entries[:0]
	t.arena.reset()
}
