package dict

import (
	"github.com/rdfstore/rdfstore/internal/ids"
	"github.com/rdfstore/rdfstore/internal/keytab"
)

const (
	// A Writer builds its filter after one search of the hash runs for every
	// searchesPerFilter stored terms: by then the searches have cost about as
	// much as the filter will.
	searchesPerFilter = 256

	defaultFilterSize = 64 << 20
)

// bulk is what a Writer keeps to spare large writes most reads of stored terms.
type bulk struct {
	known    keytab.Table // stored terms that InternAll has met
	knownIDs []ids.ID

	filter      filter // of all stored terms, once it is built
	filterLimit int64
	searches    uint64
}

// LimitFilter sets the most memory that w spends on telling new terms from
// stored ones without reading them. It wants 3 bytes for each stored term.
func (w *Writer) LimitFilter(size int64) { w.filterLimit = size }

// InternAll interns the keys of a table in order, and sets out[i] to the ID of
// key i. It stores each key as text, and numbers all but IRIs as literals, so
// the caller deals with blank nodes and inline values first.
func (w *Writer) InternAll(keys *keytab.Table, out []ids.ID) error {
	for from := 0; from < keys.Len(); from += keytab.MaxGuesses {
		to := min(from+keytab.MaxGuesses, keys.Len())
		w.guess(keys, from, to, out)
		for i := from; i < to; i++ {
			if out[i] == ids.None {
				var err error
				if out[i], err = w.internAndRemember(keys.Hash(i), keys.Key(i)); err != nil {
					return err
				}
			}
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
	if w.known.Len() == 0 {
		return
	}
	n := 0
	for i := from; i < to; i++ {
		if out[i] == ids.None {
			wanted[n], n = i, n+1
		}
	}
	w.known.Guess(keys, wanted[:n], found[:n])
	for i, index := range found[:n] {
		if index >= 0 {
			out[wanted[i]] = w.knownIDs[index]
		}
	}
}

func (w *Writer) internAndRemember(hash uint32, key []byte) (ids.ID, error) {
	if id := w.findInMemory(hash, key); id != ids.None {
		return id, nil
	}
	if i := w.known.Find(hash, key); i >= 0 {
		return w.knownIDs[i], nil
	}
	id, err := w.findStored(key)
	switch {
	case err != nil:
		return ids.None, err
	case id == ids.None:
		return w.add(hash, key), nil
	case len(key) <= maxSmallKey && !w.known.Full():
		w.known.Add(hash, key)
		w.knownIDs = append(w.knownIDs, id)
	}
	return id, nil
}

// mayBeStored reports false only if no stored term has the given hash.
func (w *Writer) mayBeStored(hash uint64) (bool, error) {
	if w.filter == nil {
		if w.searches++; w.searches <= searchesPerFilter+w.storedTerms()/searchesPerFilter {
			return true, nil
		}
		if err := w.buildFilter(); err != nil {
			return false, err
		}
	}
	return w.filter.has(hash), nil
}

func (w *Writer) storedTerms() uint64 {
	return w.view.sequences[iris].stored.count + w.view.sequences[literals].stored.count
}

// filterWords returns the size that a filter of the stored terms should have.
func (w *Writer) filterWords() int {
	limit := w.filterLimit
	if limit == 0 {
		limit = defaultFilterSize
	}
	return int(min(uint64(limit)/8, w.storedTerms()*filterBitsPerTerm/64)) + 1
}

func (w *Writer) buildFilter() error {
	f := make(filter, w.filterWords())
	for i := range w.view.sequences {
		for _, r := range w.view.sequences[i].stored.runs {
			if err := r.scan(w.view.common, func(hash, _ uint64) error { f.add(hash); return nil }); err != nil {
				return err
			}
		}
	}
	w.filter = f
	return nil
}

// afterFlush brings the filter up to date with the terms that were pending in
// before, or discards it if one of twice the size is due.
func (w *Writer) afterFlush(before *View) {
	w.known, w.knownIDs = keytab.Table{}, nil
	if w.filterWords() >= 2*len(w.filter) {
		w.filter, w.searches = nil, 0
		return
	}
	for i := range before.sequences {
		for _, seg := range before.sequences[i].tail {
			for j := range seg.keys.Len() {
				w.filter.add(before.hash(seg.keys.Key(j)))
			}
		}
	}
}
