package dict

import (
	"context"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Retain is like Flush, but also drops the IRIs, literals and triple terms that used
// rejects, which must accept the parts of those triple terms that it accepts.
// The others keep their IDs, and a dropped ID is never given out again. If any
// term goes, the new view has a new Epoch. Several goroutines call used at once.
func (v *View) Retain(ctx context.Context, sink Sink, used func(ids.ID) bool) (*View, error) {
	next, err := v.Flush(ctx, sink)
	if err != nil {
		return nil, err
	}
	f := flusher{v.common, ctx, sink}
	for i := range next.sequences {
		s := &next.sequences[i]
		if s.stored, err = f.retain(s.stored, func(n uint64) bool { return used(makeID(i, n)) }); err != nil {
			return nil, err
		}
	}
	if next.Len() != v.Len() {
		next.lineage = newLineage(next.issued())
	}
	return next, nil
}

func (f *flusher) retain(old *stored, keep func(n uint64) bool) (*stored, error) {
	next, changed := &stored{count: old.count}, make([]*block, old.numBlocks())
	var dropped atomic.Uint64
	err := parallel.For(f.ctx, len(changed), func(i int) (err error) {
		base := uint64(i) * blockTerms
		var unused uint64 // a bit for each row
		for row := range min(blockTerms, old.count-base) {
			if !keep(base + row + 1) {
				unused |= 1 << row
			}
		}
		if unused == 0 {
			return nil
		}
		var d draft
		if err := d.start(f.common, old, i); err != nil {
			return err
		}
		if n := f.drop(&d, unused); n > 0 {
			dropped.Add(uint64(n))
			changed[i], err = f.block(&d)
		}
		return err
	})
	if err != nil || dropped.Load() == 0 {
		return old, err
	}
	next.dropped = old.dropped + dropped.Load()
	if next.pages, err = f.directory(old, 0, changed); err != nil {
		return nil, err
	}
	next.runs = []*run{newRun(0, old.count)}
	return next, f.fillRun(next.runs[0], old.runs, keep)
}

// drop empties the rows whose bits are set, and returns how many held a term.
func (f *flusher) drop(d *draft, rows uint64) (n int) {
	for row, key := range d.keys {
		if key != "" && rows>>row&1 != 0 {
			d.keys[row] = ""
			n++
		}
	}
	var kept []*largeTerm
	for _, large := range d.large {
		if rows>>large.row&1 == 0 {
			kept = append(kept, large)
			continue
		}
		f.free(large.ref)
		n++
	}
	d.large = kept
	return n
}
