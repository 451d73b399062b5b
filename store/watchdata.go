package store

import (
	"iter"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// watchData is the warn.Data of a snapshot. It only serves advice, so what
// cannot be read counts as absent, and no advice is given on it.
type watchData struct {
	terms *dict.View
	quads *index.Set
}

func (d watchData) id(t rdf.Term) ids.ID {
	var key [128]byte
	id, _ := d.terms.Lookup(termkey.Append(key[:0], t))
	return id
}

func (d watchData) Knows(iri rdf.Term) bool { return d.id(iri) != ids.None }

func (d watchData) Has(pattern rdf.Triple) bool {
	var want ids.Quad
	var mask index.Mask
	for i, t := range pattern {
		if t.IsZero() {
			continue
		}
		if want[i] = d.id(t); want[i] == ids.None {
			return false
		}
		mask |= 1 << i
	}
	n, _ := d.quads.Count(want, mask)
	return n > 0
}

// keys returns a cursor on POS, and the ranks between which a predicate lies there.
func (d watchData) keys(predicate rdf.Term) (c index.Cursor, lo, hi int64) {
	tree := d.quads.Tree(ids.POS)
	if c.Reset(tree); predicate.IsZero() {
		return c, 0, tree.Len()
	}
	lo, hi = c.Range(&ids.Key{d.id(predicate)}, 1)
	return c, lo, hi
}

func (d watchData) Names(predicate rdf.Term) iter.Seq[rdf.Term] {
	column := 1
	if predicate.IsZero() {
		column = 0
	}
	return func(yield func(rdf.Term) bool) {
		for c, rank, end := d.keys(predicate); rank < end && c.Err() == nil; {
			key := c.At(rank)
			if t, err := d.terms.Term(key[column]); err != nil || !yield(t) {
				return
			}
			_, rank = c.Range(&key, column+1)
		}
	}
}

func (d watchData) Sample(predicate rdf.Term) iter.Seq[rdf.Term] {
	const size = 4
	return func(yield func(rdf.Term) bool) {
		c, lo, hi := d.keys(predicate)
		for i := int64(0); i < size && lo < hi; i++ {
			key := c.At(lo + i*(hi-lo-1)/(size-1))
			if t, err := d.terms.Term(key[1]); err != nil || !yield(t) {
				return
			}
		}
	}
}
