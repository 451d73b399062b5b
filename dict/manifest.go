package dict

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
)

// pageBlocks is the number of blocks that one page of the directory names.
const pageBlocks = 1024

var errBadManifest = errs.Corrupt("the dictionary's directory does not decode")

// Manifest returns the bytes from which Open finds the flushed terms of v.
func (v *View) Manifest() []byte {
	data := varint.AppendUvarints(nil, v.seed, v.blanks)
	var refs refCoder
	for i := range v.sequences {
		s := v.sequences[i].stored
		data = varint.AppendUvarints(data, s.count, s.dropped)
		for _, ref := range s.pages {
			data = refs.append(data, ref)
		}
		for _, r := range s.runs {
			data = binary.AppendUvarint(data, r.span)
			for p := range r.pages {
				data = refs.append(data, r.pages[p].ref)
			}
		}
	}
	return data
}

// Open returns the dictionary that manifest describes. It reads the directory,
// one blob for every 65,536 terms, and no terms.
func Open(blobs Source, c *cache.Cache, manifest []byte) (*View, error) {
	r := &varint.Reader{Data: manifest}
	v := newView(blobs, c, r.Uvarint())
	v.blanks = r.Uvarint()
	var refs refCoder
	for i := range v.sequences {
		s := &v.sequences[i]
		s.stored.decode(r, &refs)
		s.count = s.stored.count
	}
	if !r.Done() {
		return nil, errBadManifest
	}
	for i := range v.sequences {
		s := v.sequences[i].stored
		var err error
		if s.blocks, err = s.readDirectory(blobs); err != nil {
			return nil, err
		}
	}
	v.lineage.tip.Store(v.issued())
	return v, nil
}

func (s *stored) decode(r *varint.Reader, refs *refCoder) {
	count := r.UpTo(len(r.Data) * pageBlocks * blockTerms)
	s.count, s.dropped = uint64(count), uint64(r.UpTo(count))
	for range ceilDiv(s.count, pageBlocks*blockTerms) {
		s.pages = append(s.pages, refs.read(r))
	}
	for base := uint64(0); base < s.count; {
		span := uint64(r.UpTo(int(s.count - base)))
		if span == 0 || 1<<pageBits(span) > len(r.Data) {
			r.Fail()
			return
		}
		run := newRun(base, span)
		for p := range run.pages {
			run.pages[p].ref = refs.read(r)
		}
		s.runs, base = append(s.runs, run), base+span
	}
}

func (s *stored) readDirectory(blobs Source) ([]*block, error) {
	var blocks []*block
	for _, page := range s.pages {
		data, err := blobs.Get(page)
		if err != nil {
			return nil, err
		}
		r, refs := &varint.Reader{Data: data}, refCoder{}
		slab := make([]block, min(pageBlocks, ceilDiv(s.count, blockTerms)-len(blocks)))
		for i := range slab {
			b := &slab[i]
			b.ref = refs.read(r)
			for range r.UpTo(blockTerms) {
				b.large = append(b.large, &largeTerm{row: r.UpTo(blockTerms - 1), ref: refs.read(r)})
			}
			blocks = append(blocks, b)
		}
		if !r.Done() {
			return nil, errBadManifest
		}
	}
	return blocks, nil
}

// directory writes the pages that name blocks, except those that old has already.
func (f *flusher) directory(old *stored, blocks []*block) (pages []blob.Ref, err error) {
	for page := range slices.Chunk(blocks, pageBlocks) {
		if i := len(pages); i < len(old.pages) {
			if rest := old.blocks[i*pageBlocks:]; slices.Equal(page, rest[:min(len(rest), pageBlocks)]) {
				pages = append(pages, old.pages[i])
				continue
			}
			f.free(old.pages[i])
		}
		ref, err := f.put(encodeDirectoryPage(page))
		if err != nil {
			return nil, err
		}
		pages = append(pages, ref)
	}
	return pages, nil
}

func encodeDirectoryPage(blocks []*block) (data []byte) {
	var refs refCoder
	for _, b := range blocks {
		data = binary.AppendUvarint(refs.append(data, b.ref), uint64(len(b.large)))
		for _, large := range b.large {
			data = refs.append(binary.AppendUvarint(data, uint64(large.row)), large.ref)
		}
	}
	return data
}

// refCoder codes each ref as its signed distance from the one before.
type refCoder struct{ last blob.Ref }

func (c *refCoder) append(data []byte, ref blob.Ref) []byte {
	data = binary.AppendVarint(data, int64(ref-c.last))
	c.last = ref
	return data
}

func (c *refCoder) read(r *varint.Reader) blob.Ref {
	zigzag := r.Uvarint()
	c.last += blob.Ref(zigzag>>1 ^ -(zigzag & 1))
	return c.last
}
