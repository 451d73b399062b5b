package exec

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/ids"
)

// rowTable numbers distinct rows of IDs from 0. It holds no pointers, so the
// garbage collector passes over it.
type rowTable struct {
	width int
	n     int32
	rows  []ids.ID // one after the other
	slots []uint64 // the high half of a row's hash, then its number plus 1; 0 if free
	shift uint
	key   []ids.ID
}

const absent = -1

func newRowTable(width int) *rowTable {
	const firstBits = 4
	return &rowTable{width: width, slots: make([]uint64, 1<<firstBits), shift: 64 - firstBits, key: make([]ids.ID, width)}
}

func (t *rowTable) size() int64 { return 8 * int64(cap(t.rows)+len(t.slots)) }

func (t *rowTable) row(number int32) []ids.ID {
	return t.rows[int(number)*t.width:][:t.width]
}

// keyOf returns one row of columns, in a buffer that the next call reuses.
func (t *rowTable) keyOf(columns [][]ids.ID, row int) []ids.ID {
	for i := range t.key {
		t.key[i] = columns[i][row]
	}
	return t.key
}

func hashRow(key []ids.ID) (hash uint64) {
	for _, id := range key {
		hi, lo := bits.Mul64(hash^uint64(id)^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
		hash = hi ^ lo
	}
	return hash &^ (1<<32 - 1)
}

// locate returns the number of key or absent, and the slot where it belongs.
func (t *rowTable) locate(key []ids.ID, hash uint64) (number int32, slot int) {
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

// find returns the number of key, or absent.
func (t *rowTable) find(key []ids.ID) int32 {
	number, _ := t.locate(key, hashRow(key))
	return number
}

// add returns the number of key, and whether it is new.
func (t *rowTable) add(key []ids.ID) (number int32, added bool) {
	hash := hashRow(key)
	number, slot := t.locate(key, hash)
	if number != absent {
		return number, false
	}
	t.rows = append(t.rows, key...)
	t.n++
	t.slots[slot] = hash | uint64(t.n)
	if int(t.n) > len(t.slots)/2 {
		t.grow()
	}
	return t.n - 1, true
}

// grow doubles the slots. They are picked by the hash's high bits, so it reads
// and writes in order.
func (t *rowTable) grow() {
	old := t.slots
	t.slots, t.shift = make([]uint64, 2*len(old)), t.shift-1
	for _, entry := range old {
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

// number stores the number of each row of a batch. New rows are added, or absent
// if the table is frozen.
func (t *rowTable) number(keys *batch, frozen bool, numbers []int32) {
	for row := range keys.n {
		repeat := row > 0
		for i := range t.key {
			id := keys.cols[i][row]
			repeat, t.key[i] = repeat && id == t.key[i], id
		}
		switch {
		case repeat:
			numbers[row] = numbers[row-1]
		case frozen:
			numbers[row] = t.find(t.key)
		default:
			numbers[row], _ = t.add(t.key)
		}
	}
}
