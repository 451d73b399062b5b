package index

import (
	"cmp"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

func (s *Set) size(sel Selection) (int64, error) {
	var c Cursor
	c.Reset(s.Tree(sel.Order))
	lo, hi := c.Range(&sel.Prefix, sel.Width)
	return hi - lo, c.Err()
}

// choose returns a short selection that holds all matches.
func (s *Set) choose(pattern ids.Quad, mask Mask) (sel Selection, err error) {
	sel = Select(mask.LookupOrder(), pattern, mask)
	switch named := s.Tree(ids.GSPO).Len(); {
	case sel.Rest == 0:
	case pattern[ids.G] != ids.None:
		sel = SelectInGraph(sel.Order, pattern, mask, func(sel Selection) int64 {
			n, failure := s.size(sel)
			err = cmp.Or(err, failure)
			return n
		})
	case named == 0:
		sel.Rest &^= graph // every quad is in the default graph
	case named == s.Len():
		sel = Select(ids.GSPO, pattern, mask) // no quad is, and GSPO has no such key
	}
	return sel, err
}

// Match visits the quads that agree with pattern in the positions of mask, in
// whichever order finds them soonest. It stops at visit's first error.
func (s *Set) Match(pattern ids.Quad, mask Mask, visit func(ids.Quad) error) error {
	sel, err := s.choose(pattern, mask)
	if err != nil {
		return err
	}
	var c Cursor
	c.Reset(s.Tree(sel.Order))
	c.Open(&sel.Prefix, sel.Width)
	for b, lo, hi := c.Next(); b != nil; b, lo, hi = c.Next() {
		for row := lo; row < hi; row++ {
			if q := sel.Order.Quad(b.Key(row)); sel.Rest == 0 || sel.Rest.Matches(pattern, q) {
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
	if mask == graph && pattern[ids.G] == ids.None {
		return s.Len() - s.Tree(ids.GSPO).Len(), nil
	}
	sel, err := s.choose(pattern, mask)
	if err != nil {
		return 0, err
	}
	if sel.Rest == 0 {
		return s.size(sel)
	}
	err = s.Match(pattern, mask, func(ids.Quad) error { n++; return nil })
	return n, err
}
