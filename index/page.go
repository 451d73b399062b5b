package index

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// page is one part of the directory: the children of a branch.
type page struct {
	firsts []ids.Key // the first child's is unused, as it takes every key below the second's
	starts []int64   // how many keys precede each child; one more entry holds the total
	nodes  []*node
}

func newPage(children []subtree) *page {
	n := len(children)
	p := &page{make([]ids.Key, n), make([]int64, n+1), make([]*node, n)}
	for i, c := range children {
		p.firsts[i], p.starts[i+1], p.nodes[i] = c.first, p.starts[i]+c.count, c.node
	}
	return p
}

// find returns the child whose range holds key.
func (p *page) find(key *ids.Key) int {
	lo, hi := 1, len(p.firsts)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); less(key, &p.firsts[mid]) {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo - 1
}

// at returns the child that holds the given rank.
func (p *page) at(rank int64) int {
	lo, hi := 1, len(p.nodes)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); rank < p.starts[mid] {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo - 1
}

func less(a, b *ids.Key) bool {
	switch {
	case a[0] != b[0]:
		return a[0] < b[0]
	case a[1] != b[1]:
		return a[1] < b[1]
	case a[2] != b[2]:
		return a[2] < b[2]
	}
	return a[3] < b[3]
}

// child returns the i'th child of parent, whose page p is.
func (p *page) child(parent *subtree, i int) subtree {
	c := subtree{p.nodes[i], parent.height - 1, p.starts[i+1] - p.starts[i], p.firsts[i]}
	if i == 0 {
		c.first = parent.first
	}
	return c
}

// limit returns the key that the i'th child's keys are below, given that of
// the whole page. Nil is no limit.
func (p *page) limit(i int, outer *ids.Key) *ids.Key {
	if i+1 < len(p.firsts) {
		return &p.firsts[i+1]
	}
	return outer
}

// branch returns a new node over p.
func (p *page) branch(height int, first ids.Key) subtree {
	n := new(node)
	n.page.Store(p)
	return subtree{n, height, p.starts[len(p.nodes)], first}
}

// branches groups siblings under as few new parents as will hold them.
func (s *Store) branches(children []subtree) (parents []subtree) {
	for left := (len(children) + s.fanout - 1) / s.fanout; left > 0; left-- {
		group := children[:len(children)/left]
		children = children[len(group):]
		parents = append(parents, newPage(group).branch(group[0].height+1, group[0].first))
	}
	return parents
}

// root returns the lowest root that holds the given siblings.
func (s *Store) root(level []subtree) (subtree, error) {
	if len(level) == 0 {
		return subtree{}, nil
	}
	for len(level) > 1 {
		level = s.branches(level)
	}
	root := level[0]
	for root.first = (ids.Key{}); root.height > 0; {
		p, err := s.page(root.node)
		if err != nil || len(p.nodes) > 1 {
			return root, err
		}
		root = p.child(&root, 0)
	}
	return root, nil
}

// page returns the children of a branch, reading them the first time.
func (s *Store) page(n *node) (*page, error) {
	if p := n.page.Load(); p != nil {
		return p, nil
	}
	data, err := s.blobs.Get(n.ref)
	if err != nil {
		return nil, err
	}
	p, err := decodePage(data)
	if err != nil {
		return nil, err
	}
	n.page.CompareAndSwap(nil, p)
	return n.page.Load(), nil
}

// A stored page is like a block with two more columns: each child's count and ref.
const (
	pageCounts = 4 + iota
	pageRefs
	pageColumns
)

func (e *encoder) page(p *page) []byte {
	e.out = binary.AppendUvarint(e.out[:0], uint64(len(p.nodes)))
	e.keyColumns(p.firsts)
	counts, refs := make([]ids.ID, len(p.nodes)), make([]ids.ID, len(p.nodes))
	for i, n := range p.nodes {
		counts[i], refs[i] = ids.ID(p.starts[i+1]-p.starts[i]), ids.ID(n.ref)
	}
	e.column(counts)
	e.column(refs)
	return e.finish()
}

func decodePage(data []byte) (*page, error) {
	d := decoder{Reader: varint.Reader{Data: data}}
	n := d.count(maxFanout)
	var columns [pageColumns][]ids.ID
	for i := range columns {
		columns[i] = make([]ids.ID, n)
		d.column(columns[i])
	}
	if d.Failed {
		return nil, errMalformed
	}
	p := &page{make([]ids.Key, n), make([]int64, n+1), make([]*node, n)}
	for i := range n {
		p.firsts[i] = ids.Key{columns[0][i], columns[1][i], columns[2][i], columns[3][i]}
		p.starts[i+1] = p.starts[i] + int64(columns[pageCounts][i])
		p.nodes[i] = &node{ref: blob.Ref(columns[pageRefs][i])}
	}
	return p, nil
}
