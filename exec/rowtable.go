package exec

import (
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// rowTable is a hash table, with linear probing, that numbers distinct rows of
// IDs from 0. It holds no pointers, so the garbage collector does not scan it.
type rowTable struct {
	width int
	n     int32
	rows  []ids.ID // one after the other
	slots []uint64 // the high half of a row's hash, then its number plus 1; 0 if free
	shift uint

	// While ascending is set, every key has been above the one before, as from a
	// sorted scan. None is hashed then, since only the last can come again.
	ascending bool

	expected float64 // rows, by the planner's estimate, if there is one

	// The dictionary numbers IRIs, blank nodes and literals densely. A table of one
	// column that comes to hold a good part of one kind finds those with no hashing.
	q        *query
	byID     *arraysByTag // nil until then
	hashed   int
	arrayLen int // of all arrays together
}

// arraysByTag holds, for each tag and payload, a number plus 1. An ID that is
// beyond its tag's array, as most tags have none, is hashed.
type arraysByTag [numTags][]int32

const numTags = 16

const absent = -1

func (q *query) newRowTable(width int) *rowTable {
	const firstBits = 4
	return &rowTable{q: q, width: width, slots: make([]uint64, 1<<firstBits), shift: 64 - firstBits}
}

// size includes the slots that an ascending table may yet need.
func (t *rowTable) size() int64 {
	return int64(8*(cap(t.rows)+max(len(t.slots), 2*int(t.n)*bit(t.ascending))) + 4*t.arrayLen)
}

func (t *rowTable) row(number int32) []ids.ID {
	return t.rows[int(number)*t.width:][:t.width]
}

// rowOf copies one row of columns into dst.
func rowOf(dst []ids.ID, columns [][]ids.ID, row int) []ids.ID {
	for i := range dst {
		dst[i] = columns[i][row]
	}
	return dst
}

func hashRow(key []ids.ID) (hash uint64) {
	for _, id := range key {
		hash = mix(hash, id)
	}
	return hash &^ (1<<32 - 1)
}

func mix(hash uint64, id ids.ID) uint64 {
	hi, lo := bits.Mul64(hash^uint64(id)^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

// probe returns the number of key or absent, and the slot where it belongs.
func (t *rowTable) probe(key []ids.ID, hash uint64) (number int32, slot int) {
slots:
	for slot = int(hash >> t.shift); ; slot = (slot + 1) & (len(t.slots) - 1) {
		entry := t.slots[slot]
		if entry == 0 {
			return absent, slot
		}
		if entry>>32 != hash>>32 {
			continue
		}
		number = int32(entry) - 1
		for i, id := range t.row(number) {
			if key[i] != id {
				continue slots
			}
		}
		return number, slot
	}
}

// entryByID returns the place of a key in byID, or nil if it is hashed.
func (t *rowTable) entryByID(key []ids.ID) *int32 {
	if t.byID != nil {
		if array, i := t.byID[key[0].Tag()], key[0].Payload(); i < uint64(len(array)) {
			return &array[i]
		}
	}
	return nil
}

// find returns the number of key, or absent.
func (t *rowTable) find(key []ids.ID) int32 {
	if t.ascending {
		t.hashAll()
	}
	if entry := t.entryByID(key); entry != nil {
		return *entry - 1
	}
	number, _ := t.probe(key, hashRow(key))
	return number
}

// add returns the number of key, and whether it is new.
func (t *rowTable) add(key []ids.ID) (number int32, added bool) {
	if t.ascending {
		t.hashAll()
	}
	if entry := t.entryByID(key); entry != nil {
		if added = *entry == 0; added {
			*entry = t.push(key)
		}
		return *entry - 1, added
	}
	hash := hashRow(key)
	number, slot := t.probe(key, hash)
	if number != absent {
		return number, false
	}
	t.slots[slot] = hash | uint64(t.push(key))
	if t.hashed++; t.hashed > len(t.slots)/2 {
		t.grow()
	}
	return t.n - 1, true
}

func (t *rowTable) push(key []ids.ID) int32 {
	t.rows = append(growBorrowing(t.q, t.rows, len(key)), key...)
	t.n++
	return t.n
}

// growDoubling makes room for n more. Plain append would grow a long slice
// in small steps, and copy it five times over.
func growDoubling[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		return slices.Grow(s, len(s)+n)
	}
	return s
}

// grow at least doubles the slots. They are picked by the hash's high bits, so it reads
// and writes in order.
func (t *rowTable) grow() {
	if t.width == 1 {
		t.addArrays()
	}
	old := t.slots
	doublings := t.doublings()
	t.slots, t.shift = borrowZeroed[uint64](t.q, len(old)<<doublings), t.shift-doublings
	if doublings > 1 {
		t.rows = growBorrowing(t.q, t.rows, t.width*max(0, min(len(t.slots)/2, int(min(t.expected, 1<<30)))-2*int(t.n)))
	}
	if len(old) < 2*t.q.opts.Sharing.Hash || t.q.opts.Pool.Free() == 0 {
		t.place(old)
		return
	}
	// Each part of the old slots maps to the same part of the new, but for a few
	// entries that probing carries across its edge.
	parts := min(1<<bits.Len(uint(t.q.opts.Pool.Size())), len(old))
	strays, size := make([][]uint64, parts), len(old)/parts
	t.q.forEach(parts, func(i int) {
		strays[i] = t.placeWithin(i*size<<doublings, (i+1)*size<<doublings, old[i*size:(i+1)*size])
	})
	t.place(slices.Concat(strays...))
}

// place puts entries into free slots. Zeros are skipped.
func (t *rowTable) place(entries []uint64) {
	for _, entry := range entries {
		if entry == 0 {
			continue
		}
		slot := int(entry >> t.shift)
		for t.slots[slot] != 0 {
			slot = (slot + 1) & (len(t.slots) - 1)
		}
		t.slots[slot] = entry
	}
}

// placeWithin is place, but touches only the slots from lo to hi. It returns the
// entries that need others.
func (t *rowTable) placeWithin(lo, hi int, entries []uint64) (strays []uint64) {
	for _, entry := range entries {
		if entry == 0 {
			continue
		}
		slot := int(entry >> t.shift)
		for slot >= lo && slot < hi && t.slots[slot] != 0 {
			slot++
		}
		if slot >= lo && slot < hi {
			t.slots[slot] = entry
		} else {
			strays = append(strays, entry)
		}
	}
	return strays
}

// doublings returns how often to double the slots. Most of the time of a table
// goes to fresh memory, so one that is expected to grow much further skips sizes,
// unless a wrong estimate could then bring the budget near.
func (t *rowTable) doublings() uint {
	const large, most = 1 << 7, 3
	n := uint(1)
	for len(t.slots) >= large && t.byID == nil && n < most {
		slots := int64(len(t.slots)) << n
		if t.expected <= float64(slots/2) || slots*int64(16+8*t.width) > t.q.memory.limit/8 {
			break
		}
		n++
	}
	return n
}

// addArrays gives an array to each kind of term that the table holds enough of.
func (t *rowTable) addArrays() {
	const sparsest = 128 // terms of the store for each key
	var counts [numTags]uint64
	for _, id := range t.rows {
		counts[id.Tag()]++
	}
	for tag := ids.IRI; tag <= ids.Literal; tag++ {
		size := t.q.src.Dict.Extent(tag) + 1
		if size > sparsest*counts[tag] || int64(4*size) > t.q.memory.limit/16 || t.byID != nil && t.byID[tag] != nil {
			continue
		}
		if t.byID == nil {
			t.byID = new(arraysByTag)
		}
		array := borrowZeroed[int32](t.q, int(size))
		for number, id := range t.rows {
			if id.Tag() == tag && id.Payload() < size {
				array[id.Payload()] = int32(number + 1)
			}
		}
		t.byID[tag], t.arrayLen = array, t.arrayLen+len(array)
	}
}
