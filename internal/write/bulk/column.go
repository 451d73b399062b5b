package bulk

import (
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// code is an ID in 32 bits. The top three are the place in denseTags of the tag of a
// densely numbered ID above its payload, or listedTag above an index into a column's list.
type code uint32

const (
	codeBits  = 29
	codeMask  = 1<<codeBits - 1
	listedTag = code(len(denseTags))

	// listedBytes is about what a listed ID takes in the map, the list and the ranking.
	listedBytes = 48

	recentBits = 8
)

var denseTags = [...]ids.Tag{ids.IRI, ids.Blank, ids.Literal, ids.Triple}

// column gives codes to the IDs in one position of the quads of a buffer.
type column struct {
	lo, hi [listedTag]code // by tag, the range of the direct codes; hi is 0 if there are none
	listed []ids.ID
	codes  map[ids.ID]code

	recent [1 << recentBits]listing // a cache of codes, by hash
}

type listing struct {
	id   ids.ID
	code code
}

// direct codes an ID by its number if it can. It is for subjects and objects,
// which are too many to list and fill their ranges well.
func (c *column) direct(id ids.ID) code {
	tag := min(code(id.Tag()), listedTag-1)
	if denseTags[tag] != id.Tag() || id.Payload()-1 >= codeMask {
		return c.list(id)
	}
	x := tag<<codeBits | code(id.Payload())
	if c.hi[tag] == 0 {
		c.lo[tag] = x
	}
	c.lo[tag], c.hi[tag] = min(c.lo[tag], x), max(c.hi[tag], x)
	return x
}

// list codes an ID by a table. It is for predicates and graphs, which are few
// and scattered, and for inline values.
func (c *column) list(id ids.ID) code {
	recent := &c.recent[uint64(id)*0x9e3779b97f4a7c15>>(64-recentBits)]
	if recent.id != id || recent.code == 0 {
		*recent = listing{id, c.lookUp(id)}
	}
	return recent.code
}

func (c *column) lookUp(id ids.ID) code {
	x, ok := c.codes[id]
	if !ok {
		if c.codes == nil {
			c.codes = make(map[ids.ID]code)
		}
		x = listedTag<<codeBits | code(len(c.listed))
		c.codes[id], c.listed = x, append(c.listed, id)
	}
	return x
}

// id undoes direct and list.
func (c *column) id(x code) ids.ID {
	if x>>codeBits == listedTag {
		return c.listed[x&codeMask]
	}
	return ids.Make(denseTags[x>>codeBits], uint64(x&codeMask))
}

// ranking numbers the IDs of a column from 0, in their order and with few gaps,
// so that a quad packs into few bits and sorts in few passes.
type ranking struct {
	bits   int
	shift  [listedTag]uint32 // by tag, what turns a direct code into a rank
	ranks  []uint32          // of the listed IDs, by index
	spans  []span            // the ranks of direct codes
	sorted []ids.ID          // the listed IDs, which have all other ranks
}

// span is a range of consecutive IDs with consecutive ranks.
type span struct {
	first        ids.ID
	rank, length uint32
}

func (c *column) ranking() *ranking {
	r := &ranking{ranks: make([]uint32, len(c.listed)), sorted: slices.Clone(c.listed)}
	slices.Sort(r.sorted)
	var next uint32
	rest := r.sorted
	rankListed := func(upTo ids.ID) {
		for ; len(rest) > 0 && rest[0] <= upTo; rest = rest[1:] {
			r.ranks[c.codes[rest[0]]&codeMask] = next
			next++
		}
	}
	for tag, hi := range c.hi {
		if hi != 0 {
			s := span{first: c.id(c.lo[tag]), length: uint32(hi-c.lo[tag]) + 1}
			rankListed(s.first)
			s.rank, r.shift[tag] = next, next-uint32(c.lo[tag])
			r.spans, next = append(r.spans, s), next+s.length
		}
	}
	rankListed(ids.Max)
	r.bits = bits.Len32(max(next, 1) - 1)
	return r
}

func (r *ranking) rank(x code) uint32 {
	if tag := x >> codeBits; tag < listedTag {
		return uint32(x) + r.shift[tag]
	}
	return r.ranks[x&codeMask]
}

func (r *ranking) id(rank uint32) ids.ID {
	index := rank
	for _, s := range r.spans {
		if rank-s.rank < s.length {
			return s.first + ids.ID(rank-s.rank)
		}
		if rank > s.rank {
			index -= s.length
		}
	}
	return r.sorted[index]
}
