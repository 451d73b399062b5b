package reason_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// For random graphs and patterns, the answers are sound together, and are
// just the matches in the well-formed part of the naive closure.
func TestAnswersAreSoundAndComplete(t *testing.T) {
	for _, name := range regime.Names {
		for seed := range *reason.Seeds * 2 {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) { checkAnswers(t, name, seed) })
		}
	}
}

func inDefaultGraph(triples []rdf.Triple) (quads rdf.Dataset) {
	for _, t := range triples {
		quads = append(quads, t.In(rdf.Term{}))
	}
	return quads
}

func checkAnswers(t *testing.T, name string, seed uint64) {
	ctx, random := t.Context(), rand.New(rand.NewPCG(seed, 1))
	db := sparqltest.Open(t, sparqltest.Data{Quads: inDefaultGraph(reason.RandomGraph(seed, name))})
	must(t, db.EnableRegime(ctx, store.Regime(name), reason.FewDatatypes(name)...))
	var scoping rdf.Graph
	for _, q := range sparqltest.Quads(t, db) {
		scoping = append(scoping, q.Triple())
	}
	options := []store.Option{store.Entailment(store.Regime(name)), store.StableBlankNodes()}
	closure, r := reason.NaiveClosure(name, scoping)
	if closure == nil {
		if _, err := db.Match(ctx, nil, options...); !errors.Is(err, store.ErrInconsistent) {
			t.Errorf("got %v for inconsistent data", err)
		}
		return
	}
	visible := slices.DeleteFunc(slices.Collect(maps.Keys(closure)), func(t rdf.Triple) bool {
		return t.In(rdf.Term{}).Validate() != nil || r.Canonical(t[2]) != t[2]
	})
	all := slices.Clone(scoping)
	for range 8 {
		pattern := randomPattern(random, scoping)
		rows, err := db.Match(ctx, pattern, options...)
		must(t, err)
		columns, want := rows.Columns(), map[string]int{}
		eachMatch(pattern, visible, r, map[rdf.Term]rdf.Term{}, func(mapping map[rdf.Term]rdf.Term) {
			row := make([]rdf.Term, len(columns))
			for i, column := range columns {
				row[i] = mapping[rdf.Var(column)]
			}
			want[fmt.Sprint(row)]++
		})
		got := map[string]int{}
		for _, row := range sparqltest.Drain(t, rows) {
			if got[fmt.Sprint(row)]++; len(all) < 2000 {
				all = append(all, instantiate(pattern, columns, row)...)
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%v on %v\n got %v\nwant %v", pattern, scoping, got, want)
		}
	}
	sound, err := store.Entails(ctx, inDefaultGraph(scoping), inDefaultGraph(all), store.Regime(name), reason.FewDatatypes(name)...)
	if !sound || err != nil {
		t.Errorf("%v does not entail its answers (%v)", scoping, err)
	}
}

// randomPattern blanks out parts of some triples of a graph. A blank node is never
// a predicate, and each triple after the first joins with it.
func randomPattern(random *rand.Rand, graph rdf.Graph) (pattern rdf.BGP) {
	unknowns := []rdf.Term{rdf.Var("x"), rdf.Var("y"), rdf.Var("z"), rdf.Blank("h")}
	for range 1 + random.IntN(2) {
		t := graph[random.IntN(len(graph))]
		for i := range t {
			if t[i].Kind() == rdf.KindBlank || random.IntN(2) == 0 {
				t[i] = unknowns[random.IntN(len(unknowns)-i%2)]
			}
		}
		t[2*random.IntN(2)] = unknowns[0]
		pattern = append(pattern, t)
	}
	return slices.Compact(pattern)
}

func isUnknown(t rdf.Term) bool { return t.Kind() == rdf.KindVariable || t.Kind() == rdf.KindBlank }

func eachMatch(pattern rdf.BGP, graph rdf.Graph, r regime.Regime, mapping map[rdf.Term]rdf.Term, found func(map[rdf.Term]rdf.Term)) {
	if len(pattern) == 0 {
		found(mapping)
		return
	}
	for _, t := range graph {
		var bound []rdf.Term
		fits := true
		for i, term := range pattern[0] {
			if !isUnknown(term) {
				fits = fits && r.Canonical(term) == t[i]
			} else if value, known := mapping[term]; known {
				fits = fits && value == t[i]
			} else if fits {
				mapping[term], bound = t[i], append(bound, term)
			}
		}
		if fits {
			eachMatch(pattern[1:], graph, r, mapping, found)
		}
		for _, term := range bound {
			delete(mapping, term)
		}
	}
}

// instantiate returns a copy of pattern with an answer's values and fresh blank nodes.
func instantiate(pattern rdf.BGP, columns []string, row []rdf.Term) rdf.Graph {
	scope, instance := rdf.NewScope(), slices.Clone(rdf.Graph(pattern))
	for i := range instance {
		for j, term := range instance[i] {
			switch term.Kind() {
			case rdf.KindBlank:
				instance[i][j] = scope.Blank(term.Value())
			case rdf.KindVariable:
				instance[i][j] = row[slices.Index(columns, term.Value())]
			}
		}
	}
	return instance
}
