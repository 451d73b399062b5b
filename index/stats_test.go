package index_test

import (
	"math/bits"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
)

func predicateID(t *testing.T, src plan.Source, name string) ids.ID {
	t.Helper()
	id, err := src.Dict.Lookup([]byte("<http://example.org/" + name))
	if err != nil || id == ids.None {
		t.Fatal(name, err)
	}
	return id
}

func TestDistinctEstimatesFollowTheData(t *testing.T) {
	store := enginetest.New(t)
	check := func(src plan.Source, predicate string, order ids.Order, want float64) {
		t.Helper()
		got, err := src.Stats.Distinct(src.Layers, order, predicateID(t, src, predicate))
		if err != nil || got < want*0.75 || got > want*1.25 {
			t.Errorf("%s by %s: got %.1f, %v, want about %.0f", predicate, order, got, err, want)
		}
	}
	src := store.Load(
		enginetest.Lines(60_000, `:s%d :kind :k%d .`, func(i int) (int, int) { return i, i % 3 }),
		enginetest.Lines(60_000, `:s%d :link :s%d .`, func(i int) (int, int) { return i / 30, i % 5000 }),
		enginetest.Lines(10, `:s%d :rare :k%d .`, func(i int) (int, int) { return i, 0 }),
	)
	check(src, "kind", ids.PSO, 60_000)
	check(src, "kind", ids.POS, 3)
	check(src, "link", ids.PSO, 2000)
	check(src, "link", ids.POS, 5000)
	check(src, "rare", ids.POS, 1)
	check(store.Load(enginetest.Lines(990, `:s%d :rare :k%d .`, func(i int) (int, int) { return i, i })), "rare", ids.POS, 990)
}

func TestCharacteristicSets(t *testing.T) {
	src := enginetest.New(t).Load(
		enginetest.Lines(640, `:s%d :all %d .`, func(i int) (int, int) { return i, i }),
		enginetest.Lines(160, `:s%d :some %d .`, func(i int) (int, int) { return i, i }),
		enginetest.Lines(160, `:other%d :none %d .`, func(i int) (int, int) { return i, i }),
	)
	sets, err := src.Stats.CharacteristicSets(src.Layers, predicateID(t, src, "all"))
	if err != nil {
		t.Fatal(err)
	}
	for predicate, want := range map[string]int{"all": 64, "some": 16, "none": 0} {
		if got := bits.OnesCount64(sets[predicateID(t, src, predicate)]); got != want {
			t.Errorf("%d sampled subjects have %s, want %d", got, predicate, want)
		}
	}
}
