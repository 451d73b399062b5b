package rdfio

import (
	"github.com/rdfstore/rdfstore/internal/format/canon"
	"github.com/rdfstore/rdfstore/rdf"
)

// lineEncoder writes N-Triples and N-Quads.
type lineEncoder struct {
	speller   speller
	canonical bool
}

func (*lineEncoder) head(bool) []byte { return nil }

func (e *lineEncoder) quad(dst []byte, q rdf.Quad) ([]byte, error) {
	if e.canonical {
		return canon.AppendQuad(dst, q, e.speller.labels.append), nil
	}
	dst = append(e.speller.full(dst, q.Subject), ' ')
	dst = append(q.Predicate.Append(dst), ' ')
	dst = append(e.speller.full(dst, q.Object), ' ')
	if !q.Graph.IsZero() {
		dst = append(e.speller.full(dst, q.Graph), ' ')
	}
	return append(dst, ".\n"...), nil
}

func (*lineEncoder) tail(dst []byte, _ bool) ([]byte, error) { return dst, nil }
