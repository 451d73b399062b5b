package exec

import "github.com/rdfstore/rdfstore/internal/query/plan"

// newSieve makes a semi-join filter from the keys of a later hash join. An ID that
// a bitmap cannot hold is let through, for the join itself to decide.
func (b builder) newSieve(n *plan.Sieve) operator {
	s, column := &selector{}, n.Input.Common().Column(n.Var)
	var keys *bitmaps
	s.init(b, n, func(in *batch) {
		if keys == nil {
			keys = s.joinTable(n.Join).denseKeys()
		}
		for row, id := range in.cols[column][:in.n] {
			if !dense(id) || keys.has(id) {
				s.add(row)
			}
		}
	})
	return s
}

func (t *joinTable) denseKeys() *bitmaps {
	t.sieveOnce.Do(func() {
		for _, id := range t.keys.rows {
			if dense(id) {
				t.sieve.add(id)
			}
		}
	})
	return &t.sieve
}
