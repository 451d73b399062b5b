package dict

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// model runs random operations on a dictionary and on a map.
type model struct {
	t      *testing.T
	rng    *rand.Rand
	blobs  *testBlobs
	view   *View
	want   map[string]ids.ID
	issued [ids.Literal + 1]uint64

	// What a store would have on disk.
	manifest []byte
	log      [][]byte
}

func TestAgainstMap(t *testing.T) {
	for seed, hashMask := range []uint64{1<<hashBits - 1, 1<<hashBits - 1, 0x7f << (hashBits - 7), 0xff} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := &model{t: t, rng: rand.New(rand.NewPCG(uint64(seed), 0)), want: map[string]ids.ID{}}
			m.view, m.blobs = newTestDict([]int64{200_000, 1 << 30}[min(seed, 1)])
			m.view.hashMask, m.manifest = hashMask, m.view.Manifest()
			steps := []func(){m.commit, m.commit, m.commit, m.commit, m.abort, m.load, m.fold, m.reopen, m.retain}
			var readers sync.WaitGroup
			defer readers.Wait()
			for i := range 120 {
				steps[m.rng.IntN(len(steps))]()
				if i%12 == 11 {
					m.checkBlobs()
					view, want := m.view, maps.Clone(m.want)
					readers.Go(func() { compare(t, view, want) })
				}
			}
		})
	}
}

const universe = 4000

func modelKey(n int) []byte {
	switch {
	case n%200 == 0:
		return fmt.Appendf(nil, "%c%04d%s", `<"`[n/200%2], n, strings.Repeat("x", maxSmallKey-6+n/200%3))
	case n%4 == 1:
		return fmt.Appendf(nil, "@en\x00%d%s", n, strings.Repeat(" some words", n%23))
	case n%4 == 2:
		return fmt.Appendf(nil, "^http://www.w3.org/2001/XMLSchema#integer\x000%d", n)
	case n == 3:
		return []byte(`"`)
	}
	return iriKey(n)
}

func (m *model) randomKeys() [][]byte {
	keys := make([][]byte, m.rng.IntN(1<<m.rng.IntN(11)))
	for i := range keys {
		keys[i] = modelKey(m.rng.IntN(universe))
	}
	return keys
}

func (m *model) expect(key []byte, got ids.ID) {
	if m.want[string(key)] == ids.None {
		tag := makeID(sequenceOfKey(key), 0).Tag()
		m.issued[tag]++
		m.want[string(key)] = ids.Make(tag, m.issued[tag])
	}
	if want := m.want[string(key)]; got != want {
		m.t.Fatalf("%.60q got ID %#x, want %#x", key, got, want)
	}
}

func (m *model) commit() {
	w := m.view.Writer()
	for _, key := range m.randomKeys() {
		if got := must(w.Lookup(key)); got != m.want[string(key)] {
			m.t.Fatalf("Lookup(%.60q) = %#x", key, got)
		}
		m.expect(key, must(w.Intern(key)))
		if m.rng.IntN(20) == 0 {
			id := w.NewBlank()
			m.want[must(w.View().Key(id))] = id
		}
	}
	m.view, m.log = w.View(), append(m.log, w.AppendLog(nil))
}

func (m *model) abort() {
	w := m.view.Writer()
	for _, key := range m.randomKeys() {
		must(w.Intern(key))
	}
	w.View()
}

func (m *model) load() {
	w := m.view.Writer()
	scratch := new(testScratch)
	w.LimitFilter(1 << m.rng.IntN(14))
	for range 6 {
		table := tableOf(m.randomKeys()...)
		got := make([]ids.ID, table.Len())
		check(m.t, w.InternAll(m.t.Context(), table, got))
		for i, id := range got {
			m.expect(table.Key(i), id)
		}
		switch m.rng.IntN(6) {
		case 0:
			check(m.t, w.Flush(m.t.Context(), m.blobs))
		case 1:
			// A view must outlast the reuse of the Writer's memory.
			defer compare(m.t, w.View(), maps.Clone(m.want))
			fallthrough
		case 2, 3, 4:
			check(m.t, w.Spill(m.t.Context(), m.blobs, scratch, 1<<(10+m.rng.IntN(10))))
		}
	}
	check(m.t, w.Flush(m.t.Context(), m.blobs))
	m.view, m.manifest, m.log = w.View(), w.View().Manifest(), nil
}

func (m *model) fold() {
	flushed := must(m.view.Flush(m.t.Context(), m.blobs))
	m.log = nil
	m.commit()
	m.view = m.view.Rebase(flushed)
	m.manifest = m.view.Manifest()
}

func (m *model) reopen() {
	v := must(Open(m.blobs, m.view.cache, m.manifest))
	v.hashMask = m.view.hashMask
	w := v.Writer()
	for _, record := range m.log {
		check(m.t, w.Replay(record))
	}
	m.view = w.View()
}

func (m *model) retain() {
	lo := m.rng.Uint64N(m.issued[ids.IRI] + 1)
	used := func(id ids.ID) bool { return id.IsBlank() || id.Payload()-lo > 150 && id.Payload()%50 != lo%50 }
	before := m.view
	m.view = must(before.Retain(m.t.Context(), m.blobs, used))
	m.manifest, m.log = m.view.Manifest(), nil
	maps.DeleteFunc(m.want, func(_ string, id ids.ID) bool {
		if must(m.view.Has(id)) != used(id) || !used(id) && m.view.Epoch() == before.Epoch() {
			m.t.Fatalf("ID %#x: used = %v, but it is kept or dropped wrongly", id, used(id))
		}
		return !used(id)
	})
}

func (m *model) checkBlobs() {
	named := map[blob.Ref]bool{}
	check(m.t, m.view.Refs(func(ref blob.Ref) { named[ref] = true }))
	if !maps.Equal(named, m.blobs.live) {
		m.t.Fatalf("the view names %d blobs, but %d were put and not freed", len(named), len(m.blobs.live))
	}
}

func compare(t *testing.T, v *View, want map[string]ids.ID) {
	if err := v.Verify(t.Context()); err != nil || v.Len() != int64(len(want)) {
		t.Errorf("%d terms, want %d; Verify: %v", v.Len(), len(want), err)
	}
	for key, id := range want {
		if got := must(v.Key(id)); got != key || must(v.Lookup([]byte(key))) != id {
			t.Errorf("ID %#x is %.60q, want %.60q and the way back", id, got, key)
			return
		}
	}
	for n := range universe {
		if key := modelKey(n); want[string(key)] == ids.None && must(v.Lookup(key)) != ids.None {
			t.Errorf("found the absent term %.60q", key)
			return
		}
	}
}
