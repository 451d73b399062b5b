package conformance_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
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

func TestUpdatesAgreeWithNaive(t *testing.T) { forSeeds(t, 400, (*generator).update, updatesAgree(t)) }

// updatesAgree runs the same query before and after each update, so its cached plan
// must notice what has changed.
func updatesAgree(t *testing.T) property {
	return func(seed uint64, x example) (bool, error) {
		u, err := sparql.ParseUpdate(x.text, parseOptions)
		if err != nil {
			return false, nil
		}
		after, open, wantErr := x.store.Update(u)
		if open || errors.Is(wantErr, naive.ErrTooLarge) || len(after.Quads) > 300 {
			return false, nil
		}
		db := sparqltest.Open(t, sparqltest.Data{Quads: x.store.Quads, Graphs: x.store.Graphs})
		opts := prefixed()
		if x.store.UnionDefaultGraph {
			opts = append(opts, store.UnionDefaultGraph())
		}
		text := newGenerator(seed).selectQuery(1, "")
		if err := sameThroughStore(t, db, example{text, x.store}, opts); err != nil {
			return true, err
		}
		if err := db.Update(t.Context(), x.text, opts...); (err == nil) != (wantErr == nil) {
			return true, fmt.Errorf("error %w, want %w", err, wantErr)
		}
		got, want := withNames(sparqltest.Quads(t, db), sure(db.Graphs(t.Context()))), withNames(after.Quads, after.Names())
		if !sure(got.Equivalent(t.Context(), want)) {
			return true, fmt.Errorf("got  %v\nwant %v", got, want)
		}
		return true, sameThroughStore(t, db, example{text, *after}, opts)
	}
}

func sameThroughStore(t *testing.T, db *store.DB, x example, opts []store.Option) error {
	q, want, err := expect(x)
	if want == nil || err != nil {
		return err
	}
	rows := sparqltest.Drain(t, sure(db.Query(t.Context(), x.text, opts...)))
	if err := sparqltest.Compare(q, sparqltest.Answer(q, rows), want); err != nil {
		return fmt.Errorf("%s\n%w", x.text, err)
	}
	return nil
}
