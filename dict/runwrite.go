package dict

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/parallel"
)

// fillRun writes the pages of r. Its terms are those of the older runs that
// keep accepts (all, if keep is nil), and after them new ones with the given hashes.
func (f *flusher) fillRun(r *run, older []*run, hashes []uint64, keep func(n uint64) bool) error {
	defer f.retire(older)
	fresh, bounds := r.byPage(hashes)
	return parallel.For(f.ctx, len(r.pages), func(i int) (err error) {
		page := fresh[bounds[i]:bounds[i+1]]
		slices.Sort(page)
		lo := r.hash(i, 0)
		for _, old := range slices.Backward(older) { // the smallest first
			p, err := old.between(f.common, lo, lo+(1<<r.restBits-1))
			if err != nil {
				return err
			}
			merged := make([]uint64, 0, len(page)+p.len())
			for j := range p.len() {
				n := old.number(p.at(j))
				if keep != nil && !keep(n) {
					continue
				}
				record := r.record(old.hash(old.pageOf(lo), p.at(j)), n)
				for len(page) > 0 && page[0] < record {
					merged, page = append(merged, page[0]), page[1:]
				}
				merged = append(merged, record)
			}
			page = append(merged, page...)
		}
		p := encodeRecords(page)
		r.pages[i].keep(f.cache, p) // lookups go on at once, and would read it back
		r.pages[i].ref, err = f.put(p)
		return err
	})
}

func (f *flusher) retire(runs []*run) {
	for _, r := range runs {
		for i := range r.pages {
			f.free(r.pages[i].ref)
			r.pages[i].slot.Drop(f.cache)
		}
	}
}

// byPage makes records of the last terms of r, which have the given hashes.
// Those of page i lie between bounds[i] and bounds[i+1].
func (r *run) byPage(hashes []uint64) (grouped []uint64, bounds []int) {
	bounds = make([]int, len(r.pages)+2)
	for _, hash := range hashes {
		bounds[r.pageOf(hash)+2]++
	}
	for i := 1; i < len(bounds); i++ {
		bounds[i] += bounds[i-1]
	}
	grouped = make([]uint64, len(hashes))
	first := r.base + r.span - uint64(len(hashes)) + 1
	for i, hash := range hashes {
		next := &bounds[r.pageOf(hash)+1]
		grouped[*next] = r.record(hash, first+uint64(i))
		*next++
	}
	return grouped, bounds
}
