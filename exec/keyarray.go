package exec

import "github.com/rdfstore/rdfstore/internal/term/ids"

// keyArray finds the first row of a joinTable for a key of one column with one load
// and no branch. For each tag it covers the range of IDs between the least key and
// the greatest. Terms are numbered as they are loaded, so those of a kind lie close.
type keyArray struct {
	ranges [numTags]keyRange
	firsts []int32 // the ranges one after the other, each followed by absent
}

type keyRange struct {
	least         ids.ID
	start, length uint64 // in firsts
}

// keyRanges lays out a keyArray for some keys, and returns how long it would be.
func keyRanges(keys []ids.ID) (ranges [numTags]keyRange, length uint64) {
	var greatest [numTags]ids.ID
	for tag := range ranges {
		ranges[tag].least = ids.Max
	}
	for _, id := range keys {
		tag := id.Tag()
		ranges[tag].least, greatest[tag] = min(ranges[tag].least, id), max(greatest[tag], id)
	}
	for tag := range ranges {
		r := &ranges[tag]
		if r.start = length; r.least <= greatest[tag] {
			r.length = min(uint64(greatest[tag]-r.least)+1, 1<<40) // far too long already
		}
		length += r.length + 1
	}
	return ranges, length
}

// arrayAfter returns the table's keyArray once one core has probed it often enough
// to pay for making that, or else nil.
func (t *joinTable) arrayAfter(q *query, probes int) *keyArray {
	const (
		cellsPerProbe       = 16            // cleared in the time that the array saves a probe
		cached, cellsPerKey = 64 << 10, 256 // a longer one would miss the cache where the table does not
	)
	if t.onlyArray {
		return &t.array
	}
	if t.keys.width != 1 || probes < max(q.batchSize, int(t.keys.n)/2) {
		return nil
	}
	t.measured.do(q, func() { t.array.ranges, t.arrayLength = keyRanges(t.keys.rows) })
	most := min(cellsPerProbe*probes, max(cached, cellsPerKey*int(t.keys.n)), int(q.memory.limit/64))
	if t.arrayLength > uint64(most) {
		return nil
	}
	t.arrayed.do(q, func() { t.fillArray(q) })
	return &t.array
}

// arrayAtOnce makes the keyArray of a table that is not hashed yet, if that is quicker
// than hashing, and reports whether it did.
func (t *joinTable) arrayAtOnce(q *query) bool {
	const cellsPerKey = 64 // cleared in the time that it takes to hash one
	if t.keys.width != 1 {
		return false
	}
	t.array.ranges, t.arrayLength = keyRanges(t.keys.rows)
	if t.onlyArray = t.arrayLength <= uint64(min(cellsPerKey*int64(t.keys.n), q.memory.limit/64)); t.onlyArray {
		t.fillArray(q)
	}
	return t.onlyArray
}

func (t *joinTable) fillArray(q *query) {
	// It is only an aid, so it makes other operators spill and never fails the query.
	new(reservation).resize(&q.memory, 4*int64(t.arrayLength))
	t.array.firsts = borrowAbsent(q, int(t.arrayLength))
	for number, id := range t.keys.rows {
		t.array.firsts[t.array.place(id)] = t.heads[number]
	}
}

// place returns the index of id in firsts. An ID below its range wraps round to a
// huge offset, so min sends all that are outside to the absent after the range.
func (a *keyArray) place(id ids.ID) uint64 {
	r := &a.ranges[id.Tag()]
	return r.start + min(uint64(id-r.least), r.length)
}

func (a *keyArray) find(keys []ids.ID, firsts []int32) {
	firsts = firsts[:len(keys)]
	for row, id := range keys {
		firsts[row] = a.firsts[a.place(id)]
	}
}
