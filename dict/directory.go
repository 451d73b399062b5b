package dict

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// pageBlocks is the number of blocks that one page of the directory names.
const pageBlocks = 1024

// directoryPage names consecutive blocks. It is read on first use, so that
// opening a dictionary reads no blob, and is then kept.
type directoryPage struct {
	ref    blob.Ref
	length int // in blocks
	blocks atomic.Pointer[[pageBlocks]*block]
}

// A block's count of large terms shares a varint with what it lacks, which a page
// of format 1 therefore gives as nothing.
const lacksShift = 7

var errBadDirectory = errs.Corrupt("the dictionary's directory does not decode")

func (s *stored) numBlocks() int { return ceilDiv(s.count, blockTerms) }

// block returns block i, which holds the terms from i*blockTerms+1 on.
func (s *stored) block(c *common, i uint64) (*block, error) {
	blocks, err := s.pages[i/pageBlocks].load(c)
	if err != nil {
		return nil, err
	}
	return blocks[i%pageBlocks], nil
}

// cachedBlock returns the terms of block i if they are decoded already.
func (s *stored) cachedBlock(i uint64) *terms {
	if blocks := s.pages[i/pageBlocks].blocks.Load(); blocks != nil {
		return blocks[i%pageBlocks].slot.Get()
	}
	return nil
}

func (p *directoryPage) load(c *common) (*[pageBlocks]*block, error) {
	if blocks := p.blocks.Load(); blocks != nil {
		return blocks, nil
	}
	blocks, err := p.read(c)
	if err != nil {
		return nil, err
	}
	p.blocks.CompareAndSwap(nil, blocks)
	return p.blocks.Load(), nil
}

func (p *directoryPage) read(c *common) (*[pageBlocks]*block, error) {
	data, err := c.blobs.Get(p.ref)
	if err != nil {
		return nil, err
	}
	r, refs := &varint.Reader{Data: data}, refCoder{}
	blocks, slab := new([pageBlocks]*block), make([]block, p.length)
	for i := range slab {
		b := &slab[i]
		b.ref = refs.read(r)
		both := r.UpTo(blockTerms | int(summary.Anything)<<lacksShift)
		b.lacks = summary.Contents(both >> lacksShift)
		for range both & (1<<lacksShift - 1) {
			b.large = append(b.large, &largeTerm{row: r.UpTo(blockTerms - 1), ref: refs.read(r)})
		}
		blocks[i] = b
	}
	if !r.Done() {
		return nil, errBadDirectory
	}
	return blocks, nil
}

// eachBlock calls visit with every block in order. It reads the directory
// afresh, and keeps none of it.
func (s *stored) eachBlock(c *common, visit func(i int, b *block) error) error {
	for at, page := range s.pages {
		blocks, err := page.read(c)
		if err != nil {
			return err
		}
		for i, b := range blocks[:page.length] {
			if err := visit(at*pageBlocks+i, b); err != nil {
				return err
			}
		}
	}
	return nil
}

// directory returns the pages of old with block first+i replaced by, or extended
// with, changed[i] wherever that is not nil. It writes only the pages that differ.
func (f *flusher) directory(old *stored, first int, changed []*block) ([]*directoryPage, error) {
	pages := slices.Clone(old.pages)
	for len(changed) > 0 {
		at, offset := first/pageBlocks, first%pageBlocks
		part := changed[:min(len(changed), pageBlocks-offset)]
		first, changed = first+len(part), changed[len(part):]
		if !slices.ContainsFunc(part, func(b *block) bool { return b != nil }) {
			continue
		}
		var replaced *directoryPage
		if at < len(old.pages) {
			replaced = old.pages[at]
		} else {
			pages = append(pages, nil)
		}
		var err error
		if pages[at], err = f.directoryPage(replaced, offset, part); err != nil {
			return nil, err
		}
	}
	return pages, nil
}

// directoryPage writes the page that takes the place of old, which may be nil.
func (f *flusher) directoryPage(old *directoryPage, offset int, changed []*block) (_ *directoryPage, err error) {
	page, blocks := &directoryPage{length: offset + len(changed)}, new([pageBlocks]*block)
	if old != nil {
		before, err := old.load(f.common)
		if err != nil {
			return nil, err
		}
		*blocks, page.length = *before, max(page.length, old.length)
		f.free(old.ref)
	}
	for i, b := range changed {
		if b != nil {
			blocks[offset+i] = b
		}
	}
	page.blocks.Store(blocks)
	page.ref, err = f.put(encodeDirectoryPage(blocks[:page.length]))
	return page, err
}

func encodeDirectoryPage(blocks []*block) (data []byte) {
	var refs refCoder
	for _, b := range blocks {
		data = binary.AppendUvarint(refs.append(data, b.ref), uint64(b.lacks)<<lacksShift|uint64(len(b.large)))
		for _, large := range b.large {
			data = refs.append(binary.AppendUvarint(data, uint64(large.row)), large.ref)
		}
	}
	return data
}
