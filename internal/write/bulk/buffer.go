package bulk

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const (
	pageQuads = 1 << 16

	// quadBytes is about what a quad takes while it is buffered and sorted.
	quadBytes = 40

	// maxBufferQuads keeps every index into a column's list within a code.
	maxBufferQuads = codeMask
)

// buffer holds unsorted quads in pages, so that it grows without copying.
type buffer struct {
	columns [4]column
	full    [][][4]code
	page    [][4]code
}

func (b *buffer) len() int { return len(b.full)*pageQuads + len(b.page) }

func (b *buffer) size() int64 {
	size := int64(b.len()) * quadBytes
	for i := range b.columns {
		size += int64(len(b.columns[i].listed)) * listedBytes
	}
	return size
}

func (b *buffer) add(s, p, o, g ids.ID) {
	if len(b.page) == pageQuads {
		b.full, b.page = append(b.full, b.page), make([][4]code, 0, pageQuads)
	}
	c := &b.columns
	var graph code
	if g.Tag() == ids.Triple { // in the index of triple terms, where each quad has its own
		graph = c[ids.G].direct(g)
	} else {
		graph = c[ids.G].list(g)
	}
	b.page = append(b.page, [4]code{c[ids.S].direct(s), c[ids.P].list(p), c[ids.O].direct(o), graph})
}

func (b *buffer) quad(codes [4]code) (q ids.Quad) {
	for position, x := range codes {
		q[position] = b.columns[position].id(x)
	}
	return q
}

// keyStream gives keys in ascending order, some at a time, and then none. The
// keys are valid until the next call.
type keyStream func() ([]ids.Key, error)

// drain empties b, and calls consume once for each order with its distinct
// keys. Calls for different orders may be concurrent.
func (b *buffer) drain(ctx context.Context, consume func(ids.Order, keyStream) error) error {
	pages, l := append(b.full, b.page), newLayout(&b.columns)
	*b = buffer{}
	if l.words == 1 {
		return (&sorting[[1]uint64]{ctx: ctx, layout: l, consume: consume}).run(pages)
	}
	return (&sorting[[2]uint64]{ctx: ctx, layout: l, consume: consume}).run(pages)
}
