package index

import (
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Tree is an immutable sorted set of keys. The nil Tree is empty. It is safe
// for concurrent use.
type Tree struct {
	store *Store
	subtree
	saved subtree // the last version that was written out whole; it owns the blobs
}

// subtree is a node together with what its parent knows of it.
type subtree struct {
	node   *node // nil only for an empty tree
	height int   // zero for a leaf
	count  int64
	first  ids.Key // no key of this subtree is below it, and every earlier key is
}

// node is a leaf or a branch, as its height says.
type node struct {
	block cache.Slot[Block]    // a leaf's keys
	page  atomic.Pointer[page] // a branch's children, kept once they are read
	ref   blob.Ref             // zero until it is written out
	edit  *edit                // the contents of a leaf that has no ref
}

var emptyBlock Block

// Len returns the number of keys.
func (t *Tree) Len() int64 {
	if t == nil {
		return 0
	}
	return t.count
}

// Find returns the block whose range holds key, or the first if key is below
// all, and the rank of its first row. Only an empty Tree has an empty block.
func (t *Tree) Find(key *ids.Key) (b *Block, start int64, err error) {
	if t.Len() == 0 {
		return &emptyBlock, 0, nil
	}
	at, err := t.leaf(key)
	if err != nil {
		return nil, 0, err
	}
	if b = at.leaf.block.Get(); b == nil {
		b, err = t.store.loadBlock(at.leaf)
	}
	return b, at.start, err
}

// leafRange is a leaf, the rank of its first row, and the range of its keys.
type leafRange struct {
	leaf         *node
	start        int64
	first, limit *ids.Key // nil for no bound
}

func (at leafRange) holds(key *ids.Key) bool {
	return (at.first == nil || !less(key, at.first)) && (at.limit == nil || less(key, at.limit))
}

func (t *Tree) leaf(key *ids.Key) (at leafRange, err error) {
	at.leaf = t.node
	for range t.height {
		p := at.leaf.page.Load()
		if p == nil {
			if p, err = t.store.page(at.leaf); err != nil {
				return leafRange{}, err
			}
		}
		i := p.find(key)
		if i > 0 {
			at.first = &p.firsts[i]
		}
		at.leaf, at.start, at.limit = p.nodes[i], at.start+p.starts[i], p.limit(i, at.limit)
	}
	return at, nil
}

// At returns the block that holds the key of the given rank, which must be
// below Len, and the rank of its first row.
func (t *Tree) At(rank int64) (b *Block, start int64, err error) {
	if t.Len() == 0 {
		return &emptyBlock, 0, nil
	}
	n := t.node
	for range t.height {
		p := n.page.Load()
		if p == nil {
			if p, err = t.store.page(n); err != nil {
				return nil, 0, err
			}
		}
		i := p.at(rank - start)
		n, start = p.nodes[i], start+p.starts[i]
	}
	if b = n.block.Get(); b == nil {
		b, err = t.store.loadBlock(n)
	}
	return b, start, err
}

// has asks a patch and its base separately, so that a writer does not build a
// patched block for each change.
func (t *Tree) has(key *ids.Key) (bool, error) {
	if t.Len() == 0 {
		return false, nil
	}
	at, err := t.leaf(key)
	if err != nil {
		return false, err
	}
	base, patch := at.leaf.patched()
	if i, found := searchPatch(patch, key); found {
		return !patch[i].remove, nil
	}
	b := base.block.Get()
	if b == nil {
		if b, err = t.store.loadBlock(base); err != nil {
			return false, err
		}
	}
	row := b.lowerBound(0, key, false)
	return row < b.Len() && b.compare(row, key) == 0, nil
}

// roots returns the present and the saved root of t, which may be nil.
func (t *Tree) roots() (present, saved subtree) {
	if t == nil {
		return subtree{}, subtree{}
	}
	return t.subtree, t.saved
}
