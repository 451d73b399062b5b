package exec

import (
	"math/bits"
	"sync"
	"unsafe"
)

// A query of a few milliseconds may fill megabytes of tables. Fresh memory for those
// costs page faults and collections, which can take as long as the query. So tables
// of middling size borrow blocks, which go back to a pool when the query ends.

const (
	leastBlockBits, mostBlockBits = 13, 23 // of their bytes
	maxBorrowed                   = 32 << 20
)

// blockPools holds *[]uint64, by the power of two of their bytes.
var blockPools [mostBlockBits + 1]sync.Pool

// borrowed is the blocks of one query. A table that outgrows one cannot give it back
// sooner, so they are limited to a small part of the budget.
type borrowed struct {
	mu     sync.Mutex
	blocks []*[]uint64
	bytes  int64
}

// cell is a type without pointers, so that any block can hold it.
type cell interface{ ~uint64 | ~int32 }

// borrow returns n cells that hold anything.
func borrow[T cell](q *query, n int) []T {
	class := bits.Len(uint(n)*uint(unsafe.Sizeof(T(0))) - 1)
	if class < leastBlockBits || class > mostBlockBits {
		return make([]T, n)
	}
	b := &q.borrowed
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.bytes+1<<class > min(maxBorrowed, q.memory.limit/32) {
		return make([]T, n)
	}
	block, ok := blockPools[class].Get().(*[]uint64)
	if !ok {
		block = new(make([]uint64, 1<<class/8))
	}
	b.blocks, b.bytes = append(b.blocks, block), b.bytes+1<<class
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(*block))), n)
}

// borrowZeroed returns n cells that hold 0.
func borrowZeroed[T cell](q *query, n int) []T {
	if n*int(unsafe.Sizeof(T(0))) > 1<<mostBlockBits {
		return make([]T, n) // which is clear already
	}
	cells := borrow[T](q, n)
	clear(cells)
	return cells
}

// borrowAbsent returns n cells that hold absent.
func borrowAbsent(q *query, n int) []int32 {
	cells := borrow[int32](q, n)
	for done := copy(cells, []int32{absent}); done < n; done *= 2 {
		copy(cells[done:], cells[:done])
	}
	return cells
}

// growBorrowing is growDoubling, but the new room holds anything.
func growBorrowing[T cell](q *query, s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(borrow[T](q, 2*len(s)+n)[:0], s...)
}

func (b *borrowed) release() {
	for _, block := range b.blocks {
		blockPools[bits.Len(uint(8*len(*block)-1))].Put(block)
	}
	b.blocks = nil
}
