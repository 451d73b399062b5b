package dict

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

func summariesOf(t *testing.T, v *View, column []ids.ID) []summary.Summary {
	out := make([]summary.Summary, len(column))
	check(t, v.Summaries(column, out))
	return out
}

func TestSummariesAreTheSameOnceStoredAndNeedNoText(t *testing.T) {
	v, blobs := newTestDict(1 << 30)
	w := v.Writer()
	column := []ids.ID{ids.None, ids.True, w.NewBlank(), ids.Make(ids.LocalLiteral, 1)}
	for n := 1; n < 200; n++ {
		column = append(column, must(w.Intern(modelKey(n))))
	}
	want := summariesOf(t, w.View(), column)
	v = must(w.View().Flush(t.Context(), blobs))
	summariesOf(t, v, column)
	s := v.sequences[literals].stored
	for i := range uint64(s.numBlocks()) {
		must(s.block(v.common, i)).slot.Drop(v.cache)
	}
	blobs.gets = 0
	if got := summariesOf(t, v, column); !slices.Equal(got, want) || blobs.gets > 0 {
		t.Errorf("%d blobs were read for %v, want none and %v", blobs.gets, got, want)
	}
}

func TestNoTwoLanguagesShareAKind(t *testing.T) {
	v, _ := newTestDict(0)
	w := v.Writer()
	var column []ids.ID
	for n := range 70_000 {
		column = append(column, must(w.Intern(fmt.Appendf(nil, "@x-%d\x00a", n))))
	}
	seen := map[summary.Kind]bool{}
	for _, s := range summariesOf(t, w.View(), column) {
		if seen[s.Kind] && s.Kind != summary.Unknown {
			t.Fatalf("kind %d comes twice", s.Kind)
		}
		seen[s.Kind] = true
	}
	if len(seen) < 1000 {
		t.Errorf("only %d kinds", len(seen))
	}
}
