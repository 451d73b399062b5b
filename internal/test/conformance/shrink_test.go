package conformance_test

import (
	"cmp"
	"flag"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/rdf"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of the property tests")
	seedCount = flag.Int("seeds", 0, "how many seeds each property test tries, if not its default")
)

// example is a request and the store that it runs on.
type example struct {
	text  string
	store naive.Store
}

func (x example) String() string {
	text := strings.Join(strings.Fields(x.text), " ") + "\n"
	for _, q := range x.store.Quads {
		text += "  " + q.String() + "\n"
	}
	return text + fmt.Sprintf("recorded graphs %v, union default graph %v", x.store.Graphs, x.store.UnionDefaultGraph)
}

// property checks an example. It may decline one, such as a query that the
// generator or the shrinker has made invalid.
type property func(seed uint64, x example) (checked bool, err error)

const (
	maxFailures  = 5
	raceSlowdown = 8
)

// forSeeds checks a property on the example of each seed, and reports failures
// in their smallest form.
func forSeeds(t *testing.T, count int, request func(*generator) string, check property) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		count /= raceSlowdown
	}
	count = cmp.Or(*seedCount, count)
	checked, failures := 0, 0
	for seed := *firstSeed; seed < *firstSeed+uint64(count) && failures < maxFailures; seed++ {
		g := newGenerator(seed)
		text := request(g)
		x := example{text, g.data}
		ok, err := guarded(check, seed, x)
		if ok {
			checked++
		}
		if err != nil {
			failures++
			x = shrink(x, func(smaller example) bool {
				_, failure := guarded(check, seed, smaller)
				err = cmp.Or(failure, err)
				return failure != nil
			})
			t.Errorf("-seed %d -seeds 1\n%v\n%v", seed, x, err)
		}
	}
	t.Logf("checked %d examples of %d", checked, count)
	if failures == 0 && count >= 100 && checked < count/2 {
		t.Error("the generator makes too few usable examples")
	}
}

// guarded turns a panic into a failure, so that it is shrunk like any other.
func guarded(check property, seed uint64, x example) (checked bool, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	return check(seed, x)
}

// shrink removes words and quads from x for as long as it still fails.
func shrink(x example, fails func(example) bool) example {
	for size := -1; size != len(x.text)+len(x.store.Quads); {
		size = len(x.text) + len(x.store.Quads)
		x.store.Quads = withoutRuns(x.store.Quads, func(n int) int { return n / 2 }, func(quads []rdf.Quad) bool {
			smaller := x
			smaller.store.Quads = quads
			return fails(smaller)
		})
		stillFails := func(words []string) bool { return fails(example{strings.Join(words, " "), x.store}) }
		words := strings.FieldsFunc(x.text, func(r rune) bool { return r == ' ' })
		x.text = strings.Join(withoutWrappers(withoutRuns(words, func(n int) int { return n - 1 }, stillFails), stillFails), " ")
	}
	return x
}

// withoutRuns removes the runs of items that fails can do without. At each
// place it tries the longest run, then the lengths that shorter gives.
func withoutRuns[T any](items []T, shorter func(int) int, fails func([]T) bool) []T {
	for i := 0; i < len(items); i++ {
		for n := len(items) - i; n > 0; {
			if smaller := slices.Concat(items[:i], items[i+n:]); fails(smaller) {
				items, n = smaller, len(smaller)-i
			} else {
				n = shorter(n)
			}
		}
	}
	return items
}

// withoutWrappers removes braces, with a few words before them, from around
// what fails needs.
func withoutWrappers(words []string, fails func([]string) bool) []string {
	var opened []int
	for end, word := range words {
		if word == "{" {
			opened = append(opened, end)
		} else if word == "}" && len(opened) > 0 {
			start := opened[len(opened)-1]
			opened = opened[:len(opened)-1]
			for from := start; from >= max(0, start-3); from-- {
				if smaller := slices.Concat(words[:from], words[start+1:end], words[end+1:]); fails(smaller) {
					return withoutWrappers(smaller, fails)
				}
			}
		}
	}
	return words
}
