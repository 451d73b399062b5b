package dict

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
	"sync"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/s2"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/varint"
)

const (
	blockTerms = 64

	// maxSmallKey is the longest key that a block holds. It keeps a block
	// within huff0.BlockSizeMax.
	maxSmallKey = 4000

	// A key is coded as a prefix of one of the 2^backBits keys before it, and
	// a suffix. Looking further back than one serves data that alternates
	// between name spaces or datatypes.
	backBits = 3

	// minHuffman is the size below which a Huffman table costs a reader more
	// time than the bytes saved are worth.
	minHuffman = 1024
)

// terms is a decoded block. A row is empty if its term is large, was dropped,
// or does not exist yet.
type terms struct {
	text   string
	bounds [blockTerms + 1]uint32
}

func (t *terms) key(row int) string { return t.text[t.bounds[row]:t.bounds[row+1]] }

// blockCodec is the scratch space for coding a block.
type blockCodec struct {
	coded   []byte
	huffman huff0.Scratch
}

var (
	encoders = sync.Pool{New: func() any { return new(blockCodec) }}
	decoders = sync.Pool{New: func() any { return new(blockCodec) }}
)

// encodeBlock returns nil if all keys are empty.
func encodeBlock(keys *[blockTerms]string) ([]byte, error) {
	codec := encoders.Get().(*blockCodec)
	defer encoders.Put(codec)
	coded, total := codec.coded[:0], 0
	for row, key := range keys {
		shared, back := bestPrefix(keys[:row], key)
		coded = binary.AppendUvarint(coded, uint64(shared<<backBits|back))
		coded = binary.AppendUvarint(coded, uint64(len(key)-shared))
		coded = append(coded, key[shared:]...)
		total += len(key)
	}
	codec.coded = coded
	if total == 0 {
		return nil, nil
	}
	body := coded
	if len(coded) >= minHuffman {
		codec.huffman.Reuse, codec.huffman.WantLogLess = huff0.ReusePolicyNone, 3
		packed, _, err := huff0.Compress4X(coded, &codec.huffman)
		if err != nil && !errors.Is(err, huff0.ErrIncompressible) {
			return nil, err
		}
		if err == nil && len(packed) < len(coded) {
			body = packed
		}
	}
	data := make([]byte, 0, len(body)+2*binary.MaxVarintLen32)
	data = binary.AppendUvarint(data, uint64(total))
	data = binary.AppendUvarint(data, uint64(len(coded)))
	return append(data, body...), nil
}

func bestPrefix(before []string, key string) (shared, back int) {
	for b := range min(len(before), 1<<backBits) {
		other := before[len(before)-1-b]
		if shared < min(len(other), len(key)) && other[shared] == key[shared] {
			if n := commonPrefix(asBytes(other), asBytes(key)); n > shared {
				shared, back = n, b
			}
		}
	}
	return shared, back
}

func commonPrefix(a, b []byte) int {
	n, limit := 0, min(len(a), len(b))
	for ; n+8 <= limit; n += 8 {
		if diff := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); diff != 0 {
			return n + bits.TrailingZeros64(diff)/8
		}
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

var errBadBlock = errs.Corrupt("a block of terms does not decode")

func decodeBlock(data []byte) (*terms, error) {
	r := varint.Reader{Data: data}
	total, size := r.UpTo(blockTerms*maxSmallKey), r.UpTo(huff0.BlockSizeMax)
	if r.Failed {
		return nil, errBadBlock
	}
	if len(r.Data) == size {
		return expandKeys(r.Data, total)
	}
	codec := decoders.Get().(*blockCodec)
	defer decoders.Put(codec)
	table, packed, err := huff0.ReadTable(r.Data, &codec.huffman)
	if err != nil {
		return nil, errBadBlock
	}
	codec.coded = slices.Grow(codec.coded[:0], size)
	coded, err := table.Decoder().Decompress4X(codec.coded[:0:size], packed)
	if err != nil {
		return nil, errBadBlock
	}
	return expandKeys(coded, total)
}

func expandKeys(coded []byte, total int) (*terms, error) {
	t, text, r := new(terms), make([]byte, 0, total), varint.Reader{Data: coded}
	for row := range blockTerms {
		head := r.UpTo((maxSmallKey + 1) << backBits)
		if shared, from := uint32(head>>backBits), row-1-head&(1<<backBits-1); shared > 0 {
			if from < 0 || shared > t.bounds[from+1]-t.bounds[from] {
				return nil, errBadBlock
			}
			text = append(text, text[t.bounds[from]:][:shared]...)
		}
		text = append(text, r.Bytes()...)
		t.bounds[row+1] = uint32(len(text))
	}
	if !r.Done() || len(text) != total {
		return nil, errBadBlock
	}
	t.text = asString(text)
	return t, nil
}

func encodeLarge(key []byte) []byte { return s2.EncodeBetter(nil, key) }

func decodeLarge(data []byte) (string, error) {
	key, err := s2.Decode(nil, data)
	if err != nil || len(key) <= maxSmallKey {
		return "", errs.Corrupt("a large term does not decode")
	}
	return asString(key), nil
}
