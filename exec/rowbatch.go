package exec

import (
	"runtime"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// This file looks up a whole batch in a rowTable.

// number stores the number of each row of a batch. New rows are added, or absent
// if the table is frozen. Many goroutines may use a frozen table.
func (t *rowTable) number(keys *batch, frozen bool, numbers []int32) {
	if t.ascending {
		if !frozen && t.numberAscending(keys, numbers) {
			return
		}
		t.hashAll()
	}
	var room [16]ids.ID
	key := append(room[:0], make([]ids.ID, t.width)...)
	if t.byID != nil {
		t.numberByID(keys.cols[0][:keys.n], frozen, numbers, key)
		return
	}
	// Until a row has its number, numbers holds the high half of its hash.
	numbers = numbers[:keys.n]
	hashRows(keys, numbers, key)
	const cached = 1 << 14 // slots that stay in the processor's cache anyway
	if len(t.slots) > cached {
		t.prefetch(numbers)
	}
	var previous int32
	for row, high := range numbers {
		if row > 0 && high == previous && repeats(keys.cols, row) {
			numbers[row] = numbers[row-1]
			continue
		}
		previous = high
		number, free := t.firstProbe(keys.cols, row, uint64(high)<<32)
		if number == absent && (!free || !frozen) {
			number = t.numberOf(rowOf(key, keys.cols, row), frozen)
		}
		numbers[row] = number
	}
}

// repeats reports whether a row equals the one before.
func repeats(columns [][]ids.ID, row int) bool {
	for _, column := range columns {
		if column[row] != column[row-1] {
			return false
		}
	}
	return true
}

// hashRows stores the high half of each row's hash.
func hashRows(keys *batch, highs []int32, key []ids.ID) {
	switch len(key) {
	case 1:
		for row, id := range keys.cols[0][:len(highs)] {
			highs[row] = int32(mix(0, id) >> 32)
		}
	case 2:
		second := keys.cols[1][:len(highs)]
		for row, id := range keys.cols[0][:len(highs)] {
			highs[row] = int32(mix(mix(0, id), second[row]) >> 32)
		}
	default:
		for row := range highs {
			highs[row] = int32(hashRow(rowOf(key, keys.cols, row)) >> 32)
		}
	}
}

// firstProbe returns the number of a row if it is in the first slot that has its
// hash, as nearly every known row is, and else absent. free says that no slot has it.
func (t *rowTable) firstProbe(columns [][]ids.ID, row int, hash uint64) (number int32, free bool) {
	slot := int(hash >> t.shift)
	for t.slots[slot] != 0 && t.slots[slot]>>32 != hash>>32 {
		slot = (slot + 1) & (len(t.slots) - 1)
	}
	number = int32(t.slots[slot]) - 1
	if number != absent {
		for i, id := range t.row(number) {
			if columns[i][row] != id {
				return absent, false
			}
		}
	}
	return number, number == absent
}

func (t *rowTable) numberOf(key []ids.ID, frozen bool) int32 {
	if frozen {
		return t.find(key)
	}
	number, _ := t.add(key)
	return number
}

func (t *rowTable) numberByID(column []ids.ID, frozen bool, numbers []int32, key []ids.ID) {
	// The first loop only loads, so its cache misses overlap. The second deals with
	// the keys that are hashed or new, if there are any.
	const hashed = absent - 1
	arrays, numbers, least := t.byID, numbers[:len(column)], int32(0)
	for row, id := range column {
		number := int32(hashed)
		if array, i := arrays[id.Tag()], id.Payload(); i < uint64(len(array)) {
			number = array[i] - 1
		}
		numbers[row], least = number, min(least, number)
	}
	if least == 0 || frozen && least == absent {
		return
	}
	if !frozen {
		t.rows = growBorrowing(t.q, t.rows, len(column))
	}
	for row, id := range column {
		if numbers[row] == hashed {
			key[0] = id
			numbers[row] = t.numberOf(key, frozen)
		} else if numbers[row] == absent && !frozen {
			entry := &arrays[id.Tag()][id.Payload()]
			if *entry == 0 { // else it came earlier in this batch
				t.rows, t.n = append(t.rows, id), t.n+1
				*entry = t.n
			}
			numbers[row] = *entry - 1
		}
	}
}

// prefetch loads the slots and rows that some hashes will need, in loops so short
// that their cache misses overlap.
func (t *rowTable) prefetch(highs []int32) {
	var sum uint64
	for _, high := range highs {
		sum += t.slots[uint64(high)<<32>>t.shift]
	}
	for _, high := range highs {
		if entry := int32(t.slots[uint64(high)<<32>>t.shift]); entry > 0 {
			sum += uint64(t.rows[int(entry-1)*t.width])
		}
	}
	runtime.KeepAlive(sum)
}
