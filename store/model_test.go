package store_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// model is what a store should hold.
type model struct {
	quads map[rdf.Quad]bool
	kept  map[rdf.Term]bool // graphs that exist even while empty
}

func (m model) graphs() map[rdf.Term]bool {
	graphs := maps.Clone(m.kept)
	for q := range m.quads {
		graphs[q.Graph] = true
	}
	return graphs
}

var (
	modelNode  = rapid.SampledFrom([]rdf.Term{ex("a"), ex("b"), ex("c")})
	modelGraph = rapid.SampledFrom([]rdf.Term{{}, ex("a"), ex("g"), ex("h")})
	modelPlace = rapid.OneOf(modelNode, rapid.SampledFrom([]rdf.Term{{}, rdf.Var("x"), rdf.Var("y"), ex("absent")}))
)

// step makes one random change to both tx and m.
func (m model) step(t *rapid.T, tx *store.Tx) {
	graph := modelGraph.Draw(t, "graph")
	q := rdf.Triple{modelNode.Draw(t, "s"), modelNode.Draw(t, "p"), modelNode.Draw(t, "o")}.In(graph)
	exists := m.graphs()[graph]
	var got, want error
	switch op := rapid.SampledFrom([]string{"add", "add", "add", "delete", "create", "clear", "drop"}).Draw(t, "op"); op {
	case "add":
		got, m.quads[q] = tx.Add(q), true
	case "delete":
		got = tx.Delete(q)
		delete(m.quads, q)
	case "create":
		if got = tx.CreateGraph(graph); exists {
			want = store.ErrGraphExists
		} else {
			m.kept[graph] = true
		}
	default:
		if op == "clear" {
			got = tx.ClearGraph(graph)
		} else {
			got = tx.DropGraph(graph)
		}
		maps.DeleteFunc(m.quads, func(q rdf.Quad, _ bool) bool { return q.Graph == graph })
		if !exists {
			want = store.ErrNoGraph
		} else if m.kept[graph] = true; op == "drop" && !graph.IsZero() {
			delete(m.kept, graph)
		}
	}
	if !errors.Is(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func (m model) match(pattern rdf.Triple, graphs []rdf.Term) map[rdf.Quad]bool {
	found := maps.Clone(m.quads)
	maps.DeleteFunc(found, func(q rdf.Quad, _ bool) bool {
		values := make(map[rdf.Term]rdf.Term)
		for i, term := range q.Triple() {
			want := pattern[i]
			if want.Kind() == rdf.KindVariable {
				want, values[want] = values[want], term
			}
			if !want.IsZero() && want != term {
				return true
			}
		}
		return len(graphs) > 0 && !slices.Contains(graphs, q.Graph)
	})
	return found
}

func (m model) check(t *rapid.T, db *store.DB) {
	pattern := rdf.Triple(rapid.SliceOfN(modelPlace, 3, 3).Draw(t, "pattern"))
	for _, graphs := range [][]rdf.Term{nil, rapid.SliceOfN(modelGraph, 1, 3).Draw(t, "graphs")} {
		for _, pattern := range []rdf.Triple{{}, pattern} {
			want := m.match(pattern, graphs)
			for q, err := range db.Quads(t.Context(), pattern, graphs...) {
				if err != nil || !want[q] {
					t.Fatalf("%v in %v: listed %v, %v", pattern, graphs, q, err)
				}
				delete(want, q)
			}
			if len(want) > 0 {
				t.Fatalf("%v in %v: missed %v", pattern, graphs, want)
			}
		}
	}
	want := m.graphs()
	names, err := db.Graphs(t.Context())
	if err != nil || len(names) != len(want)-1 || slices.ContainsFunc(names, func(g rdf.Term) bool { return !want[g] }) {
		t.Fatalf("the graphs are %v, %v; want %v", names, err, want)
	}
	graph := modelGraph.Draw(t, "graph")
	if has, err := db.HasGraph(t.Context(), graph); err != nil || has != want[graph] {
		t.Fatalf("HasGraph(%v) = %v, %v", graph, has, err)
	}
}

func TestTransactionsAgainstAModel(t *testing.T) {
	undo := errors.New("undo")
	rapid.Check(t, func(t *rapid.T) {
		db, err := store.OpenMemory()
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		committed := model{map[rdf.Quad]bool{}, map[rdf.Term]bool{{}: true}}
		for range rapid.IntRange(1, 8).Draw(t, "transactions") {
			next := model{maps.Clone(committed.quads), maps.Clone(committed.kept)}
			outcome := rapid.SampledFrom([]error{nil, nil, undo}).Draw(t, "outcome")
			err := db.Write(t.Context(), func(tx *store.Tx) error {
				for range rapid.IntRange(0, 12).Draw(t, "steps") {
					next.step(t, tx)
				}
				return outcome
			})
			if !errors.Is(err, outcome) {
				t.Fatal(err)
			}
			if err == nil {
				committed = next
			}
			committed.check(t, db)
		}
	})
}
