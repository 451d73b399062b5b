package bulk

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// cell stands for a term within one chunk: an index above a kind.
type cell uint32

// The kinds of cell.
const (
	inlineCell cell = iota
	textCell
	blankCell
	tripleCell

	kindBits = 2
	kindMask = 1<<kindBits - 1
)

func makeCell(kind cell, index int) cell { return cell(index)<<kindBits | kind }

// defaultGraph is the cell of ids.None, which is always the first inline ID.
const defaultGraph = inlineCell

// cellQuads is the quads of a chunk, and the IDs that their cells stand for.
type cellQuads struct {
	ids   [kindMask + 1][]ids.ID // by kind and index; Commit fills all but the inline ones
	quads [][4]cell
}

func (c *cellQuads) id(of cell) ids.ID { return c.ids[of&kindMask][of>>kindBits] }

func (c *cellQuads) addTo(s *Sorter) error {
	for i := range c.quads {
		q := &c.quads[i]
		if err := s.add(c.id(q[ids.S]), c.id(q[ids.P]), c.id(q[ids.O]), c.id(q[ids.G])); err != nil {
			return err
		}
	}
	return nil
}

// chunk collects the quads of a stretch of a document. Hashing the terms and
// weeding out repeats happens here, in parallel and in tables small enough for
// a core's cache, so that the serial Commit sees each term once.
type chunk struct {
	loader  *loader
	texts   keytab.Table
	labels  keytab.Table
	triples [][3]cell // the parts of each triple term, inner terms first
	cellQuads

	// The last term in each position, which is often the next too.
	lastKey  [4][]byte
	lastCell [4]cell
}

func newChunk(l *loader) *chunk {
	c := &chunk{loader: l}
	c.Reset()
	return c
}

// Quad implements syntax.Sink.
func (c *chunk) Quad(s, p, o, g []byte) error {
	if string(s) != string(c.lastKey[ids.S]) {
		c.note(ids.S, s)
	}
	if string(p) != string(c.lastKey[ids.P]) {
		c.note(ids.P, p)
	}
	c.lastCell[ids.O] = c.cellOf(o)
	if string(g) != string(c.lastKey[ids.G]) {
		c.note(ids.G, g)
	}
	c.quads = append(c.quads, c.lastCell)
	return nil
}

// note makes key the last term in the given position.
func (c *chunk) note(position int, key []byte) {
	noted := c.cellOf(key)
	c.lastKey[position], c.lastCell[position] = nil, noted
	switch index := int(noted >> kindBits); noted & kindMask {
	case textCell:
		c.lastKey[position] = c.texts.Key(index)
	case blankCell:
		c.lastKey[position] = c.labels.Key(index)
	}
}

// cellOf returns the cell of a term, which it adds to the chunk if it is new.
func (c *chunk) cellOf(key []byte) cell {
	if len(key) == 0 {
		return defaultGraph
	}
	table, kind := &c.texts, textCell
	switch key[0] {
	case termkey.Blank:
		table, kind = &c.labels, blankCell
	case termkey.Triple:
		return c.noteTriple(key)
	case termkey.Typed:
		if id, ok := ids.Inline(key); ok {
			c.ids[inlineCell] = append(c.ids[inlineCell], id)
			return makeCell(inlineCell, len(c.ids[inlineCell])-1)
		}
	}
	hash := keytab.Hash(key)
	index := table.Find(hash, key)
	if index < 0 {
		index = table.Add(hash, key)
	}
	return makeCell(kind, index)
}

// Commit implements syntax.Chunk.
func (c *chunk) Commit() error {
	l := c.loader
	if err := l.terms.InternAll(l.ctx, &c.texts, c.room(textCell, c.texts.Len())); err != nil {
		return err
	}
	if err := l.labels.resolve(l.ctx, l.terms, &c.labels, c.room(blankCell, c.labels.Len())); err != nil {
		return err
	}
	if err := c.internTriples(); err != nil {
		return err
	}
	// The sorter takes the quads while the next chunk has its turn.
	if err := l.adding.Wait(); err != nil {
		return err
	}
	l.handed, c.cellQuads = c.cellQuads, l.handed
	l.adding.Go(func() error { return l.handed.addTo(l.sorter) })
	return l.committed(len(l.handed.quads))
}

func (c *chunk) room(kind cell, n int) []ids.ID {
	c.ids[kind] = slices.Grow(c.ids[kind][:0], n)[:n]
	return c.ids[kind]
}

// Reset implements syntax.Chunk.
func (c *chunk) Reset() {
	c.texts.Reset()
	c.labels.Reset()
	c.triples = c.triples[:0]
	c.ids[inlineCell], c.quads = append(c.ids[inlineCell][:0], ids.None), c.quads[:0]
	c.lastKey, c.lastCell = [4][]byte{}, [4]cell{}
}
