package index

import (
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// The stored form of a block. All numbers are uvarints, and bits are packed
// from the lowest up.
//
//	block  = rows column column column column padding
//	column = 1 id                  the same in every row
//	       | rows values           one value a row
//	       | runs values values    the value of each run, then its length
//	values = classes class... selectors payloads
//	class  = width<<1|relative base
//
// Each value has a selector, of just enough bits to name a class, and a payload
// of that class's width. It is the payload plus the class's base, plus the
// value before if the class is relative. So one loop with no unpredictable
// branch decodes small gaps, offsets within a tag and a palette alike.

const (
	maxClasses = 128
	padding    = 9 // lets the decoder read a whole word at any bit
	maxRows    = 2 * maxBlockKeys
)

type class struct {
	base  ids.ID
	carry ids.ID // masks the value before: all ones if relative, else zero
	mask  uint64
	width uint
}

func newClass(base ids.ID, width int, relative bool) class {
	c := class{base: base, mask: 1<<width - 1, width: uint(width)}
	if relative {
		c.carry = ids.Max
	}
	return c
}

func selectorBits(classes int) uint { return uint(bits.Len(uint(classes - 1))) }

// decoder reads a block or a page. Malformed data sets Failed, and decoding
// continues within bounds, so callers check once at the end.
type decoder struct {
	varint.Reader
	classes [maxClasses]class
	runs    []ids.ID
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

func (s *Store) decodeBlock(data []byte) (b *Block, bytes int64, _ error) {
	d := decoders.Get().(*decoder)
	defer decoders.Put(d)
	d.Reader = varint.Reader{Data: data}
	rows := d.count(maxRows)
	b = new(Block)
	for i := range b.Cols {
		allocated := int64(rows) * 8
		if runs := d.count(rows); runs == 1 {
			b.Cols[i], allocated = s.constant(ids.ID(d.Uvarint()), rows)
		} else {
			b.Cols[i] = make([]ids.ID, rows)
			d.expand(b.Cols[i], runs)
		}
		bytes += allocated
	}
	if d.Failed {
		return nil, 0, errMalformed
	}
	return b, bytes + b.finish(), nil
}

// count reads a number from 1 to limit.
func (d *decoder) count(limit int) int {
	n := d.UpTo(limit)
	if n == 0 {
		d.Fail()
		return 1
	}
	return n
}

func (d *decoder) column(out []ids.ID) {
	if runs := d.count(len(out)); runs == 1 {
		fill(out, ids.ID(d.Uvarint()))
	} else {
		d.expand(out, runs)
	}
}

func fill(out []ids.ID, id ids.ID) {
	for i := range out {
		out[i] = id
	}
}

func (d *decoder) expand(out []ids.ID, runs int) {
	if runs == len(out) {
		d.values(out)
		return
	}
	if cap(d.runs) < 2*runs {
		d.runs = make([]ids.ID, 2*len(out))
	}
	values, lengths := d.runs[:runs], d.runs[runs:2*runs]
	d.values(values)
	d.values(lengths)
	for i, id := range values {
		n := lengths[i]
		if n > ids.ID(len(out)) {
			d.Fail()
			return
		}
		if n <= 4 && len(out) >= 4 {
			// Four stores are quicker than a loop whose length cannot be predicted.
			// The runs that follow overwrite any excess, since they fill all of out.
			out[0], out[1], out[2], out[3] = id, id, id, id
		} else {
			fill(out[:n], id)
		}
		out = out[n:]
	}
	if len(out) > 0 {
		d.Fail()
	}
}

func (d *decoder) values(out []ids.ID) {
	classes := d.count(maxClasses)
	for i := range classes {
		shape := d.Uvarint()
		d.classes[i] = newClass(ids.ID(d.Uvarint()), int(min(shape>>1, 64)), shape&1 != 0)
	}
	step := selectorBits(classes)
	selectorBytes := (uint(len(out))*step + 7) / 8
	data := d.Data
	if uint(len(data)) < selectorBytes+padding {
		d.Fail()
		return
	}
	var id ids.ID
	selectorMask, at := uint64(1)<<step-1, selectorBytes*8
	for from := 0; from < len(out); from += 8 {
		// Eight selectors are step bytes.
		selectors := binary.LittleEndian.Uint64(data[uint(from)/8*step:])
		group := out[from:min(from+8, len(out))]
		for i := range group {
			c := &d.classes[selectors&selectorMask%maxClasses]
			selectors >>= step % 8
			if at/8+padding > uint(len(data)) {
				d.Fail()
				return
			}
			window := (*[padding]byte)(data[at/8:])
			word := binary.LittleEndian.Uint64(window[:8]) >> (at % 8)
			// The shift lost up to 7 bits, which only so wide a payload can need.
			if c.width > 56 {
				word |= uint64(window[8]) << (64 - at%8)
			}
			at += c.width
			id = id&c.carry + c.base + ids.ID(word&c.mask)
			group[i] = id
		}
	}
	d.Data = data[min((at+7)/8, uint(len(data))):]
}
