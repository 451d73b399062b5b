package bulk

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const (
	maxKeyBytes = 2 + 4*8
	spillBuffer = 256 << 10
)

// spillFile holds the sorted runs of one order, end to end. Each column of a
// key is XORed with that of the key before, and stored without its leading zero
// bytes. The four lengths come first, in two bytes, so coding takes no branches.
type spillFile struct {
	file *scratchFile // nil until the first run
	ends []int64
}

func (f *spillFile) writeRun(o Options, next keyStream) error {
	if f.file == nil {
		f.file = &scratchFile{options: o, holds: "sorted quads"}
	}
	var buf []byte
	var last ids.Key
	for {
		keys, err := next()
		if err != nil {
			return err
		}
		buf = appendKeys(buf, &last, keys)
		if len(buf) >= spillBuffer || len(keys) == 0 && len(buf) > 0 {
			if _, err := f.file.Append(buf); err != nil {
				return err
			}
			buf = buf[:0]
		}
		if len(keys) == 0 {
			f.ends = append(f.ends, f.file.size)
			return nil
		}
		last = keys[len(keys)-1]
	}
}

func appendKeys(buf []byte, last *ids.Key, keys []ids.Key) []byte {
	end := len(buf)
	buf = slices.Grow(buf, len(keys)*maxKeyBytes)
	buf = buf[:cap(buf)]
	for i := range keys {
		key, out := &keys[i], (*[maxKeyBytes]byte)(buf[end:])
		a := putChange(out[2:], key[0]^last[0])
		b := putChange(out[2+a:], key[1]^last[1])
		c := putChange(out[2+a+b:], key[2]^last[2])
		d := putChange(out[2+a+b+c:], key[3]^last[3])
		binary.LittleEndian.PutUint16(out[:], uint16(a|b<<4|c<<8|d<<12))
		last, end = key, end+2+a+b+c+d
	}
	return buf[:end]
}

// putChange writes eight bytes, and returns how many of them matter.
func putChange(out []byte, change ids.ID) int {
	binary.LittleEndian.PutUint64(out, uint64(change))
	return (bits.Len64(uint64(change)) + 7) >> 3
}

func getChange(in []byte, length uint) ids.ID {
	return ids.ID(binary.LittleEndian.Uint64(in)) & lowBytes[length]
}

// lowBytes has, at index n, the mask of n bytes.
var lowBytes = [16]ids.ID{0, 1<<8 - 1, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1, 1<<40 - 1, 1<<48 - 1, 1<<56 - 1, 1<<64 - 1}

// readPadding lets the decoder load whole words whatever the lengths say.
const readPadding = 64

// readRuns returns a stream for each run. Together they buffer about budget bytes.
func (f *spillFile) readRuns(ctx context.Context, budget int64) (runs []keyStream) {
	var start int64
	for _, end := range f.ends {
		size := min(max(budget/int64(len(f.ends))/2, 1<<10), spillBuffer)
		if end > start {
			r := &runReader{
				ctx: ctx, source: io.NewSectionReader(f.file, start, end-start), left: end - start,
				buf: make([]byte, size, size+readPadding), keys: make([]ids.Key, min(streamKeys, size/32)),
			}
			runs = append(runs, r.next)
		}
		start = end
	}
	return runs
}

func (f *spillFile) close() {
	if f.file != nil {
		f.file.close()
	}
	*f = spillFile{}
}

type runReader struct {
	ctx    context.Context
	source io.Reader
	left   int64 // bytes still in source
	buf    []byte
	unread []byte // the end of what buf holds
	keys   []ids.Key
	last   ids.Key
}

func (r *runReader) next() ([]ids.Key, error) {
	if len(r.unread) < maxKeyBytes && r.left > 0 {
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
	reserve := 0 // bytes that may be only part of a key
	if r.left > 0 {
		reserve = maxKeyBytes - 1
	}
	n, at := decodeKeys(r.keys, &r.last, r.unread[:cap(r.unread)], len(r.unread)-reserve)
	if at > len(r.unread) {
		return nil, fmt.Errorf("reading spilled sorted quads: %w", io.ErrUnexpectedEOF)
	}
	r.unread = r.unread[at:]
	return r.keys[:n], context.Cause(r.ctx)
}

// decodeKeys fills keys with those that begin before limit in data, and returns
// their number and where they end.
func decodeKeys(keys []ids.Key, last *ids.Key, data []byte, limit int) (n, at int) {
	k0, k1, k2, k3 := last[0], last[1], last[2], last[3]
	for ; n < len(keys) && at < limit; n++ {
		in := (*[readPadding]byte)(data[at:])
		lengths := uint(binary.LittleEndian.Uint16(in[:]))
		a, b, c, d := lengths&15, lengths>>4&15, lengths>>8&15, lengths>>12
		k0 ^= getChange(in[2:], a)
		k1 ^= getChange(in[2+a:], b)
		k2 ^= getChange(in[2+a+b:], c)
		k3 ^= getChange(in[2+a+b+c:], d)
		key := &keys[n]
		key[0], key[1], key[2], key[3] = k0, k1, k2, k3
		at += int(2 + a + b + c + d)
	}
	*last = ids.Key{k0, k1, k2, k3}
	return n, at
}

func (r *runReader) fill() error {
	kept := copy(r.buf, r.unread)
	r.unread = r.buf[:min(int64(len(r.buf)), int64(kept)+r.left)]
	n, err := io.ReadFull(r.source, r.unread[kept:])
	r.left -= int64(n)
	return err
}
