package dict

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// Flush writes the terms that are in memory to sink, on all cores, and returns
// a view with the same contents and nothing Pending. It does not change v.
func (v *View) Flush(ctx context.Context, sink Sink) (*View, error) {
	next, f := *v, flusher{v.common, ctx, sink}
	if err := f.writeTails(&next, false); err != nil {
		return nil, err
	}
	if err := f.writeHeld(&next); err != nil {
		return nil, err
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

// writeTails moves the newest terms of v to blocks, and lists them in held runs.
func (f *flusher) writeTails(v *View, keepShort bool) (err error) {
	for i := range v.sequences {
		s := &v.sequences[i]
		if s.count > s.stored.count {
			if s.stored, err = f.writeTail(s, keepShort); err != nil {
				return err
			}
		}
		s.tail = nil
	}
	return nil
}

// writeHeld leaves v with no held runs.
func (f *flusher) writeHeld(v *View) (err error) {
	for i := range v.sequences {
		s := &v.sequences[i]
		if s.stored, err = f.writeRuns(s.stored); err != nil {
			return err
		}
	}
	return nil
}

func (f *flusher) writeTail(s *sequence, keepShort bool) (*stored, error) {
	old := s.stored
	next := &stored{count: s.count, dropped: old.dropped}
	first := int(old.count / blockTerms)
	blocks, hashes := make([]*block, next.numBlocks()-first), make([]uint64, s.count-old.count)
	short := make([][]byte, len(blocks))
	err := parallel.For(f.ctx, len(blocks), func(i int) (err error) {
		var d draft
		if err := f.extend(&d, s, first+i, hashes); err != nil {
			return err
		}
		if keepShort {
			short[i] = listShortKeys(&d.keys)
		}
		blocks[i], err = f.block(&d)
		return err
	})
	if err != nil {
		return nil, err
	}
	if next.pages, err = f.directory(old, first, blocks); err != nil {
		return nil, err
	}
	if keepShort {
		next.short = append(slices.Clip(old.short), newShortKeys(old.count, short))
	}
	r, err := f.holdRun(old.count, hashes)
	next.runs = append(slices.Clip(old.runs), r)
	return next, err
}

// extend makes d block i with the terms that the tail adds to it, and notes
// their hashes.
func (f *flusher) extend(d *draft, s *sequence, i int, hashes []uint64) error {
	if i < s.stored.numBlocks() {
		if err := d.start(f.common, s.stored, i); err != nil {
			return err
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
			return err
		}
		d.large = append(d.large, &largeTerm{ref: ref, row: row})
	}
	return nil
}

// draft is a block that is being changed.
type draft struct {
	keys     [blockTerms]string
	replaces blob.Ref
	large    []*largeTerm
}

// start makes d a copy of block i of s.
func (d *draft) start(c *common, s *stored, i int) error {
	b, err := s.block(c, uint64(i))
	if err != nil {
		return err
	}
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
	b := &block{ref: ref, large: d.large}
	if len(d.large) == 0 {
		b.lacks = summary.Anything &^ summary.ContentsOf(d.keys[:])
	}
	return b, err
}

func ceilDiv(n, unit uint64) int { return int((n + unit - 1) / unit) }
