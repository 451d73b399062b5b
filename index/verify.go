package index

import (
	"context"
	"fmt"
	"hash/maphash"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

var (
	errMalformed = errs.Corrupt("an index block cannot be decoded")
	errPatch     = errs.Corrupt("a logged change does not fit its index block")
	errCount     = errs.Corrupt("the index directory miscounts its keys")
	errOrder     = errs.Corrupt("index keys are out of order")
)

// Verify reads all of s and checks that each order is sorted and counted
// rightly, and that all hold the same quads. It calls visit with each quad.
func (s *Set) Verify(ctx context.Context, visit func(ids.Quad)) error {
	// Sets are compared by the sums of their quads' hashes, under a random seed.
	seed := maphash.MakeSeed()
	var sums [ids.NumOrders]uint64
	var named uint64
	for order := range ids.NumOrders {
		err := s.Tree(order).verify(ctx, func(key ids.Key) {
			q := order.Quad(key)
			hash := maphash.Comparable(seed, q)
			sums[order] += hash
			if order == ids.SPO {
				if visit(q); q[ids.G] != ids.None {
					named += hash
				}
			}
		})
		if err != nil {
			return fmt.Errorf("order %v: %w", order, err)
		}
		want := sums[ids.SPO]
		if order == ids.GSPO {
			want = named
		}
		if sums[order] != want {
			return errs.Corrupt(fmt.Sprintf("orders SPO and %v hold different quads", order))
		}
	}
	return nil
}

func (t *Tree) verify(ctx context.Context, visit func(ids.Key)) error {
	for w := newTraversal(t); !w.done(); {
		if err := w.descend(); err != nil {
			return err
		}
		leaf, limit := *w.top(), w.limit()
		b, err := w.nextBlock(ctx)
		if err != nil {
			return err
		}
		if int64(b.Len()) != leaf.count {
			return errCount
		}
		if b.compare(0, &leaf.first) < 0 || b.compare(b.Len()-1, &limit) >= 0 {
			return errOrder
		}
		for row := range b.Len() {
			key := b.Key(row)
			if row > 0 && b.compare(row-1, &key) >= 0 {
				return errOrder
			}
			visit(key)
		}
	}
	return nil
}
