package storage

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// tripleTermsFeature is required from a store's first triple term on.
const tripleTermsFeature = "triple-terms"

// TripleTerms indexes the dictionary's triple terms by their parts. It has the quad
// {s, p, o, t} for each term t, whether or not a quad still uses t. A Txn keeps it
// in step with the dictionary.
var TripleTerms = LayerNamed(tripleTermsFeature)

// NewTripleTerms is the triple terms that a Txn has added to the dictionary and not
// yet to the layer TripleTerms.
type NewTripleTerms struct {
	terms       *dict.View
	after, last uint64
}

// Each visits their quads.
func (n NewTripleTerms) Each(visit func(ids.Quad) error) error {
	for number := n.after + 1; number <= n.last; number++ {
		id := ids.Make(ids.Triple, number)
		parts, err := n.terms.Parts(id)
		if err == nil {
			err = visit(parts.In(id))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// TakeNewTripleTerms leaves it to the caller to add their quads to the layer, before
// it reads or commits t. In bulk that is much quicker than t's own way.
func (t *Txn) TakeNewTripleTerms() NewTripleTerms {
	last := t.terms.LastTriple()
	if last == t.indexedTriples {
		return NewTripleTerms{}
	}
	t.SetRequired(tripleTermsFeature, true)
	taken := NewTripleTerms{t.terms.View(), t.indexedTriples, last}
	t.indexedTriples = last
	return taken
}

// indexTripleTerms buffers the quads of the new triple terms.
func (t *Txn) indexTripleTerms() {
	if t.err != nil || t.terms.LastTriple() == t.indexedTriples {
		return
	}
	_ = t.fail(t.TakeNewTripleTerms().Each(func(q ids.Quad) error {
		t.buffer(TripleTerms, index.Change{Quad: q})
		return nil
	}))
}

// compactTripleTerms keeps the triple terms that are used, and adds to used all that
// they hold.
func compactTripleTerms(t *Txn, used *usedIDs) error {
	terms := t.base.dict
	if terms.Extent(ids.Triple) == 0 {
		return nil
	}
	// A term is newer than those inside it, so one pass from the newest finds them all.
	for number := terms.Extent(ids.Triple); number > 0; number-- {
		if number%4096 == 0 && t.ctx.Err() != nil {
			return context.Cause(t.ctx)
		}
		if id := ids.Make(ids.Triple, number); used.set.Contains(uint64(id)) {
			parts, err := terms.Parts(id)
			if err != nil {
				return err
			}
			used.add(parts.In(id))
		}
	}
	return t.rewrite(TripleTerms, func(q ids.Quad) bool { return used.set.Contains(uint64(q[ids.G])) })
}

// verifyTripleTerms checks that the layer lists exactly the dictionary's triple terms.
func verifyTripleTerms(ctx context.Context, s *Snapshot) error {
	layer := s.Layer(TripleTerms)
	if n := s.dict.TripleTerms(); layer.Len() != n || layer.Tree(ids.GSPO).Len() != n {
		return errs.Corrupt(fmt.Sprintf("the dictionary has %d triple terms and their index has %d", n, layer.Len()))
	}
	var c index.Cursor
	c.Reset(layer.Tree(ids.GSPO))
	c.Open(&ids.Key{}, 0)
	for b, lo, hi := c.Next(); b != nil && ctx.Err() == nil; b, lo, hi = c.Next() {
		for row := lo; row < hi; row++ {
			q := ids.GSPO.Quad(b.Key(row))
			parts, err := s.dict.Parts(q[ids.G])
			if err != nil {
				return err
			}
			if q[ids.G].Tag() != ids.Triple || parts.In(q[ids.G]) != q {
				return errs.Corrupt(fmt.Sprintf("the triple term %#x is indexed under other parts than its own", uint64(q[ids.G])))
			}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return c.Err()
}
