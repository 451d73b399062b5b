package dict

import (
	"cmp"
	"context"

	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const (
	// A Writer builds its filter after one search of the hash runs for every
	// searchesPerFilter stored terms: by then the searches have cost about as
	// much as the filter will.
	searchesPerFilter = 256

	defaultFilterSize = 64 << 20

	// internBatch is few enough keys that the slots where they were sought are
	// still in the processor's caches, of pages too, when they are added.
	internBatch = 256
)

// bulk is what a Writer keeps to spare large writes most reads of stored terms.
type bulk struct {
	known    keytab.Table // stored terms that InternAll has met
	knownIDs []ids.ID

	filter      filter // of all stored terms, once it is built
	filterLimit int64
	searched    uint64

	// Kept between calls of InternAll for their memory.
	misses     []int
	searches   []search
	tripleKeys keytab.Table
	tripleIDs  []ids.ID
}

// LimitFilter sets the most memory that w spends on telling new terms from
// stored ones without reading them. It wants 2 to 4 bytes for each stored term.
func (w *Writer) LimitFilter(size int64) { w.filterLimit = size }

// InternAll interns the keys of a table in order, and sets out[i] to the ID of
// key i. It stores each key as text, and numbers all but IRIs as literals, so
// the caller deals with blank nodes and inline values first.
func (w *Writer) InternAll(ctx context.Context, keys *keytab.Table, out []ids.ID) error {
	for from := 0; from < keys.Len(); from += internBatch {
		if err := w.internRange(ctx, keys, from, min(from+internBatch, keys.Len()), out); err != nil {
			return err
		}
	}
	return nil
}

// internRange makes each step a loop of its own, so that its cache misses overlap.
func (w *Writer) internRange(ctx context.Context, keys *keytab.Table, start, end int, out []ids.ID) error {
	misses := w.misses[:0]
	for from := start; from < end; from += keytab.MaxGuesses {
		to := min(from+keytab.MaxGuesses, end)
		w.guess(keys, from, to, out)
		for i := from; i < to; i++ {
			if out[i] == ids.None {
				if out[i] = w.findInMemory(keys.Hash(i), keys.Key(i)); out[i] == ids.None {
					misses = append(misses, i)
				}
			}
		}
	}
	w.misses = misses
	if w.storedTerms() > 0 {
		if err := w.findAllStored(ctx, keys, w.withoutKnown(keys, w.candidates(keys, misses), out), out); err != nil {
			return err
		}
	}
	for _, i := range misses {
		if out[i] == ids.None {
			out[i] = w.add(keys.Hash(i), keys.Key(i))
		}
	}
	return nil
}

// guess fills out[from:to] with the IDs that are quickly found, and ids.None
// for the rest.
func (w *Writer) guess(keys *keytab.Table, from, to int, out []ids.ID) {
	clear(out[from:to])
	var wanted, found [keytab.MaxGuesses]int
	for which, seg := range w.open {
		n := 0
		for i := from; i < to && seg != nil; i++ {
			if sequenceOfKey(keys.Key(i)) == which {
				wanted[n], n = i, n+1
			}
		}
		if n > 0 {
			seg.keys.Guess(keys, wanted[:n], found[:n])
		}
		for i, index := range found[:n] {
			if index >= 0 {
				out[wanted[i]] = makeID(which, seg.base+uint64(index)+1)
			}
		}
	}
}

func (w *Writer) remember(hash uint32, key []byte, id ids.ID) {
	if len(key) <= maxSmallKey && !w.known.Full() {
		w.known.Add(hash, key)
		w.knownIDs = append(w.knownIDs, id)
	}
}

func (w *Writer) knownSize() int64 { return w.known.Size() + 8*int64(cap(w.knownIDs)) }

// countSearches builds the filter if n more searches make that worth while.
func (w *Writer) countSearches(n int) error {
	w.searched += uint64(n)
	if w.filter != nil || w.searched <= searchesPerFilter+w.storedTerms()/searchesPerFilter {
		return nil
	}
	return w.buildFilter()
}

func (w *Writer) storedTerms() uint64 {
	s := &w.view.sequences
	return s[iris].stored.count + s[literals].stored.count + s[triples].stored.count
}

// filterWords returns the size that a filter of the stored terms should have:
// the limit, halved as often as their number allows. A filter that doubles
// therefore ends up with all the memory that it may have.
func (w *Writer) filterWords() int {
	words := uint64(cmp.Or(w.filterLimit, defaultFilterSize)) / 8
	for wanted := w.storedTerms() * filterBitsPerTerm / 64; words > 1 && words/2 >= wanted; {
		words /= 2
	}
	return int(max(words, 1))
}

func (w *Writer) buildFilter() error {
	f := make(filter, w.filterWords())
	for i := range w.view.sequences {
		for _, r := range w.view.sequences[i].stored.runs {
			if err := f.addRun(w.view.common, r); err != nil {
				return err
			}
		}
	}
	w.filter = f
	return nil
}

// afterSpill brings the filter up to date with the runs that spilled has and
// before has not, or discards it if a larger one is due.
func (w *Writer) afterSpill(before, spilled *View) error {
	// A term that came back once is likely to again, so these stay while they
	// leave most of the memory to new terms.
	if w.knownSize() > before.Pending()/2 {
		w.known, w.knownIDs = keytab.Table{}, nil
	}
	if w.filterWords() > len(w.filter) {
		w.filter, w.searched = nil, 0
		return nil
	}
	for i := range before.sequences {
		for _, r := range spilled.sequences[i].stored.runs[len(before.sequences[i].stored.runs):] {
			if err := w.filter.addRun(w.view.common, r); err != nil {
				return err
			}
		}
	}
	return nil
}
