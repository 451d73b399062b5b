package index

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

type quadSet map[ids.Quad]bool

func (m quadSet) keys(order ids.Order) (keys []ids.Key) {
	for q := range m {
		if order != ids.GSPO || q[ids.G] != ids.None {
			keys = append(keys, order.Key(q))
		}
	}
	slices.SortFunc(keys, compareKeys)
	return keys
}

func compareKeys(a, b ids.Key) int { return a.Compare(&b) }

func drawQuad(r *rand.Rand) ids.Quad {
	return ids.Quad{
		ids.Make(ids.Tag(r.IntN(2)), 1+r.Uint64N(5)), ids.ID(1 + r.IntN(3)),
		ids.Make(ids.Tag(r.IntN(4)), 1+r.Uint64N(2)), ids.ID(r.IntN(3)),
	}
}

// runsOf feeds keys to Merge a few at a time.
func runsOf(keys []ids.Key, n int) func() ([]ids.Key, error) {
	return func() ([]ids.Key, error) {
		run := keys[:min(n, len(keys))]
		keys = keys[len(run):]
		return run, nil
	}
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// setModel is a Set beside the map that it should equal.
type setModel struct {
	*testing.T
	r     *rand.Rand
	store *Store
	set   *Set
	want  quadSet
	live  map[blob.Ref]bool // written and not freed
}

func (m *setModel) apply() {
	changes := make([]Change, 1<<m.r.IntN(8))
	deletes := m.r.Float64()
	for i := range changes {
		changes[i] = Change{drawQuad(m.r), m.r.Float64() < deletes}
	}
	if m.r.IntN(4) == 0 { // a whole range, so that leaves and pages vanish
		for _, key := range m.want.keys(ids.SPO) {
			if key[0] == changes[0].Quad[ids.S] {
				changes = append(changes, Change{ids.SPO.Quad(key), true})
			}
		}
	}
	before := maps.Clone(m.want)
	for _, c := range changes {
		if m.want[c.Quad] = true; c.Delete {
			delete(m.want, c.Quad)
		}
	}
	set, effective, err := m.set.Apply(m.store, changes)
	noError(m, err)
	if want := changesBetween(before, m.want); !slices.Equal(effective, want) {
		m.Fatalf("effective changes are %v, want %v", effective, want)
	}
	m.set = set
}

func changesBetween(before, after quadSet) (changes []Change) {
	both := maps.Clone(before)
	maps.Copy(both, after)
	for _, key := range both.keys(ids.SPO) {
		if q := ids.SPO.Quad(key); before[q] != after[q] {
			changes = append(changes, Change{q, before[q]})
		}
	}
	return changes
}

// write checks that change frees exactly the blobs that the Set stops naming.
func (m *setModel) write(change func(*blob.Batch) (*Set, error)) {
	batch := m.store.blobs.NewBatch()
	set, err := change(batch)
	noError(m, err)
	noError(m, batch.Flush())
	for _, ref := range batch.Abandon() {
		m.live[ref] = true
	}
	for _, ref := range batch.Freed() {
		delete(m.live, ref)
	}
	named := map[blob.Ref]bool{}
	noError(m, set.Refs(func(ref blob.Ref) { named[ref] = true }))
	if !maps.Equal(named, m.live) {
		m.Fatalf("%d blobs are named and %d are live", len(named), len(m.live))
	}
	if m.set = set; m.r.IntN(2) == 0 {
		m.set = m.store.OpenSet(set.Roots())
	}
}

func (m *setModel) merge(batch *blob.Batch) (*Set, error) {
	more := quadSet{}
	for range 1 << m.r.IntN(9) {
		more[drawQuad(m.r)] = true
	}
	maps.Copy(m.want, more)
	set := m.set
	for order := range ids.NumOrders {
		keys := slices.Repeat(more.keys(order), 2)
		slices.SortFunc(keys, compareKeys)
		tree, err := m.store.Merge(m.Context(), batch, set.Tree(order), runsOf(keys, 1+m.r.IntN(9)))
		noError(m, err)
		set = set.WithTree(order, tree)
	}
	return set, nil
}

func (m *setModel) step() {
	switch m.r.IntN(24) {
	case 0, 1, 2:
		m.write(m.merge)
	case 3, 4, 5:
		m.write(func(b *blob.Batch) (*Set, error) { return m.set.Save(m.Context(), m.store, b) })
	case 6:
		keep := func(q ids.Quad) bool { return q[ids.G] != 1 }
		maps.DeleteFunc(m.want, func(q ids.Quad, _ bool) bool { return !keep(q) })
		m.write(func(b *blob.Batch) (*Set, error) { return m.set.Rewrite(m.Context(), m.store, b, keep) })
	case 7:
		m.set, m.want = m.set.Cleared(), quadSet{}
	default:
		m.apply()
	}
}

func (m *setModel) checkMatch() {
	pattern, mask := drawQuad(m.r), Mask(m.r.IntN(16))
	want, got := maps.Clone(m.want), quadSet{}
	maps.DeleteFunc(want, func(q ids.Quad, _ bool) bool { return !mask.Matches(pattern, q) })
	noError(m, m.set.Match(pattern, mask, func(q ids.Quad) error { got[q] = true; return nil }))
	n, err := m.set.Count(pattern, mask)
	noError(m, err)
	if !maps.Equal(got, want) || n != int64(len(want)) {
		m.Fatalf("%v under %04b: matched %d and counted %d, want %d", pattern, mask, len(got), n, len(want))
	}
}

// checkCursor compares one Cursor, over a series of moves, with a sorted slice.
func (m *setModel) checkCursor() {
	order := ids.Order(m.r.IntN(int(ids.NumOrders)))
	keys := m.want.keys(order)
	var c Cursor
	c.Reset(m.set.Tree(order))
	for range 12 {
		from, width := order.Key(drawQuad(m.r)), m.r.IntN(5)
		clear(from[width+m.r.IntN(5-width):])
		rank, _ := slices.BinarySearchFunc(keys, from, compareKeys)
		selected := func(keys []ids.Key) []ids.Key {
			return slices.DeleteFunc(slices.Clone(keys), func(k ids.Key) bool { return !slices.Equal(k[:width], from[:width]) })
		}
		switch m.r.IntN(4) {
		case 0:
			if got := c.Rank(&from); got != int64(rank) {
				m.Fatalf("Rank(%v) = %d, want %d", from, got, rank)
			}
		case 1:
			if lo, hi := c.Range(&from, width); !slices.Equal(keys[lo:hi], selected(keys)) {
				m.Fatalf("Range(%v, %d) = %d, %d", from, width, lo, hi)
			}
		case 2:
			if rank < len(keys) && c.At(int64(rank)) != keys[rank] {
				m.Fatalf("At(%d) is not %v", rank, keys[rank])
			}
		default:
			var got []ids.Key
			c.Open(&from, width)
			for b, lo, hi := c.Next(); b != nil; b, lo, hi = c.Next() {
				for row := lo; row < hi; row++ {
					got = append(got, b.Key(row))
				}
			}
			if want := selected(keys[rank:]); !slices.Equal(got, want) {
				m.Fatalf("Open(%v, %d) gave %v, want %v", from, width, got, want)
			}
		}
	}
	noError(m, c.Err())
}

func (m *setModel) checkLocate() {
	order, width := ids.Order(m.r.IntN(int(ids.NumOrders))), 1+m.r.IntN(3)
	keys := m.want.keys(order)
	if len(keys) == 0 {
		return
	}
	prefixes, spans := make([]ids.Key, 1+m.r.IntN(LocateGroup)), make([]Span, LocateGroup)
	for i := range prefixes {
		prefixes[i] = order.Key(drawQuad(m.r))
		clear(prefixes[i][width:])
	}
	noError(m, m.set.Tree(order).Locate(prefixes, width, spans))
	for i, prefix := range prefixes {
		var got []ids.Key
		for row := spans[i].Lo; spans[i].Block != nil && row < spans[i].Hi; row++ {
			got = append(got, spans[i].Block.Key(row))
		}
		want := slices.DeleteFunc(slices.Clone(keys), func(k ids.Key) bool { return !slices.Equal(k[:width], prefix[:width]) })
		if spans[i].Block != nil && !slices.Equal(got, want) {
			m.Fatalf("Locate(%v, %d) gave %v, want %v", prefix, width, got, want)
		}
	}
}

func TestSearchAgainstBinarySearch(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		column := make([]ids.ID, r.IntN(1500))
		values := 1 + r.Uint64N(2000)
		for i := range column {
			column[i] = ids.ID(r.Uint64N(values))
		}
		slices.Sort(column)
		from, id := r.IntN(len(column)+1), ids.ID(r.Uint64N(values+1))
		want, _ := slices.BinarySearch(column[from:], id)
		if near, far := Gallop(column, from, id), search(column, from, len(column), id); near != from+want || far != near {
			t.Fatalf("%d from %d in %v: got %d and %d, want %d", id, from, column, near, far, from+want)
		}
	}
}

func TestSetAgainstMap(t *testing.T) {
	for seed := range uint64(21) {
		r := rand.New(rand.NewPCG(seed, 1))
		store := NewStore(blob.NewMemory(1<<r.IntN(22)), []int{1, 2, 3, 4, 8, 64, 0}[seed%7])
		m := &setModel{T: t, r: r, store: store, want: quadSet{}, live: map[blob.Ref]bool{}}
		var sets []*Set
		var wants []quadSet
		for range 60 {
			sets, wants = append(sets, m.set), append(wants, maps.Clone(m.want))
			m.step()
			got := quadSet{}
			noError(t, m.set.Verify(t.Context(), func(q ids.Quad) { got[q] = true }))
			if !maps.Equal(got, m.want) || m.set.Len() != int64(len(m.want)) {
				t.Fatalf("seed %d: the set has %d quads, want %d", seed, len(got), len(m.want))
			}
			m.checkMatch()
			m.checkCursor()
			m.checkLocate()

			old := max(0, len(sets)-1-r.IntN(4))
			var diff []Change
			noError(t, Diff(sets[old], m.set, func(c Change) error { diff = append(diff, c); return nil }))
			if want := changesBetween(wants[old], m.want); !slices.Equal(diff, want) {
				t.Fatalf("seed %d: Diff gave %v, want %v", seed, diff, want)
			}
		}
	}
}

func TestReplayTakesTheNetEffect(t *testing.T) {
	store := NewStore(blob.NewMemory(1<<20), 4)
	a, b := ids.Quad{1, 1, 1}, ids.Quad{2, 2, 2}
	set, err := (*Set)(nil).Replay(store, []Change{{a, false}, {b, false}, {a, true}, {b, true}, {a, false}})
	noError(t, err)
	if has, _ := set.Has(a); !has || set.Len() != 1 {
		t.Fatalf("the set has %d quads; a among them: %v", set.Len(), has)
	}
}

func TestMergeRefusesUnsortedKeys(t *testing.T) {
	store := NewStore(blob.NewMemory(1<<20), 2)
	_, err := store.Merge(t.Context(), store.blobs.NewBatch(), nil, runsOf([]ids.Key{{1}, {3}, {4}, {5}, {2}}, 2))
	if !errors.Is(err, errUnsorted) {
		t.Fatalf("got %v", err)
	}
}

func TestVerifyFindsOrdersThatDisagree(t *testing.T) {
	store := NewStore(blob.NewMemory(1<<20), 4)
	one, _, err := (*Set)(nil).Apply(store, []Change{{Quad: ids.Quad{1, 2, 3, 4}}})
	noError(t, err)
	other, _, err := (*Set)(nil).Apply(store, []Change{{Quad: ids.Quad{1, 2, 5, 4}}})
	noError(t, err)
	for order := range ids.NumOrders {
		if err := one.WithTree(order, other.Tree(order)).Verify(t.Context(), func(ids.Quad) {}); !errors.Is(err, errs.ErrCorrupt) {
			t.Errorf("%v: got %v", order, err)
		}
	}
}

// With every block deleted, whatever reads one fails.
func TestSmallChangesReadNoBlocks(t *testing.T) {
	store := NewStore(blob.NewMemory(1<<20), 64)
	var keys []ids.Key
	for i := range ids.ID(2000) {
		keys = append(keys, ids.Key{i + 1, 1, 1})
	}
	batch := store.blobs.NewBatch()
	tree, err := store.Merge(t.Context(), batch, nil, runsOf(keys, 100))
	noError(t, err)
	noError(t, batch.Flush())
	noError(t, store.blobs.Delete(batch.Abandon()))

	before := (*Set)(nil).WithTree(ids.SPO, tree)
	changes := []Change{{ids.Quad{5, 1, 1}, true}, {ids.Quad{900, 2, 2}, false}}
	after, err := before.WithTree(ids.POS, tree).WithTree(ids.OSP, tree).WithTree(ids.PSO, tree).Replay(store, changes)
	noError(t, err)
	var diff []Change
	noError(t, Diff(before, after, func(c Change) error { diff = append(diff, c); return nil }))
	if !slices.Equal(diff, changes) {
		t.Errorf("Diff gave %v", diff)
	}
	if _, err := after.Has(ids.Quad{7, 1, 1}); !errors.Is(err, errs.ErrCorrupt) {
		t.Errorf("a missing block gave %v", err)
	}
}
