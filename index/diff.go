package index

import (
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Diff visits, in SPO order, the changes that turn before into after. It skips
// all that the two share, so between two versions of a Set it costs about what
// changed. It stops at visit's first error.
func Diff(before, after *Set, visit func(Change) error) error {
	if before.Tree(ids.SPO) == after.Tree(ids.SPO) {
		return nil
	}
	a := diffSide{traversal: newTraversal(before.Tree(ids.SPO)), block: &emptyBlock}
	b := diffSide{traversal: newTraversal(after.Tree(ids.SPO)), block: &emptyBlock}
	for a.hasRows() || b.hasRows() || !a.done() || !b.done() {
		var err error
		switch {
		case a.needsBlock() && b.needsBlock():
			err = diffSubtrees(&a, &b, visit)
		case a.needsBlock():
			err = a.load()
		case b.needsBlock():
			err = b.load()
		default:
			err = diffRow(&a, &b, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type diffSide struct {
	traversal
	block *Block
	row   int
}

func (s *diffSide) hasRows() bool    { return s.row < s.block.Len() }
func (s *diffSide) needsBlock() bool { return !s.hasRows() && !s.done() }

func (s *diffSide) load() (err error) {
	if err = s.descend(); err == nil {
		s.row = 0
		s.block, err = s.store.peekBlock(s.pop().node)
	}
	return err
}

// diffSubtrees takes one step when both sides are between blocks.
func diffSubtrees(a, b *diffSide, visit func(Change) error) error {
	x, y := a.top(), b.top()
	switch {
	case x.node == y.node:
		a.pop()
		b.pop()
		return nil
	case x.height > y.height:
		return a.enter()
	case y.height > 0:
		return b.enter()
	}
	baseX, patchX := x.node.patched()
	baseY, patchY := y.node.patched()
	if baseX != baseY || a.limit() != b.limit() {
		return a.load()
	}
	a.pop()
	b.pop()
	undo := make([]keyChange, len(patchX))
	for i, c := range patchX {
		undo[i] = keyChange{c.key, !c.remove}
	}
	for _, c := range combine(undo, patchY) {
		if err := visit(Change{ids.SPO.Quad(c.key), c.remove}); err != nil {
			return err
		}
	}
	return nil
}

// diffRow takes the least row of the two sides. A side with no rows has ended.
func diffRow(a, b *diffSide, visit func(Change) error) error {
	side := a
	if !a.hasRows() {
		side = b
	} else if b.hasRows() {
		key := b.block.Key(b.row)
		if c := a.block.compare(a.row, &key); c == 0 {
			a.row++
			b.row++
			return nil
		} else if c > 0 {
			side = b
		}
	}
	side.row++
	return visit(Change{ids.SPO.Quad(side.block.Key(side.row - 1)), side == a})
}
