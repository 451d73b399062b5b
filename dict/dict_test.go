package dict

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestEveryKindOfTermComesBack(t *testing.T) {
	v, blobs := newTestDict(1 << 20)
	w := v.Writer()
	want := map[ids.ID]rdf.Term{ids.None: {}}
	for _, term := range []rdf.Term{
		rdf.IRI("urn:a"), rdf.String("urn:a"), rdf.String(""), rdf.String("a\x00b"), rdf.LangString("a", "en-GB"),
		rdf.Integer(1), rdf.Literal("01", rdf.Integer(1).Datatype()), rdf.Integer(1 << 62), rdf.Boolean(true),
		rdf.String(strings.Repeat("0123456789", 2<<20)),
	} {
		want[must(w.Intern(termkey.Append(nil, term)))] = term
	}
	check(t, w.Flush(t.Context(), blobs))
	v = must(Open(blobs, v.cache, w.View().Manifest()))
	for id, term := range want {
		if got := must(v.Term(id)); got != term || must(v.Lookup(termkey.Append(nil, term))) != id {
			t.Errorf("ID %#x is %.40q, want %.40q and the way back", id, got.Value(), term.Value())
		}
	}
	if len(want) != 11 || v.Len() != 8 {
		t.Errorf("%d IDs and %d stored terms", len(want), v.Len())
	}
	for _, id := range []ids.ID{2, ids.Make(ids.Blank, 1), ids.Make(ids.Literal, 0), ids.Make(ids.LocalIRI, 1)} {
		if _, err := v.Term(id); !errors.Is(err, errs.ErrCorrupt) || must(v.Has(id)) {
			t.Errorf("unknown ID %#x: %v", id, err)
		}
	}
}

func TestOnlyOwnBlankLabelsMatch(t *testing.T) {
	mine, other := New(nil, nil).Writer(), New(nil, nil).Writer()
	id := mine.NewBlank()
	key := must(mine.View().Key(id))
	if got := must(mine.Intern([]byte(key))); got != id {
		t.Errorf("%s is %#x, want %#x", key, got, id)
	}
	prefix, foreign := strings.TrimSuffix(key, "1"), other.NewBlank()
	for _, key := range []string{"_1", prefix, prefix + "0", prefix + "01", prefix + "+1", prefix + "2", must(other.View().Key(foreign))} {
		if _, err := mine.Intern([]byte(key)); err == nil || must(mine.Lookup([]byte(key))) != ids.None {
			t.Errorf("%s names a node", key)
		}
	}
}

func TestEpochChangesWhenAnIDIsReused(t *testing.T) {
	add := func(v *View, n int) *View {
		w := v.Writer()
		must(w.Intern(iriKey(n)))
		return w.View()
	}
	base, _ := withIRIs(t, 3)
	abandoned, committed := add(base, 4), add(base, 5)
	if abandoned.Epoch() != base.Epoch() || add(committed, 6).Epoch() != committed.Epoch() {
		t.Error("adding a term changed the epoch")
	}
	if committed.Epoch() == abandoned.Epoch() {
		t.Error("one ID has two meanings in one epoch")
	}
}

func TestCostsDoNotGrowWithTheDictionary(t *testing.T) {
	const count = 150_000
	v, blobs := withIRIs(t, count)
	whole := blobs.written
	blobs.gets, blobs.written = 0, 0
	if v = must(Open(blobs, v.cache, v.Manifest())); blobs.gets != 0 {
		t.Errorf("Open read %d blobs", blobs.gets)
	}
	must(v.Term(77))
	if allocs := testing.AllocsPerRun(10, func() { must(v.Term(78)) }); allocs > 0 {
		t.Errorf("a cached term takes %v allocations", allocs)
	}

	const commits = 2000
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for n := range commits {
		w := v.Writer()
		must(w.Intern(iriKey(-n)))
		v = w.View()
	}
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / commits; each > 8<<10 || len(v.sequences[iris].tail) > 11 {
		t.Errorf("small commits allocate %d bytes each and leave %d segments", each, len(v.sequences[iris].tail))
	}
	if v = must(v.Flush(t.Context(), blobs)); blobs.written > whole/20 {
		t.Errorf("a small flush wrote %d bytes of %d", blobs.written, whole)
	}

	blobs.gets = 0
	v.cache.Clear()
	w := must(Open(blobs, cache.New(0), v.Manifest())).Writer()
	for n := range 50_000 {
		must(w.Intern(iriKey(count + 1 + n)))
	}
	if blobs.gets > 5000 {
		t.Errorf("50,000 new terms read %d blobs despite the filter", blobs.gets)
	}
}

func TestReadErrorIsNotAbsence(t *testing.T) {
	v, blobs := withIRIs(t, 100)
	v.cache.Clear()
	blobs.err = errInjected
	_, lookupErr := v.Lookup(iriKey(1))
	_, internErr := v.Writer().Intern(iriKey(1))
	_, termErr := v.Term(1)
	for i, err := range []error{lookupErr, internErr, termErr, v.Verify(t.Context())} {
		if !errors.Is(err, errInjected) {
			t.Errorf("operation %d: %v", i, err)
		}
	}
}

// Blobs have checksums, so this is a second line of defence.
func TestDamageIsFoundOrHarmless(t *testing.T) {
	v, blobs := newTestDict(0)
	w := v.Writer()
	want := map[ids.ID]string{}
	for n := range 201 {
		want[must(w.Intern(modelKey(n)))] = string(modelKey(n))
	}
	record := w.AppendLog(nil)
	check(t, w.Flush(t.Context(), blobs))
	rng := rand.New(rand.NewPCG(5, 6))
	damage := func(data []byte) []byte {
		if rng.IntN(5) == 0 {
			return data[:rng.IntN(len(data))]
		}
		data = bytes.Clone(data)
		data[rng.IntN(len(data))] ^= 1 << rng.IntN(8)
		return data
	}
	clean := append(slices.Clone(blobs.data), w.View().Manifest())
	for range 1500 {
		if err := v.Writer().Replay(damage(record)); err != nil && !errors.Is(err, errs.ErrCorrupt) {
			t.Fatal(err)
		}
		blobs.data = slices.Clone(clean)
		i := rng.IntN(len(clean))
		blobs.data[i] = damage(clean[i])
		damaged, err := Open(blobs, v.cache, blobs.data[len(clean)-1])
		if err != nil || damaged.Verify(t.Context()) != nil {
			continue
		}
		for id, key := range want {
			if got, err := damaged.Key(id); got != key {
				t.Fatalf("damage to blob %d passed Verify, but ID %#x is %.40q, %v", i, id, got, err)
			}
		}
	}
}

func TestVerifyFindsATermWithTwoIDs(t *testing.T) {
	v, blobs := withIRIs(t, 100)
	w := v.Writer()
	w.add(0, iriKey(7))
	for _, v := range []*View{w.View(), must(w.View().Flush(t.Context(), blobs))} {
		if err := v.Verify(t.Context()); !errors.Is(err, errs.ErrCorrupt) {
			t.Errorf("with %d bytes pending: %v", v.Pending(), err)
		}
	}
}

func TestReplayRefusesAGap(t *testing.T) {
	v, _ := withIRIs(t, 1)
	empty, _ := newTestDict(0)
	if err := empty.Writer().Replay(v.Writer().AppendLog(nil)); !errors.Is(err, errs.ErrCorrupt) {
		t.Error(err)
	}
}

func TestSpillsRewriteNoRunsAndReadNoShortTerms(t *testing.T) {
	const spills, each = 24, 4 * blockTerms
	for _, hold := range []int64{1 << 20, 40_000, 1} {
		v, blobs := newTestDict(0)
		w, scratch := v.Writer(), new(testScratch)
		var keys [][]byte
		for range spills {
			for range each {
				keys = append(keys, fmt.Appendf(nil, `"%0*d`, 4+len(keys)%(maxShortKey-4), len(keys)))
			}
			got, before := make([]ids.ID, len(keys)), scratch.reads
			check(t, w.InternAll(t.Context(), tableOf(keys...), got))
			for i, id := range got {
				if id != makeID(literals, uint64(i+1)) {
					t.Fatalf("%q got ID %#x", keys[i], id)
				}
			}
			if reads := scratch.reads - before; reads > 3*len(keys) {
				t.Errorf("holding %d bytes: %d reads for %d terms", hold, reads, len(keys))
			}
			check(t, w.Spill(t.Context(), blobs, scratch, hold))
			if size := w.View().heldSize(); size > hold {
				t.Errorf("%d bytes are held, over the limit of %d", size, hold)
			}
		}
		if used := len(scratch.data) > 0; used != (hold < 1<<20) {
			t.Errorf("holding %d bytes put %d in the scratch file", hold, len(scratch.data))
		}
		check(t, w.Flush(t.Context(), blobs))
		// Each spill but the first replaces the page of the directory.
		if freed := len(blobs.data) - len(blobs.live); blobs.gets > 0 || freed != spills-1 {
			t.Errorf("holding %d bytes: %d blobs were read and %d freed", hold, blobs.gets, freed)
		}
		scratch.data = nil
		check(t, must(Open(blobs, v.cache, w.View().Manifest())).Verify(t.Context()))
	}
}

func TestManifestCountsItsSequences(t *testing.T) {
	// The seeds make varints of every length, and the longest begins most like the mark.
	for shift := range 65 {
		blobs := &testBlobs{live: map[blob.Ref]bool{}}
		w := newView(blobs, cache.New(0), math.MaxUint64>>shift).Writer()
		iri, literal := must(w.Intern(iriKey(1))), must(w.Intern([]byte(`"a`)))
		check(t, w.Flush(t.Context(), blobs))
		manifest := w.View().Manifest()
		body := manifest[len(countedMark)+1:] // all that format 1 has
		for _, data := range [][]byte{manifest, body} {
			v := must(Open(blobs, cache.New(0), data))
			if must(v.Lookup(iriKey(1))) != iri || must(v.Key(literal)) != `"a` || !bytes.Equal(v.Manifest(), manifest) {
				t.Errorf("%x does not open whole", data)
			}
		}
		newer := slices.Concat([]byte(countedMark), []byte{numSequences + 1}, body, []byte{0, 0})
		if _, err := Open(blobs, cache.New(0), newer); !errors.Is(err, errs.ErrNewerFormat) {
			t.Errorf("with one more sequence: %v", err)
		}
	}
	fewer := must(Open(nil, nil, []byte(countedMark+"\x01\x07\x03\x00\x00")))
	if fewer.Len() != 3 || must(fewer.Lookup([]byte(`"a`))) != ids.None {
		t.Errorf("a manifest of one sequence and 3 blank nodes has %d terms", fewer.Len())
	}
}
