package plan

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Overlay adds to the quads of a Source's layers, and hides some. Only the executor
// reads through it: estimates go by the layers alone, so it changes no plan.
type Overlay interface {
	// Reader returns nil if nothing changes for the quads in some graphs that have
	// a predicate, which is ids.None for any.
	Reader(order ids.Order, predicate ids.ID, graphs *GraphSet) OverlayReader
}

// OverlayReader is an Overlay in one order. It is for one goroutine.
type OverlayReader interface {
	// Open and Next read the added keys, as those of an index.Cursor do. The layers
	// may have some of them too.
	Open(from *ids.Key, width int)
	Next() index.Span
	// Hides reports whether a key, stored or added, is to be left out.
	Hides(b *index.Block, row int) bool
	Err() error
}
