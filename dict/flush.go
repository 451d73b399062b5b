package dict

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/blob"
	"github.com/rdfstore/rdfstore/internal/parallel"
)

// runRatio is how many times larger each run is than the next, at least. So
// there are few runs, and a flush rewrites only those not much larger than it.
const runRatio = 4

// Flush writes the terms that are in memory to sink, on all cores, and returns
// a view with the same contents and nothing Pending. It does not change v.
func (v *View) Flush(ctx context.Context, sink Sink) (*View, error) {
	next, f := *v, flusher{v.common, ctx, sink}
	for i := range next.sequences {
		s := &next.sequences[i]
		if s.count > s.stored.count {
			flushed, err := f.sequence(s)
			if err != nil {
				return nil, err
			}
			s.stored = flushed
		}
		s.tail = nil
	}
	return &next, nil
}

// Rebase returns a view with the contents of v and the blobs of flushed, which
// must be the result of flushing a view that v extends with no Flush or Retain
// in between. It lets writers go on while a flush runs.
func (v *View) Rebase(flushed *View) *View {
	next := *v
	for i := range next.sequences {
		s := &next.sequences[i]
		s.stored = flushed.sequences[i].stored
		s.tail = slices.DeleteFunc(slices.Clone(s.tail), func(g *segment) bool { return g.end() <= s.stored.count })
	}
	return &next
}

// flusher writes the blobs of one new version.
type flusher struct {
	*common
	ctx  context.Context
	sink Sink
}

func (f *flusher) put(data []byte) (blob.Ref, error) {
	if len(data) == 0 {
		return noBlob, nil
	}
	return f.sink.Put(data)
}

func (f *flusher) free(ref blob.Ref) {
	if ref != noBlob {
		f.sink.Free(ref)
	}
}

func (f *flusher) sequence(s *sequence) (*stored, error) {
	old := s.stored
	next := &stored{count: s.count, dropped: old.dropped, blocks: make([]*block, ceilDiv(s.count, blockTerms))}
	first := copy(next.blocks, old.blocks[:old.count/blockTerms])
	hashes := make([]uint64, s.count-old.count)
	err := parallel.For(f.ctx, len(next.blocks)-first, func(i int) (err error) {
		next.blocks[first+i], err = f.extendBlock(s, first+i, hashes)
		return err
	})
	if err != nil {
		return nil, err
	}
	if next.pages, err = f.directory(old, next.blocks); err != nil {
		return nil, err
	}
	keep, base := len(old.runs), old.count
	for keep > 0 && old.runs[keep-1].span < runRatio*(s.count-base) {
		keep--
		base = old.runs[keep].base
	}
	merged := newRun(base, s.count-base)
	next.runs = append(old.runs[:keep:keep], merged)
	return next, f.fillRun(merged, old.runs[keep:], hashes, nil)
}

// extendBlock writes block i with the terms that the tail adds to it, and
// notes their hashes.
func (f *flusher) extendBlock(s *sequence, i int, hashes []uint64) (*block, error) {
	var d draft
	if i < len(s.stored.blocks) {
		if err := d.start(f.common, s.stored.blocks[i]); err != nil {
			return nil, err
		}
	}
	base := uint64(i) * blockTerms
	for n := max(base, s.stored.count) + 1; n <= min(base+blockTerms, s.count); n++ {
		key, row := s.tailKey(n), int(n-base-1)
		hashes[n-s.stored.count-1] = f.hash(key)
		if len(key) <= maxSmallKey {
			d.keys[row] = asString(key)
			continue
		}
		ref, err := f.put(encodeLarge(key))
		if err != nil {
			return nil, err
		}
		d.large = append(d.large, &largeTerm{ref: ref, row: row})
	}
	return f.block(&d)
}

// draft is a block that is being changed.
type draft struct {
	keys     [blockTerms]string
	replaces blob.Ref
	large    []*largeTerm
}

func (d *draft) start(c *common, b *block) error {
	t, err := b.terms(c)
	if err != nil {
		return err
	}
	for row := range d.keys {
		d.keys[row] = t.key(row)
	}
	d.replaces, d.large = b.ref, slices.Clone(b.large)
	return nil
}

func (f *flusher) block(d *draft) (*block, error) {
	data, err := encodeBlock(&d.keys)
	if err != nil {
		return nil, err
	}
	f.free(d.replaces)
	ref, err := f.put(data)
	return &block{ref: ref, large: d.large}, err
}

// fillRun writes the pages of r. Its terms are those of the older runs that
// keep accepts (all, if keep is nil), and after them new ones with the given hashes.
func (f *flusher) fillRun(r *run, older []*run, hashes []uint64, keep func(n uint64) bool) error {
	defer f.retire(older)
	fresh, bounds := r.byPage(hashes)
	return parallel.For(f.ctx, len(r.pages), func(i int) (err error) {
		page := append(make([]uint64, 0, 2<<pageFillBits), fresh[bounds[i]:bounds[i+1]]...)
		lo := r.hash(i, 0)
		for _, old := range older {
			p, err := old.between(f.common, lo, lo+(1<<r.restBits-1))
			if err != nil {
				return err
			}
			for j := range p.len() {
				if n := old.number(p.at(j)); keep == nil || keep(n) {
					page = append(page, r.record(old.hash(old.pageOf(lo), p.at(j)), n))
				}
			}
		}
		slices.Sort(page)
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

func ceilDiv(n, unit uint64) int { return int((n + unit - 1) / unit) }
