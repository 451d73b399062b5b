package dict

import (
	"fmt"
	"slices"
	"strings"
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

func TestStretchesRuleOutOnlyBlocksWithoutNumbers(t *testing.T) {
	const count, number = pageBlocks*blockTerms + 1000, "^http://www.w3.org/2001/XMLSchema#double\x00"
	v, blobs := newTestDict(0)
	w, numbers := v.Writer(), []int{0, 700, pageBlocks * blockTerms, count - 1}
	for n := range count {
		key := fmt.Sprintf(`"%d`, n)
		if slices.Contains(numbers, n) {
			key = number + strings.Repeat("0", n/700%2*maxSmallKey) + fmt.Sprint(n)
		}
		if must(w.Intern([]byte(key))); n == count-10 {
			check(t, w.Flush(t.Context(), blobs))
			w = must(Open(blobs, v.cache, w.View().Manifest())).Writer()
		}
	}
	left := 0
	for id := makeID(literals, 1); id <= makeID(literals, count); {
		end, may, err := w.View().Stretch(id, summary.Numbers)
		check(t, err)
		for ; id < min(end, makeID(literals, count+1)); id++ {
			if may {
				left++
			} else if slices.Contains(numbers, int(id.Payload()-1)) {
				t.Errorf("the number with ID %#x is ruled out", id)
			}
		}
	}
	if left > len(numbers)*blockTerms {
		t.Errorf("%d literals may be numbers", left)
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
