package storage

import "github.com/rdfstore/rdfstore/internal/term/ids"

// Retain removes the quads of a layer that keep rejects. It rewrites the whole layer.
func (t *Txn) Retain(l Layer, keep func(ids.Quad) bool) error {
	if err := t.apply(); err != nil {
		return err
	}
	return t.rewrite(l, keep)
}
