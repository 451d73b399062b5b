package storage

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// tiny makes a few quads cross every boundary.
var tiny = Options{BlockKeys: 4, FoldAt: 64, CacheBytes: 16 << 10}

// fact is a quad of term keys in a layer.
type fact struct {
	layer Layer
	terms [4]string
}

type facts map[fact]bool

func drawFact(r *rand.Rand) fact {
	f := fact{Layer(r.IntN(5) / 4 * 2), [4]string{
		fmt.Sprint("<s:", r.IntN(12)), fmt.Sprint("<p:", r.IntN(3)), fmt.Sprint(`"`, r.IntN(1<<r.IntN(10))),
	}}
	if g := r.IntN(4); g > 1 {
		f.terms[ids.G] = fmt.Sprint("<g:", g)
	}
	return f
}

func drawFacts(seed uint64, n int) (list []fact) {
	r := rand.New(rand.NewPCG(seed, 0))
	for range n {
		list = append(list, drawFact(r))
	}
	return list
}

// numbered returns n facts that differ from those of any other start.
func numbered(start, n int) (list []fact) {
	for i := start; i < start+n; i++ {
		list = append(list, fact{terms: [4]string{fmt.Sprint("<s:", i*7919%1009), "<p:", fmt.Sprint(`"`, i)}})
	}
	return list
}

func (fs facts) with(list []fact) facts {
	next := facts{}
	maps.Copy(next, fs)
	for _, f := range list {
		next[f] = true
	}
	return next
}

func (fs facts) without(list []fact) facts {
	next := maps.Clone(fs)
	for _, f := range list {
		delete(next, f)
	}
	return next
}

func intern(t *Txn, f fact) (q ids.Quad, err error) {
	for i, key := range f.terms {
		if key != "" && err == nil {
			q[i], err = t.Dict().Intern([]byte(key))
		}
	}
	return q, err
}

func each(list []fact, do func(*Txn, Layer, ids.Quad) error) func(*Txn) error {
	return func(t *Txn) error {
		for _, f := range list {
			q, err := intern(t, f)
			if err == nil {
				err = do(t, f.layer, q)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

func adding(list []fact) func(*Txn) error   { return each(list, (*Txn).Add) }
func deleting(list []fact) func(*Txn) error { return each(list, (*Txn).Delete) }

// loading adds facts as the bulk loader does.
func loading(list []fact) func(*Txn) error {
	return func(t *Txn) error {
		quads := map[Layer][]ids.Quad{}
		err := each(list, func(_ *Txn, l Layer, q ids.Quad) error {
			quads[l] = append(quads[l], q)
			return nil
		})(t)
		if err != nil {
			return err
		}
		for l, quads := range quads {
			if err := mergeQuads(t, l, quads); err != nil {
				return err
			}
		}
		batch, err := t.Batch()
		if err != nil {
			return err
		}
		return t.Dict().Flush(t.Context(), batch)
	}
}

func mergeQuads(t *Txn, l Layer, quads []ids.Quad) (err error) {
	results := make(chan error)
	for order := range ids.NumOrders {
		go func() {
			var keys []ids.Key
			for _, q := range quads {
				if order != ids.GSPO || q[ids.G] != ids.None {
					keys = append(keys, order.Key(q))
				}
			}
			slices.SortFunc(keys, func(a, b ids.Key) int { return a.Compare(&b) })
			_, err := t.Merge(t.Context(), l, order, func() (run []ids.Key, _ error) {
				run, keys = keys, nil
				return run, nil
			})
			results <- err
		}()
	}
	for range ids.NumOrders {
		if result := <-results; result != nil {
			err = result
		}
	}
	return err
}

// contents reads every fact of s through one order.
func contents(s *Snapshot, order ids.Order) (facts, error) {
	got := facts{}
	for l, set := range s.layers {
		var c index.Cursor
		c.Reset(set.Tree(order))
		c.Open(&ids.Key{}, 0)
		for b, lo, hi := c.Next(); b != nil; b, lo, hi = c.Next() {
			for row := lo; row < hi; row++ {
				f, err := factOf(s, Layer(l), order.Quad(b.Key(row)))
				if err != nil {
					return nil, err
				}
				got[f] = true
			}
		}
		if c.Err() != nil {
			return nil, c.Err()
		}
	}
	return got, nil
}

func factOf(s *Snapshot, l Layer, q ids.Quad) (f fact, err error) {
	f.layer = l
	for i, id := range q {
		if id != ids.None && err == nil {
			f.terms[i], err = s.Dict().Key(id)
		}
	}
	return f, err
}

func latest(e *Engine) (got facts, err error) {
	err = e.read(context.Background(), func(_ context.Context, s *Snapshot) error {
		got, err = contents(s, ids.SPO)
		return err
	})
	return got, err
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openDir(t testing.TB, dir string, o Options) *Engine {
	t.Helper()
	e, err := Open(dir, o)
	noError(t, err)
	t.Cleanup(func() { e.Close() })
	return e
}

func openOver(t testing.TB, db kv.Store, o Options) *Engine {
	t.Helper()
	e, err := open(db, nil, o)
	noError(t, err)
	t.Cleanup(func() { e.Close() })
	return e
}

func expect(t testing.TB, e *Engine, want facts) {
	t.Helper()
	got, err := latest(e)
	noError(t, err)
	if !maps.Equal(got, want) {
		t.Fatalf("the store has %d facts that are not the %d expected", len(got), len(want))
	}
	noError(t, e.Verify(t.Context()))
}

func sweepAll(e *Engine) error { return e.sweep(context.Background(), math.MaxInt) }

// expectNoGarbage checks that, with no reader left, only what the root names is stored.
func expectNoGarbage(t testing.TB, e *Engine) {
	t.Helper()
	noError(t, e.Fold(t.Context()))
	noError(t, sweepAll(e))
	s, err := e.Acquire()
	noError(t, err)
	defer s.Release()
	named, err := s.refs()
	noError(t, err)
	stored, err := e.blobs.ListFrom(0)
	noError(t, err)
	logged, err := e.kv.List(logKey(0), []byte{logPrefix + 1}, 10)
	noError(t, err)
	if !slices.Equal(stored, named) || len(logged) > 0 {
		t.Fatalf("%d blobs and %d log records are stored, and %d blobs are named", len(stored), len(logged), len(named))
	}
}

// populate gives a store blocks, garbage and an unfolded log.
func populate(t testing.TB, e *Engine, n int) facts {
	t.Helper()
	loaded, added := drawFacts(1, n), drawFacts(2, 2)
	noError(t, e.Write(t.Context(), loading(loaded[:n/2])))
	noError(t, e.Write(t.Context(), loading(loaded[n/2:])))
	noError(t, e.Write(t.Context(), adding(added)))
	noError(t, e.Write(t.Context(), deleting(loaded[:2])))
	return facts{}.with(loaded).with(added).without(loaded[:2])
}
