package index

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// edit is a leaf that exists only in memory: either an encoded block, or a
// patch over another leaf, which has no patch itself.
type edit struct {
	data  []byte
	base  *node
	patch []keyChange
}

// keyChange adds a key that is absent or removes one that is present.
type keyChange struct {
	key    ids.Key
	remove bool
}

func searchPatch(patch []keyChange, key *ids.Key) (int, bool) {
	return slices.BinarySearchFunc(patch, *key, func(c keyChange, key ids.Key) int { return c.key.Compare(&key) })
}

// growth returns by how many keys a patch lengthens its leaf.
func growth(patch []keyChange) int {
	n := len(patch)
	for i := range patch {
		if patch[i].remove {
			n -= 2
		}
	}
	return n
}

// patched splits a leaf into an unpatched one and a patch, which may be empty.
func (n *node) patched() (base *node, patch []keyChange) {
	if n.edit != nil && n.edit.base != nil {
		return n.edit.base, n.edit.patch
	}
	return n, nil
}

// loadBlock reads a leaf into the cache.
func (s *Store) loadBlock(leaf *node) (*Block, error) {
	b, bytes, err := s.readBlock(leaf)
	if err != nil {
		return nil, err
	}
	if leaf.edit != nil {
		leaf.block.SetTransient() // the next commit, or a rollback, replaces it
	}
	return leaf.block.Put(s.blobs.Cache(), b, bytes), nil
}

// peekBlock returns the keys of a leaf and leaves the cache as it is.
func (s *Store) peekBlock(leaf *node) (*Block, error) {
	if b := leaf.block.Get(); b != nil {
		return b, nil
	}
	b, _, err := s.readBlock(leaf)
	return b, err
}

func (s *Store) readBlock(leaf *node) (b *Block, bytes int64, err error) {
	switch {
	case leaf.edit == nil:
		data, err := s.blobs.Get(leaf.ref)
		if err != nil {
			return nil, 0, err
		}
		return s.decodeBlock(data)
	case leaf.edit.base == nil:
		return s.decodeBlock(leaf.edit.data)
	}
	if b, err = s.peekBlock(leaf.edit.base); err != nil {
		return nil, 0, err
	}
	return s.patchBlock(b, leaf.edit.patch)
}

func (s *Store) patchBlock(base *Block, patch []keyChange) (b *Block, bytes int64, err error) {
	rows := make([]int, len(patch))
	row := 0
	for i := range patch {
		row = base.lowerBound(row, &patch[i].key, true)
		if present := row < base.Len() && base.compare(row, &patch[i].key) == 0; present != patch[i].remove {
			return nil, 0, errPatch
		}
		rows[i] = row
	}
	b = new(Block)
	n := base.Len() + growth(patch)
	for c, old := range base.Cols {
		if staysConstant(old, patch, c) {
			column, allocated := s.constant(old[0], n)
			b.Cols[c], bytes = column, bytes+allocated
			continue
		}
		column, from := make([]ids.ID, 0, n), 0
		for i, row := range rows {
			column, from = append(column, old[from:row]...), row
			if patch[i].remove {
				from++
			} else {
				column = append(column, patch[i].key[c])
			}
		}
		b.Cols[c], bytes = append(column, old[from:]...), bytes+int64(n)*8
	}
	return b, bytes + b.finish(), nil
}

func staysConstant(column []ids.ID, patch []keyChange, c int) bool {
	for i := range patch {
		if patch[i].key[c] != column[0] {
			return false
		}
	}
	return slices.Equal(column[1:], column[:len(column)-1])
}
