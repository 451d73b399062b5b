package index

import (
	"errors"
	"sync"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

var errUnsorted = errors.New("index: keys to merge are not sorted")

// builder cuts a sorted stream of keys into leaves. It keeps its first error.
type builder struct {
	encoder
	blockKeys int
	makeLeaf  func(data []byte) (*node, error) // makes a leaf of a block, which is valid during the call
	keys      []ids.Key
	leaves    []subtree
	err       error
}

var builders = sync.Pool{New: func() any { return new(builder) }}

func (s *Store) newBuilder(makeLeaf func([]byte) (*node, error)) *builder {
	w := builders.Get().(*builder)
	w.blockKeys, w.makeLeaf = s.blockKeys, makeLeaf
	return w
}

func (w *builder) release() {
	w.makeLeaf, w.keys, w.leaves, w.err = nil, w.keys[:0], nil, nil
	builders.Put(w)
}

// add takes keys that are not below any it has, and skips repeats.
func (w *builder) add(keys []ids.Key) {
	for len(keys) > 0 {
		if n := len(w.keys); n > 0 && !less(&w.keys[n-1], &keys[0]) {
			if w.keys[n-1] != keys[0] && w.err == nil {
				w.err = errUnsorted
			}
			keys = keys[1:]
			continue
		}
		// Half a block is held back, so that the last leaf is never tiny.
		full := w.blockKeys + w.blockKeys/2 + 1
		n, limit := 1, min(len(keys), full-len(w.keys))
		for n < limit && less(&keys[n-1], &keys[n]) {
			n++
		}
		if w.keys, keys = append(w.keys, keys[:n]...), keys[n:]; len(w.keys) == full {
			w.emit(w.blockKeys)
		}
	}
}

// addRowsBelow adds the rows of b from row on that are below limit, or all if
// limit is nil, and returns the row it stopped at.
func (w *builder) addRowsBelow(b *Block, row int, limit *ids.Key) int {
	end := b.Len()
	if limit != nil {
		end = b.lowerBound(row, limit, true)
	}
	var keys [16]ids.Key
	for row < end {
		n := min(len(keys), end-row)
		for i := range n {
			keys[i] = b.Key(row + i)
		}
		w.add(keys[:n])
		row += n
	}
	return end
}

// underfull reports whether finishing now would make a leaf that is too small.
func (w *builder) underfull() bool { return len(w.keys) > 0 && len(w.keys) < w.blockKeys/2 }

// finish appends to out the leaves of all keys added since it was last called.
func (w *builder) finish(out []subtree) ([]subtree, error) {
	if len(w.keys) > 0 {
		w.emit(len(w.keys))
	}
	out, w.leaves = append(out, w.leaves...), w.leaves[:0]
	return out, w.err
}

func (w *builder) emit(n int) {
	if w.err == nil {
		var leaf *node
		leaf, w.err = w.makeLeaf(w.block(w.keys[:n]))
		w.leaves = append(w.leaves, subtree{leaf, 0, int64(n), w.keys[0]})
	}
	w.keys = w.keys[:copy(w.keys, w.keys[n:])]
}
