package bulk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// idSource draws the IDs of one position.
type idSource func(*rand.Rand) ids.ID

func constant(id ids.ID) idSource { return func(*rand.Rand) ids.ID { return id } }

func upTo(n uint64) idSource { return func(r *rand.Rand) ids.ID { return ids.ID(r.Uint64N(n + 1)) } }

// anyID covers every stored tag, and payloads on both sides of what a code holds.
func anyID(r *rand.Rand) ids.ID {
	bases := []uint64{0, 1 << 20, codeMask - 2, 1<<60 - 6}
	return ids.Make(ids.Tag(r.IntN(int(ids.DateTime)+1)), bases[r.IntN(len(bases))]+r.Uint64N(6))
}

func drained(t *testing.T, s *Sorter) (got [ids.NumOrders][]ids.Key) {
	err := s.drain(func(order ids.Order, next keyStream) error {
		for {
			keys, err := next()
			if err != nil || len(keys) == 0 {
				return err
			}
			got[order] = append(got[order], keys...)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func checkSorter(t *testing.T, rng *rand.Rand, sources [4]idSource, n int, memory int64) {
	s := NewSorter(t.Context(), Options{Memory: memory, TempDir: t.TempDir()})
	defer s.Close()
	var want [ids.NumOrders][]ids.Key
	for range n {
		q := ids.Quad{sources[0](rng), sources[1](rng), sources[2](rng), sources[3](rng)}
		if err := s.Add(q); err != nil {
			t.Fatal(err)
		}
		for order := range ids.NumOrders {
			if order != ids.GSPO || q[ids.G] != ids.None {
				want[order] = append(want[order], order.Key(q))
			}
		}
	}
	if memory > 0 && int64(n)*quadBytes > memory && n >= checkEvery && !s.spilled {
		t.Errorf("%d quads did not spill from %d bytes", n, memory)
	}
	for order, got := range drained(t, s) {
		slices.SortFunc(want[order], func(a, b ids.Key) int { return slices.Compare(a[:], b[:]) })
		if !slices.Equal(slices.Compact(got), slices.Compact(want[order])) {
			t.Fatalf("%d quads in %d bytes: %v is wrong", n, memory, ids.Order(order))
		}
	}
}

func TestSorterAgainstComparisonSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sources := []idSource{constant(ids.None), constant(9), upTo(3), upTo(5000), upTo(1 << 31), anyID}
	for range 250 {
		var chosen [4]idSource
		for i := range chosen {
			chosen[i] = sources[rng.IntN(len(sources))]
		}
		checkSorter(t, rng, chosen, rng.IntN(1<<rng.IntN(14)), []int64{0, 1, 200_000}[rng.IntN(3)])
	}
}

func TestSorterAcrossPagesAndCores(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	checkSorter(t, rng, [4]idSource{upTo(9000), upTo(50), upTo(1 << 20), upTo(2)}, pageQuads+1, 0)
	checkSorter(t, rng, [4]idSource{upTo(1 << 29), upTo(3000), anyID, upTo(3000)}, pageQuads, 8<<20)
}

func TestSorterReportsWhatStopsASpill(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, s := range map[error]*Sorter{
		context.Canceled: NewSorter(cancelled, Options{Memory: 1, TempDir: t.TempDir()}),
		fs.ErrNotExist:   NewSorter(t.Context(), Options{Memory: 1, TempDir: filepath.Join(t.TempDir(), "missing")}),
	} {
		var err error
		for n := ids.ID(1); n <= checkEvery && err == nil; n++ {
			err = s.Add(ids.Quad{n, n, n})
		}
		if s.Close(); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

// BenchmarkSorter makes all orders of quads that come grouped by subject.
func BenchmarkSorter(b *testing.B) {
	const quads = 4 << 20
	for _, memory := range []int64{DefaultMemory, 96 << 20} {
		b.Run(fmt.Sprintf("%dMiB", memory>>20), func(b *testing.B) {
			for b.Loop() {
				rng := rand.NewPCG(1, 2)
				s := NewSorter(b.Context(), Options{Memory: memory, TempDir: b.TempDir()})
				for n := range ids.ID(quads) {
					r := ids.ID(rng.Uint64())
					if err := s.Add(ids.Quad{1 + n/10, 1 + r%64, 1 + r>>44}); err != nil {
						b.Fatal(err)
					}
				}
				if err := s.drain(discard); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*quads), "ns/quad")
		})
	}
}

func discard(_ ids.Order, next keyStream) error {
	for {
		if keys, err := next(); err != nil || len(keys) == 0 {
			return err
		}
	}
}
