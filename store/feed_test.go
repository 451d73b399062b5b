package store_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// follower is a copy of a store, made from its feed. A graph is a quad with only its name.
type follower struct {
	quads  map[rdf.Quad]bool
	commit int64
}

func (f *follower) catchUp(t *testing.T, db *store.DB) error {
	for c, err := range db.Changes(t.Context(), f.commit) {
		if err != nil {
			return err
		}
		if c.Commit <= f.commit || c.Op == store.OpAdd && f.quads[c.Quad] || c.Op == store.OpDelete && !f.quads[c.Quad] {
			t.Fatalf("after commit %d, %+v is no change", f.commit, c)
		}
		switch c.Op {
		case store.OpAdd, store.OpCreateGraph:
			f.quads[c.Quad], f.quads[rdf.Quad{Graph: c.Quad.Graph}] = true, true
		case store.OpDelete, store.OpDropGraph:
			delete(f.quads, c.Quad)
		case store.OpCommit:
			f.commit = c.Commit
		}
	}
	delete(f.quads, rdf.Quad{})
	return nil
}

func contentsOf(t *testing.T, db *store.DB) map[rdf.Quad]bool {
	all := make(map[rdf.Quad]bool)
	for q, err := range db.Quads(t.Context(), rdf.Triple{}) {
		must(t, err)
		all[q] = true
	}
	graphs, err := db.Graphs(t.Context())
	must(t, err)
	for _, graph := range graphs {
		all[rdf.Quad{Graph: graph}] = true
	}
	return all
}

func TestFollowersOfTheFeedEqualTheStore(t *testing.T) {
	for seed := range uint64(3) {
		r, dir, ctx := rand.New(rand.NewPCG(seed, 0)), t.TempDir(), t.Context()
		db, err := store.Open(dir)
		must(t, err)
		must(t, db.Update(ctx, "INSERT DATA { <urn:early> <urn:p> [] } ; CREATE GRAPH <urn:g0>"))
		must(t, db.KeepChanges(ctx, 40))
		eager, lazy, gaps := &follower{quads: map[rdf.Quad]bool{}}, &follower{quads: map[rdf.Quad]bool{}}, 0
		for step := range 150 {
			graph, other, n := fmt.Sprintf("<urn:g%d>", r.IntN(3)), fmt.Sprintf("<urn:g%d>", r.IntN(3)), r.IntN(4)
			updates := []string{
				fmt.Sprintf(`INSERT DATA { <urn:s> <urn:p> %d, "text %d" GRAPH %s { [] <urn:p> %d } }`, n, step, graph, n),
				fmt.Sprintf(`INSERT DATA { GRAPH %s { [] <urn:q> <<( [] <urn:p> "inner %d" )>> } }`, graph, step),
				fmt.Sprintf("DELETE WHERE { GRAPH ?g { ?s ?p %d } }", n), "DELETE WHERE { ?s ?p ?o }",
				"CLEAR SILENT GRAPH " + graph, "DROP SILENT GRAPH " + graph, "CREATE SILENT GRAPH " + graph, "MOVE SILENT " + graph + " TO " + other,
			}
			switch r.IntN(25) {
			case 0:
				must(t, db.Compact(ctx))
			case 1:
				must(t, db.Close())
				db, err = store.Open(dir)
				must(t, err)
			default:
				must(t, db.Update(ctx, updates[r.IntN(len(updates))]+";"+updates[r.IntN(len(updates))]))
			}
			if step == 70 && seed == 0 {
				var document strings.Builder
				for i := range 20_000 {
					fmt.Fprintf(&document, "<urn:s%d> <urn:loaded> %d .\n", i, i)
				}
				must(t, eager.catchUp(t, db))
				_, err = db.Load(ctx, strings.NewReader(document.String()))
				must(t, err)
			}
			must(t, eager.catchUp(t, db))
			if r.IntN(10) == 0 {
				if err := lazy.catchUp(t, db); errors.Is(err, store.ErrFeedGap) {
					gaps, lazy = gaps+1, &follower{quads: map[rdf.Quad]bool{}}
				}
				must(t, lazy.catchUp(t, db))
				if want := contentsOf(t, db); !maps.Equal(eager.quads, want) || !maps.Equal(lazy.quads, want) {
					t.Fatalf("seed %d, step %d: the store has %d, and its followers %d and %d", seed, step, len(want), len(eager.quads), len(lazy.quads))
				}
			}
		}
		if gaps == 0 {
			t.Errorf("seed %d: old commits were never dropped", seed)
		}
		must(t, db.Verify(ctx))
		if err := (&follower{commit: eager.commit + 1}).catchUp(t, db); !errors.Is(err, store.ErrFeedGap) {
			t.Errorf("a commit to come gave %v", err)
		}
		must(t, db.KeepChanges(ctx, 0))
		if err := eager.catchUp(t, db); !errors.Is(err, store.ErrFeedOff) {
			t.Errorf("a feed that is off gave %v", err)
		}
		must(t, errors.Join(db.Update(ctx, "INSERT DATA { <urn:unseen> <urn:p> 1 }"), db.KeepChanges(ctx, 40)))
		if err := eager.catchUp(t, db); !errors.Is(err, store.ErrFeedGap) {
			t.Errorf("a feed that was off meanwhile gave %v", err)
		}
		must(t, db.Close())
	}
}
