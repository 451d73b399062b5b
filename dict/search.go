package dict

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// search is a key of a table, to look for among the stored terms.
type search struct {
	index int
	hash  uint64
}

// candidates returns searches for those of up to internBatch keys that pass the filter.
func (w *Writer) candidates(keys *keytab.Table, indexes []int) []search {
	searches := w.searches[:0]
	for _, i := range indexes {
		searches = append(searches, search{i, w.view.hash(keys.Key(i))})
	}
	if w.searches = searches; w.filter == nil {
		return searches
	}
	var words [internBatch]uint64
	for i, s := range searches {
		words[i] = *w.filter.word(s.hash)
	}
	passed := searches[:0]
	for i, s := range searches {
		if mask := filterMask(s.hash); words[i]&mask == mask {
			passed = append(passed, s)
		}
	}
	return passed
}

// withoutKnown sets out for the terms that were found before, and returns the
// other searches.
func (w *Writer) withoutKnown(keys *keytab.Table, searches []search, out []ids.ID) []search {
	rest := searches[:0]
	var wanted, found [keytab.MaxGuesses]int
	for batch := range slices.Chunk(searches, keytab.MaxGuesses) {
		for i, s := range batch {
			wanted[i] = s.index
		}
		w.known.Guess(keys, wanted[:len(batch)], found[:len(batch)])
		for i, s := range batch {
			if found[i] < 0 {
				found[i] = w.known.Find(keys.Hash(s.index), keys.Key(s.index))
			}
			if found[i] < 0 {
				rest = append(rest, s)
			}
		}
		for i, index := range found[:len(batch)] {
			if index >= 0 {
				out[wanted[i]] = w.knownIDs[index]
			}
		}
	}
	return rest
}

// findAllStored sets out for the keys that are stored, and remembers them.
// Reading stored terms is slow, so all cores share it.
func (w *Writer) findAllStored(ctx context.Context, keys *keytab.Table, searches []search, out []ids.ID) error {
	err := parallel.For(ctx, ceilDiv(uint64(len(searches)), searchShare), func(part int) error {
		return w.view.findSome(keys, searches[part*searchShare:min(len(searches), (part+1)*searchShare)], out)
	})
	if err != nil {
		return err
	}
	for _, s := range searches {
		if id := out[s.index]; id != ids.None {
			w.remember(keys.Hash(s.index), keys.Key(s.index), id)
		}
	}
	return w.countSearches(len(searches))
}

// searchShare is how many searches are worth a goroutine.
const searchShare = 32

// findSome does up to searchShare searches, a run at a time.
func (v *View) findSome(keys *keytab.Table, searches []search, out []ids.ID) error {
	for which := range v.sequences {
		open := make([]search, 0, searchShare)
		for _, s := range searches {
			if sequenceOfKey(keys.Key(s.index)) == which {
				open = append(open, s)
			}
		}
		stored := v.sequences[which].stored
		for _, r := range stored.runs {
			r.warm(open)
			rest := open[:0]
			for _, s := range open {
				n, err := stored.findIn(v.common, r, s.hash, keys.Key(s.index))
				switch {
				case err != nil:
					return err
				case n == 0:
					rest = append(rest, s)
				default:
					out[s.index] = makeID(which, n)
				}
			}
			open = rest
		}
	}
	return nil
}

// warm reads, if r is in memory, about where each search will look, so that the
// cache misses overlap. The result only keeps the reads from being left out.
//
//go:noinline
func (r *run) warm(searches []search) (sum byte) {
	if !r.inMemory() {
		return 0
	}
	var pages [searchShare]records
	for i, s := range searches {
		pages[i] = r.held.at(r.held.pages[r.pageOf(s.hash)])
	}
	for i, s := range searches {
		if p := pages[i]; len(p) > 0 {
			const reach = 40 // bytes; the estimate is seldom further off
			at := r.estimate(p, s.hash) * recordSize
			sum += p[max(at-reach, 0)] + p[min(at+reach, len(p)-1)]
		}
	}
	return sum
}
