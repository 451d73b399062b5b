package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// sampleInstances returns n of the store's quads, chosen evenly and in random
// order, leaving out those of an ontology.
func sampleInstances(ctx context.Context, db *store.DB, n int) ([]rdf.Quad, error) {
	random := rand.New(rand.NewPCG(1, 1))
	var sample []rdf.Quad
	seen := 0
	for q, err := range db.Quads(ctx, rdf.Triple{}) {
		if err != nil {
			return nil, err
		}
		if !isInstance(q) {
			continue
		}
		if seen++; len(sample) < n {
			sample = append(sample, q)
		} else if at := random.IntN(seen); at < n {
			sample[at] = q
		}
	}
	if len(sample) < n {
		return nil, fmt.Errorf("the data has only %d instance triples, and %d are needed", seen, n)
	}
	random.Shuffle(n, func(i, j int) { sample[i], sample[j] = sample[j], sample[i] })
	// Copies, as a term may share the memory of a whole block of the dictionary.
	for i, q := range sample {
		sample[i] = rdf.Quad{Subject: detach(q.Subject), Predicate: detach(q.Predicate), Object: detach(q.Object), Graph: q.Graph}
	}
	return sample, nil
}

func isInstance(q rdf.Quad) bool {
	for _, t := range q.Triple() {
		if t.Kind() == rdf.KindBlank || strings.HasPrefix(t.Value(), vocab.RDFS) || strings.HasPrefix(t.Value(), vocab.OWL) {
			return false
		}
	}
	return true
}

func detach(t rdf.Term) rdf.Term { return termkey.Term(string(termkey.Append(nil, t))) }

// variant returns a quad that no data holds: q with a new subject or, for an
// odd n, a new object. Variants of a sample fall all over every sort order.
func variant(q rdf.Quad, family string, n int) rdf.Quad {
	novel := rdf.IRI(fmt.Sprintf("http://example.org/bench/%s/%d", family, n))
	if n%2 == 0 {
		q.Subject = novel
	} else {
		q.Object = novel
	}
	return q
}

func add(ctx context.Context, db *store.DB, quads ...rdf.Quad) error {
	return db.Write(ctx, func(tx *store.Tx) error { return tx.Add(quads...) })
}

func remove(ctx context.Context, db *store.DB, quads ...rdf.Quad) error {
	return db.Write(ctx, func(tx *store.Tx) error { return tx.Delete(quads...) })
}

func checkQuadCount(db *store.DB, want int64) error {
	stats, err := db.Stats()
	if err == nil && stats.Quads != want {
		err = fmt.Errorf("the store holds %d quads, not %d", stats.Quads, want)
	}
	return err
}
