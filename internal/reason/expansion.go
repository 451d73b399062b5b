package reason

import (
	"cmp"
	"container/heap"
	"slices"
	"sort"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// expansion yields, in one order, the keys that representatives stand for. A stored
// triple with representatives is the product of their lists of names. Those under a
// prefix are merged as they are read, so memory goes with the triples stored, and
// time with the keys that are asked for.
type expansion struct {
	parts  []*state
	order  ids.Order
	graphs *plan.GraphSet
	memory int64

	// A reader may look under a long prefix and then go on under a short one, so
	// the last selection of each width is kept.
	selections [len(ids.Key{}) + 1]*selection
	current    *selection
	block      *index.Block // its rows from used on are free
	used       int
	err        error
}

// selection is the products under one prefix.
type selection struct {
	prefix   ids.Key
	products []product
	open     productHeap // those with keys left
	passed   ids.Key     // keys below it have been taken from the products
	last     index.Span  // the last of them, which end at passed
	again    index.Span  // the part of last that is to be yielded once more
	portion  int
}

// product is keys in sorted order, of which key is the next.
type product struct {
	key   ids.Key
	lists [4][]ids.ID // by column; nil where key is constant
	at    [4]int32
}

const productBytes = 160

// seek moves to the first key not below from, given that the columns before this one equal its.
func (p *product) seek(from *ids.Key, column int) bool {
	if column == len(from) {
		return true
	}
	list := p.lists[column]
	if list == nil {
		list = p.key[column : column+1]
	}
	i, found := slices.BinarySearch(list, from[column])
	if found && p.seek(from, column+1) {
		p.key[column], p.at[column] = list[i], int32(i)
		return true
	} else if found {
		i++
	}
	if i < len(list) {
		p.moveTo(column, i)
	}
	return i < len(list)
}

// moveTo sets a column, and starts the later ones again.
func (p *product) moveTo(column, i int) {
	for ; column < len(p.key); column, i = column+1, 0 {
		if list := p.lists[column]; list != nil {
			p.key[column], p.at[column] = list[i], int32(i)
		}
	}
}

func (p *product) next() bool {
	for column := len(p.key) - 1; column >= 0; column-- {
		if i := int(p.at[column]) + 1; i < len(p.lists[column]) {
			p.moveTo(column, i)
			return true
		}
	}
	return false
}

type productHeap []*product

func (h productHeap) Len() int           { return len(h) }
func (h productHeap) Less(i, j int) bool { return h[i].key.Compare(&h[j].key) < 0 }
func (h productHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *productHeap) Push(p any)        { *h = append(*h, p.(*product)) }
func (h *productHeap) Pop() any          { *h = (*h)[:len(*h)-1]; return nil }

// moved restores the heap after its first product has moved on, or has ended.
func (h *productHeap) moved(hasKey bool) {
	if hasKey {
		heap.Fix(h, 0)
	} else {
		heap.Pop(h)
	}
}

// Open is index.Cursor.Open.
func (x *expansion) Open(from *ids.Key, width int) {
	if len(x.parts) == 0 {
		return
	}
	var prefix ids.Key
	copy(prefix[:width], from[:width])
	s := x.selections[width]
	if s == nil || s.prefix != prefix {
		s = cmp.Or(s, new(selection))
		*s = selection{prefix: prefix, products: s.products[:0], open: s.open, passed: ids.Key{ids.Max}}
		for _, part := range x.parts {
			x.collect(s, part, x.order.Quad(prefix), maskOf(x.order, width))
		}
	}
	x.selections[width], x.current = s, s
	s.seek(from)
}

func maskOf(order ids.Order, width int) (mask index.Mask) {
	positions := order.Positions()
	for _, position := range positions[:width] {
		mask |= 1 << position
	}
	return mask
}

func (s *selection) seek(from *ids.Key) {
	const firstPortion = 4 // a lookup may want just one key
	s.portion, s.again = firstPortion, index.Span{}
	above := func(row int) int {
		key := s.last.Block.Key(s.last.Lo + row)
		return key.Compare(from)
	}
	switch {
	case s.passed.Compare(from) <= 0:
		for len(s.open) > 0 && s.open[0].key.Compare(from) < 0 {
			s.open.moved(s.open[0].seek(from, 0))
		}
	case !s.last.Empty() && above(0) <= 0:
		s.again = s.last
		s.again.Lo += sort.Search(s.last.Hi-s.last.Lo, func(row int) bool { return above(row) >= 0 })
		return
	default:
		s.open = s.open[:0]
		for i := range s.products {
			if p := &s.products[i]; p.seek(from, 0) {
				s.open = append(s.open, p)
			}
		}
		heap.Init(&s.open)
	}
	s.passed, s.last = *from, index.Span{}
}

// Next returns the next keys, or an empty span. They stay valid.
func (x *expansion) Next() index.Span {
	const blockRows, longestPortion = 1024, 256
	s := x.current
	switch {
	case s == nil || x.err != nil:
		return index.Span{}
	case !s.again.Empty():
		rows := s.again
		s.again = index.Span{}
		return rows
	case len(s.open) == 0:
		return index.Span{}
	case x.block == nil || x.used == blockRows:
		x.block, x.used = new(index.Block), 0
		for i := range x.block.Cols {
			x.block.Cols[i] = make([]ids.ID, blockRows)
		}
	}
	rows := index.Span{Block: x.block, Lo: x.used}
	for end := min(x.used+s.portion, blockRows); x.used < end && len(s.open) > 0; x.used++ {
		key := s.open[0].key
		for i, id := range key {
			x.block.Cols[i][x.used] = id
		}
		for len(s.open) > 0 && s.open[0].key == key {
			s.open.moved(s.open[0].next())
		}
		s.passed = key
		s.passed[len(key)-1]++
	}
	rows.Hi = x.used
	s.last, s.portion = rows, min(2*s.portion, longestPortion)
	return rows
}

// collect adds the products of one closure that match a pattern.
func (x *expansion) collect(s *selection, part *state, pattern ids.Quad, mask index.Mask) {
	c := collector{x, s, part, pattern, mask}
	var graphs []ids.ID // in which the pattern has a follower
	for position, name := range pattern[:ids.G] {
		for _, m := range part.names.memberships(name) {
			if mask&(1<<position) != 0 && name != m.thing.representative && c.wants(m.thing.graph) {
				graphs = append(graphs, m.thing.graph)
			}
		}
	}
	slices.Sort(graphs)
	for _, graph := range slices.Compact(graphs) {
		c.fromRepresentatives(graph)
	}
	if mask.Width() < 3 {
		c.withRepresentatives()
	}
}

type collector struct {
	*expansion
	selection *selection
	part      *state
	pattern   ids.Quad
	mask      index.Mask
}

func (c *collector) isBound(position int) bool { return c.mask&(1<<position) != 0 }

func (c *collector) wants(graph ids.ID) bool {
	return c.graphs.Has(graph) && (!c.isBound(ids.G) || c.pattern[ids.G] == graph)
}

// fromRepresentatives collects for a graph in which the pattern has followers.
func (c *collector) fromRepresentatives(graph ids.ID) {
	if c.isBound(ids.P) && !c.pattern[ids.P].IsIRI() {
		return
	}
	stored := c.pattern
	for position, name := range stored[:ids.G] {
		if t := c.part.names.thingOf(name, graph); t != nil {
			stored[position] = t.representative
		}
	}
	stored[ids.G] = graph
	c.match(stored, c.mask|1<<ids.G, true)
}

// withRepresentatives collects the matches that have a representative where the
// pattern is open. It reads either all matches or those of each representative.
func (c *collector) withRepresentatives() {
	const rowsPerSeek = 32
	rows, err := c.part.count(c.pattern, c.mask)
	if c.err = cmp.Or(c.err, err); rows <= rowsPerSeek*int64(len(c.part.names.things)) {
		c.match(c.pattern, c.mask, false)
		return
	}
	for _, t := range c.part.names.things {
		for position := range ids.G {
			if !c.isBound(position) && c.wants(t.graph) {
				pattern := c.pattern
				pattern[position], pattern[ids.G] = t.representative, t.graph
				c.match(pattern, c.mask|1<<position|1<<ids.G, false)
			}
		}
	}
}

// match adds a product for each stored match. Unless renamed is set, it leaves out
// those that stand only for themselves.
func (c *collector) match(pattern ids.Quad, mask index.Mask, renamed bool) {
	if c.part.id.union {
		mask &^= 1 << ids.G
	}
	for _, layer := range [...]*index.Set{c.part.asserted, c.part.visible} {
		if c.err != nil {
			return
		}
		c.err = layer.Match(pattern, mask, func(q ids.Quad) error {
			if c.part.id.union {
				q[ids.G] = ids.None
			}
			return c.add(q, renamed)
		})
	}
}

func (c *collector) add(q ids.Quad, renamed bool) error {
	if !c.graphs.Has(q[ids.G]) {
		return nil
	}
	var p product
	for column, position := range c.order.Positions() {
		if p.key[column] = q[position]; position == ids.G {
			continue
		}
		if c.isBound(position) {
			p.key[column] = c.pattern[position]
		} else if t := c.part.names.thingOf(q[position], q[ids.G]); t != nil && t.representative != q[position] {
			return nil // the representative has this triple too
		} else if t != nil {
			p.lists[column], renamed = t.at(position), true
		}
	}
	if !renamed {
		return nil
	}
	if c.selection.products = append(c.selection.products, p); int64(len(c.selection.products))*productBytes > c.memory {
		return &errs.LimitError{Limit: "query memory", Max: c.memory, Unit: "bytes"}
	}
	return nil
}
