package expr

import (
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// numberCache keeps the numbers that IDs stand for, where reading one means
// parsing text. A value that was computed below a join comes by many times. Each
// ID has one place, and the cache grows for as long as it misses often.
type numberCache struct {
	entries []cachedNumber
	misses  int
}

type cachedNumber struct {
	id     ids.ID
	number xsd.Number
}

const minNumberCache, maxNumberCache = 1 << 8, 1 << 16

// place takes the low bits, as IDs that are not inline are handed out in sequence.
func (c *numberCache) place(id ids.ID) *cachedNumber { return &c.entries[int(id)&(len(c.entries)-1)] }

func (c *numberCache) get(id ids.ID) (x xsd.Number, ok bool) {
	if c.entries == nil || id == ids.None {
		return x, false
	}
	entry := c.place(id)
	return entry.number, entry.id == id
}

func (c *numberCache) put(id ids.ID, x xsd.Number) {
	if id.IsInline() {
		return
	}
	if size := max(4*len(c.entries), minNumberCache); size <= maxNumberCache {
		if c.misses++; c.misses > size {
			c.entries, c.misses = make([]cachedNumber, size), 0
		}
	}
	if c.entries != nil {
		*c.place(id) = cachedNumber{id, x}
	}
}
