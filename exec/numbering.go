package exec

import (
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// numbering passes its input on, and numbers the key of each row in a rowTable,
// as DISTINCT and the build side of a hash join need. Once the table is too large
// for the processor's cache, it reads a block of batches ahead and inserts their
// keys on several cores. The numbers are the same either way.
type numbering struct {
	q     *query
	input operator
	keys  projection

	table   *rowTable
	frozen  bool    // new keys are not added, and get the number absent
	numbers []int32 // of the batch yielded last

	block        batch // the rows read ahead
	blockNumbers []int32
	yielded      int // of block
	out          batch
	inserter     blockInserter
}

func (n *numbering) next() *batch {
	if n.yielded == n.block.n {
		if n.frozen || n.table.byID != nil || n.table.hashed < n.q.opts.Sharing.Hash || n.q.opts.Pool.Free() == 0 {
			return n.nextBatch()
		}
		n.readBlock()
	}
	from := n.yielded
	n.yielded = min(n.block.n, from+n.q.batchSize)
	n.numbers = n.blockNumbers[from:n.yielded]
	return n.out.window(&n.block, from, n.yielded).orNil()
}

func (n *numbering) nextBatch() *batch {
	in := n.input.next()
	if in != nil {
		n.blockNumbers = resized(n.blockNumbers, in.n)
		n.numbers = n.blockNumbers
		n.table.number(n.keys.of(in), n.frozen, n.numbers)
	}
	return in
}

func (n *numbering) readBlock() {
	n.block.n, n.yielded = 0, 0
	n.inserter.keys = n.inserter.keys[:0]
	for n.block.n <= n.q.opts.Sharing.Hash/4 {
		in := n.input.next()
		if in == nil {
			break
		}
		n.block.appendBatch(in)
		n.inserter.add(n.keys.of(in))
	}
	n.blockNumbers = resized(n.blockNumbers, n.block.n)
	if n.inserter.insert(n.q, n.table, n.blockNumbers); n.q.halted() {
		n.block.n = 0
	}
}

func (n *numbering) reset() {
	n.block.n, n.yielded, n.frozen = 0, 0, false
	n.input.reset()
}

// blockInserter adds many keys to a rowTable at once, with no locks. A key's slot
// is picked by the high bits of its hash, so those also partition the table: each
// task has the keys of one range of slots, and touches no other slot.
//
// Final numbers depend on all earlier keys, so a task gives a new key the
// provisional number that it would have if every key of the block were new. One
// pass in the block's order then closes the gaps.
type blockInserter struct {
	keys       []ids.ID // row after row
	partitions []partition
	partOf     []uint16 // by row
}

type partition struct {
	probes []probe
	read   int // of probes, by the last pass
}

// probe is the search for one key.
type probe struct {
	hash   uint32 // the high half
	row    int32  // in the block
	number int32  // perhaps provisional; absent if the search left the partition
	slot   uint32
}

func (b *blockInserter) add(keys *batch) {
	width, start := len(keys.cols), len(b.keys)
	b.keys = slices.Grow(b.keys, width*keys.n)[:start+width*keys.n]
	for i, column := range keys.cols {
		for row, id := range column[:keys.n] {
			b.keys[start+row*width+i] = id
		}
	}
}

// insert stores the number of each key, as rowTable.add would give it.
func (b *blockInserter) insert(q *query, t *rowTable, numbers []int32) {
	key := func(row int) []ids.ID { return b.keys[row*t.width:][:t.width] }
	for t.hashed+len(numbers) > len(t.slots)/2 {
		t.grow()
	}
	if t.byID != nil { // growing has made the table one that needs no hashing
		for row := range numbers {
			numbers[row], _ = t.add(key(row))
		}
		return
	}

	const partitionsPerCore, mostBits = 4, 8
	partBits := min(uint(bits.Len(uint(partitionsPerCore*q.opts.Pool.Size()-1))), mostBits, 64-t.shift)
	b.partitions, b.partOf = resized(b.partitions, 1<<partBits), resized(b.partOf, len(numbers))
	for i := range b.partitions {
		b.partitions[i] = partition{probes: b.partitions[i].probes[:0]}
	}
	for row := range numbers {
		hash := hashRow(key(row))
		p := &b.partitions[hash>>(64-partBits)]
		p.probes, b.partOf[row] = append(p.probes, probe{hash: uint32(hash >> 32), row: int32(row)}), uint16(hash>>(64-partBits))
	}

	t.rows = append(growBorrowing(t.q, t.rows, len(b.keys)), b.keys...)
	q.forEach(len(b.partitions), func(i int) {
		t.insertBelow((i+1)*(len(t.slots)>>partBits), b.partitions[i].probes)
	})
	if !q.halted() {
		b.renumber(t, numbers)
	}
}

// insertBelow finds or provisionally adds keys, unless their search reaches the
// slot end. It would then reach it for any later copy of the key as well.
func (t *rowTable) insertBelow(end int, probes []probe) {
	const overlapped = 64
	for group := range slices.Chunk(probes, overlapped) {
		for i := range group { // only so that the cache misses overlap
			group[i].slot = uint32(t.slots[uint64(group[i].hash)<<32>>t.shift])
		}
		for i := range group {
			p := &group[i]
			hash, provisional := uint64(p.hash)<<32, t.n+p.row
			p.number = absent
			for slot := int(hash >> t.shift); slot < end && p.number == absent; slot++ {
				switch entry := t.slots[slot]; {
				case entry == 0:
					t.slots[slot], p.number, p.slot = hash|uint64(provisional+1), provisional, uint32(slot)
				case entry>>32 == hash>>32 && slices.Equal(t.row(int32(entry)-1), t.row(provisional)):
					p.number = int32(entry) - 1
				}
			}
		}
	}
}

// renumber turns provisional numbers into final ones, and moves the new keys together.
func (b *blockInserter) renumber(t *rowTable, numbers []int32) {
	base := t.n
	// The few searches that left their partition, while all keys are still in place.
	for i := range b.partitions {
		for k := range b.partitions[i].probes {
			if p := &b.partitions[i].probes[k]; p.number == absent {
				hash := uint64(p.hash) << 32
				number, slot := t.probe(t.row(base+p.row), hash)
				if p.number = number; number == absent {
					t.slots[slot], p.number, p.slot = hash|uint64(base+p.row+1), base+p.row, uint32(slot)
				}
			}
		}
	}
	for row := range numbers {
		part := &b.partitions[b.partOf[row]]
		p := &part.probes[part.read]
		part.read++
		switch {
		case p.number < base:
			numbers[row] = p.number
		case p.number < base+p.row: // a copy of an earlier key of the block
			numbers[row] = numbers[p.number-base]
		default:
			if numbers[row] = t.n; t.n != p.number {
				copy(t.row(t.n), t.row(p.number))
				t.slots[p.slot] = uint64(p.hash)<<32 | uint64(t.n+1)
			}
			t.n++
		}
	}
	t.hashed += int(t.n - base)
	t.rows = t.rows[:int(t.n)*t.width]
}
