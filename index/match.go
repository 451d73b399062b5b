package index

import "github.com/rdfstore/rdfstore/internal/term/ids"

// Mask says which positions of a pattern are bound: bit ids.S for the subject,
// and so on. A bound graph of ids.None is the default graph.
type Mask uint8

// Matches reports whether q agrees with pattern in the bound positions.
func (m Mask) Matches(pattern, q ids.Quad) bool {
	for i := range q {
		if m&(1<<i) != 0 && q[i] != pattern[i] {
			return false
		}
	}
	return true
}

// selection is the keys of one order that have a prefix.
type selection struct {
	order  ids.Order
	prefix ids.Key
	width  int
	rest   Mask // bound positions that are not in the prefix
}

func selectIn(order ids.Order, pattern ids.Quad, mask Mask) selection {
	sel := selection{order: order, rest: mask}
	for _, position := range order.Positions() {
		if mask&(1<<position) == 0 {
			break
		}
		sel.prefix[sel.width] = pattern[position]
		sel.width++
		sel.rest &^= 1 << position
	}
	return sel
}

func (s *Set) size(sel *selection) (int64, error) {
	var c Cursor
	c.Reset(s.Tree(sel.order))
	lo, hi := c.Range(&sel.prefix, sel.width)
	return hi - lo, c.Err()
}

// choose returns the shortest selection that holds all matches.
func (s *Set) choose(pattern ids.Quad, mask Mask) (selection, error) {
	const graph = 1 << ids.G
	var best selection
	for order := range ids.GSPO {
		if sel := selectIn(order, pattern, mask); order == 0 || sel.width > best.width {
			best = sel
		}
	}
	if best.rest == 0 {
		return best, nil
	}
	inGraph := selectIn(ids.GSPO, pattern, mask)
	if pattern[ids.G] == ids.None {
		switch s.Tree(ids.GSPO).Len() {
		case 0:
			best.rest &^= graph
		case s.Len():
			return inGraph, nil // empty, as the default graph is
		}
		return best, nil
	}
	if inGraph.rest == 0 {
		return inGraph, nil
	}
	n, err := s.size(&best)
	if err != nil {
		return best, err
	}
	m, err := s.size(&inGraph)
	if m < n {
		best = inGraph
	}
	return best, err
}

// Match visits the quads that agree with pattern in the positions of mask, in
// whichever order finds them soonest. It stops at visit's first error.
func (s *Set) Match(pattern ids.Quad, mask Mask, visit func(ids.Quad) error) error {
	sel, err := s.choose(pattern, mask)
	if err != nil {
		return err
	}
	var c Cursor
	c.Reset(s.Tree(sel.order))
	c.Open(&sel.prefix, sel.width)
	for b, lo, hi := c.Next(); b != nil; b, lo, hi = c.Next() {
		for row := lo; row < hi; row++ {
			if q := sel.order.Quad(b.Key(row)); sel.rest == 0 || sel.rest.Matches(pattern, q) {
				if err := visit(q); err != nil {
					return err
				}
			}
		}
	}
	return c.Err()
}

// Count returns how many quads Match would visit. It takes logarithmic time
// unless the pattern binds the graph and no order starts with all it binds.
func (s *Set) Count(pattern ids.Quad, mask Mask) (n int64, _ error) {
	if mask == 1<<ids.G && pattern[ids.G] == ids.None {
		return s.Len() - s.Tree(ids.GSPO).Len(), nil
	}
	sel, err := s.choose(pattern, mask)
	if err != nil {
		return 0, err
	}
	if sel.rest == 0 {
		return s.size(&sel)
	}
	err = s.Match(pattern, mask, func(ids.Quad) error { n++; return nil })
	return n, err
}
