package bulk

import (
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// noteTriple returns a new cell for a triple term. Its parts are terms of the chunk
// like any other, so its blank nodes are the document's.
func (c *chunk) noteTriple(key []byte) cell {
	s, p, o := termkey.SplitTriple(key)
	parts := [3]cell{c.cellOf(s), c.cellOf(p), c.cellOf(o)}
	c.triples = append(c.triples, parts)
	return makeCell(tripleCell, len(c.triples)-1)
}

// internTriples gives the triple terms their IDs, once all other terms have theirs.
// It takes them in runs, each of which ends before a term that holds one of the run.
func (c *chunk) internTriples() error {
	l, out := c.loader, c.room(tripleCell, len(c.triples))
	for first := 0; first < len(c.triples); first += len(l.parts) {
		l.parts = l.parts[:0]
		for _, t := range c.triples[first:] {
			if object := t[ids.O]; object&kindMask == tripleCell && int(object>>kindBits) >= first {
				break
			}
			l.parts = append(l.parts, ids.Parts{c.id(t[ids.S]), c.id(t[ids.P]), c.id(t[ids.O])})
		}
		if err := l.terms.InternTriples(l.ctx, l.parts, out[first:]); err != nil {
			return err
		}
	}
	return nil
}
