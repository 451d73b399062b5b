package conformance_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/naive"
	"github.com/rdfstore/rdfstore/internal/sparql"
	"github.com/rdfstore/rdfstore/internal/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// withNames adds to quads one that marks each of graphs, so that empty graphs count.
func withNames(quads []rdf.Quad, graphs []rdf.Term) rdf.Dataset {
	all := append(rdf.Dataset{}, quads...)
	for _, g := range graphs {
		all = append(all, rdf.Triple{g, term(":exists"), g}.In(g))
	}
	return all
}

func TestUpdatesAgreeWithNaive(t *testing.T) {
	forSeeds(t, 500, (*generator).update, func(_ uint64, x example) (bool, error) {
		u, err := sparql.ParseUpdate(x.text, parseOptions)
		if err != nil {
			return false, nil
		}
		after, open, wantErr := x.store.Update(u)
		if open || errors.Is(wantErr, naive.ErrTooLarge) || len(after.Quads) > 300 {
			return false, nil
		}
		db := sparqltest.Open(t, sparqltest.Data{Quads: x.store.Quads, Graphs: x.store.Graphs})
		var opts []store.Option
		if x.store.UnionDefaultGraph {
			opts = append(opts, store.UnionDefaultGraph())
		}
		if err := db.Update(t.Context(), x.text, prefixed(opts...)...); (err == nil) != (wantErr == nil) {
			return true, fmt.Errorf("error %w, want %w", err, wantErr)
		}
		got, want := withNames(sparqltest.Quads(t, db), sure(db.Graphs(t.Context()))), withNames(after.Quads, after.Names())
		if !sure(got.Equivalent(t.Context(), want)) {
			return true, fmt.Errorf("got  %v\nwant %v", got, want)
		}
		return true, nil
	})
}
