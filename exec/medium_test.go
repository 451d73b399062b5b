package exec_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

var mediumQueries = flag.Int("queries", 70, "how many queries TestSettingsAgreeOnMediumData tries")

// mediumTriples are skewed, so that the keys of one node fill whole blocks.
func mediumTriples(r *rand.Rand) (triples []triple) {
	const size, hubs = 14_000, 2
	node := func(hubShare int) int {
		if r.IntN(100) < hubShare {
			return 1 + r.IntN(hubs)
		}
		return 1 + r.IntN(modelNodes)
	}
	for seen := map[triple]bool{}; len(triples) < size; {
		p := 1 + min(r.IntN(modelPredicates), r.IntN(modelPredicates))
		t := triple{node(60 * (p / 2 % 2)), p, node(60 * (p % 2))}
		if !seen[t] {
			seen[t], triples = true, append(triples, t)
		}
	}
	return triples
}

// mediumSources returns ways to store triples that all have them as the union
// of their graphs: in the default graph or in overlapping named ones, and in
// one layer or two.
func mediumSources(t *testing.T, r *rand.Rand, triples []triple) (sources []plan.Source) {
	var text strings.Builder
	for _, triple := range triples {
		fmt.Fprintln(&text, triple)
	}
	plain := enginetest.New(t).Load(text.String())
	id := func(n int) ids.ID {
		return sure(plain.Dict.Lookup(termkey.Append(nil, rdf.IRI(modelPrefix+strconv.Itoa(modelBase+n)))))(t)
	}
	stored := func(layers, graphs int) plan.Source {
		changes := make([][]index.Change, layers)
		for _, triple := range triples {
			for _, g := range r.Perm(graphs)[:1+r.IntN(graphs)] {
				quad, layer := ids.Quad{id(triple[0]), id(triple[1]), id(triple[2])}, r.IntN(8)/7%layers
				if g > 0 {
					quad[ids.G] = id(g)
				}
				changes[layer] = append(changes[layer], index.Change{Quad: quad})
			}
		}
		blobs := blob.NewMemory(64 << 20)
		src, store := plan.Source{Dict: plain.Dict, Stats: new(index.Stats)}, index.NewStore(blobs, 0)
		for _, layer := range changes {
			set, _, err := (*index.Set)(nil).Apply(store, layer)
			src.Layers = append(src.Layers, sure(sure(set, err)(t).Save(t.Context(), store, blobs.NewBatch()))(t))
		}
		return src
	}
	return []plan.Source{plain, plain, stored(2, 1), stored(1, 2)}
}

func sure[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func solutions(result *exec.Result) (all []solution, _ error) {
	defer result.Close()
	for result.Next() {
		var s solution
		for i, term := range result.Row() {
			digits, node := strings.CutPrefix(term.Value(), modelPrefix)
			if s[i], _ = strconv.Atoi(digits); node { // 0 if unbound
				s[i] -= modelBase
			}
		}
		all = append(all, s)
	}
	return all, result.Err()
}

func uses(t *plan.Tree, operator string) bool {
	return t.Operator == operator || slices.ContainsFunc(t.Children, func(t *plan.Tree) bool { return uses(t, operator) })
}

// Full batches, runs that cross blocks, large tables and spilling all need more
// data than the property tests of the semantics have.
func TestSettingsAgreeOnMediumData(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	triples := mediumTriples(r)
	m, sources, tempDir := newModel(triples), mediumSources(t, r, triples), t.TempDir()
	for i := range *mediumQueries {
		where, all, vars := m.randomWhere(r)
		if i%10 == 0 {
			where, all, vars = m.commonNeighbours(r)
		}
		text, want, ordered := randomQuery(r, where, all, vars)
		query := enginetest.Parse(t, text)
		for _, method := range []plan.JoinMethod{plan.Auto, plan.Merge, plan.Lookup, plan.Hash, plan.Multiway} {
			source := r.IntN(len(sources))
			opts := plan.RunOptions{
				BatchSize: []int{0, 0, 9, 100}[r.IntN(4)],
				Workers:   1 + r.IntN(4),
				Sharing:   plan.Sharing{Sort: 200 * r.IntN(3), Hash: 200 * r.IntN(3), Decode: 200 * r.IntN(3)},
				Memory:    []int64{0, 16 << 10, 256 << 10}[r.IntN(3)],
				TempDir:   tempDir,
			}
			p := sure(planner.Plan(t.Context(), query, sources[source], plan.Options{Thresholds: enginetest.Favouring(method), UnionDefaultGraph: true}))(t)
			got, err := solutions(sure(exec.Run(t.Context(), p, sources[source], opts))(t))
			if _, limit := errors.AsType[*errs.LimitError](err); limit && opts.Memory > 0 && uses(p.Explain(), "HashJoin") {
				opts.Memory = 0 // its table cannot spill
				got, err = solutions(sure(exec.Run(t.Context(), p, sources[source], opts))(t))
			}
			if !ordered {
				slices.SortFunc(got, compareSolutions)
			}
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("%s\nmethod %d, source %d, %+v: got %d rows that are not the %d wanted; error %v",
					text, method, source, opts, len(got), len(want), err)
			}
		}
	}
}
