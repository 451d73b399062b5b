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

func ceilDiv(n, unit uint64) int { return int((n + unit - 1) / unit) }
