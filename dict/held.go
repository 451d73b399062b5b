package dict

import "github.com/rdfstore/rdfstore/internal/base/parallel"

// maxShortKey is the longest key that a held run keeps a copy of. Names, codes
// and the like recur the most, at random, and are the cheapest to keep.
const maxShortKey = 32

// held is a run that is in memory and in no blob. A bulk write gathers these
// and merges them once, instead of rewriting its runs each time it spills.
type held struct {
	records records
	bounds  []int       // page i has the records from bounds[i] to bounds[i+1]
	short   []shortKeys // by block, from that of the run's first term; may be nil
}

func (h *held) page(i int) records {
	return h.records[h.bounds[i]*recordSize : h.bounds[i+1]*recordSize]
}

func (h *held) size() int64 {
	const sliceHeader = 24
	size := len(h.records)
	for _, keys := range h.short {
		size += sliceHeader + cap(keys)
	}
	return int64(size)
}

// shortKeys lists the short keys of a block, each after its row and its length.
type shortKeys []byte

func newShortKeys(keys *[blockTerms]string) shortKeys {
	list := make([]byte, 0, blockTerms*(2+maxShortKey))
	for row, key := range keys {
		if len(key) <= maxShortKey {
			list = append(append(list, byte(row), byte(len(key))), key...)
		}
	}
	return append(shortKeys(nil), list...)
}

func (s shortKeys) has(row int, key []byte) bool {
	for len(s) > 0 {
		end := 2 + int(s[1])
		if int(s[0]) == row {
			return string(s[2:end]) == string(key)
		}
		s = s[end:]
	}
	return false
}

// holdRun returns a held run of the terms after base, which have the given hashes.
func (f *flusher) holdRun(base uint64, hashes []uint64, short []shortKeys) (*run, error) {
	r := newRun(base, uint64(len(hashes)))
	grouped, bounds := r.byPage(hashes)
	r.held = &held{make(records, len(hashes)*recordSize), bounds, short}
	return r, parallel.For(f.ctx, len(r.pages), func(i int) error {
		r.sortInto(r.held.page(i), grouped[bounds[i]:bounds[i+1]])
		return nil
	})
}

// heldSize returns the bytes of memory that the held runs of v take.
func (v *View) heldSize() (size int64) {
	for i := range v.sequences {
		for _, r := range v.sequences[i].stored.runs {
			if r.held != nil {
				size += r.held.size()
			}
		}
	}
	return size
}
