package input

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// xzGuard follows the framing of an xz file: streams of blocks of LZMA2 chunks,
// each stream with an index and a footer. The decoder checks the contents.
type xzGuard struct {
	windowGuard
	checkSize int64 // of the checksum after each block of this stream
	blocks    int64 // in this stream
	size      int64 // so far, of the block's chunks or of the index
	numbers   int64 // left to read in the index
}

const (
	xzStreamHeaderSize = 12
	xzFooterSize       = 12
	xzFilterLZMA2      = 0x21
	xzBytesPerBlock    = 64 // what the decoder keeps of each block, to check the index
)

var (
	errXZHeader = errors.New("a block's header is damaged")
	errXZFilter = errors.New("it uses a filter other than LZMA2, which is not supported; unpack it with xz")
)

func openXZ(r io.Reader, window int64) (io.Reader, error) {
	g := &xzGuard{windowGuard: newWindowGuard(r, window)}
	g.next = g.stream
	return g.decoded(xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(g)))
}

// stream passes a stream's header, or the padding between streams.
func (g *xzGuard) stream() error {
	first, err := g.r.Peek(1)
	if err != nil {
		return err
	}
	if first[0] == 0 {
		g.body = 4
		return nil
	}
	header, err := g.need(xzStreamHeaderSize)
	if err != nil {
		return err
	}
	g.checkSize = 0
	if check := header[7] & 0x0F; check > 0 {
		g.checkSize = 4 << ((check - 1) / 3)
	}
	g.body, g.blocks, g.next = xzStreamHeaderSize, 0, g.block
	return nil
}

// block passes a block's header, with a window no larger than the block needs.
func (g *xzGuard) block() error {
	first, err := g.need(1)
	if err != nil {
		return err
	}
	if first[0] == 0 { // the index: this byte, a count, and two numbers a block
		g.body, g.size, g.numbers, g.next = 1, 1, 1+2*g.blocks, g.index
		return nil
	}
	if err := g.take((int(first[0]) + 1) * 4); err != nil {
		return err
	}
	fields, sum := g.head[:len(g.head)-4], g.head[len(g.head)-4:]
	code, size, err := xzBlockFields(fields, binary.LittleEndian.Uint32(sum))
	if err != nil {
		return err
	}
	size = min(size, g.measure())
	for *code > 0 && xzWindow(*code-1) >= size {
		*code--
	}
	if g.blocks++; max(xzWindow(*code), uint64(g.blocks*xzBytesPerBlock)) > uint64(g.limit) {
		return g.exceeded()
	}
	binary.LittleEndian.PutUint32(sum, crc32.ChecksumIEEE(fields))
	g.size, g.next = 0, g.chunk
	return nil
}

const unknownSize = 1<<64 - 1

// xzBlockFields finds the code for the window in a block's header, and the
// block's size once decompressed.
func xzBlockFields(header []byte, sum uint32) (code *byte, size uint64, _ error) {
	if crc32.ChecksumIEEE(header) != sum {
		return nil, 0, errXZHeader
	}
	const filterCount, hasPackedSize, hasSize = 0x03, 0x40, 0x80
	flags, rest, size := header[1], header[2:], uint64(unknownSize)
	for _, field := range []byte{hasPackedSize, hasSize} {
		if flags&field == 0 {
			continue
		}
		value, n := binary.Uvarint(rest)
		if n <= 0 {
			return nil, 0, errXZHeader
		}
		if rest = rest[n:]; field == hasSize {
			size = value
		}
	}
	switch {
	case len(rest) < 3:
		return nil, 0, errXZHeader
	case flags&filterCount != 0 || rest[0] != xzFilterLZMA2:
		return nil, 0, errXZFilter
	case rest[1] != 1 || rest[2] > 40:
		return nil, 0, errXZHeader
	}
	return &rest[2], size, nil
}

// xzWindow returns the size that a code stands for: 4 KiB, 6 KiB, 8 KiB, 12 KiB...
func xzWindow(code byte) uint64 { return uint64(2|code&1) << (code/2 + 11) }

// measure returns the decompressed size of the chunks that come next, if they
// end within the lookahead.
func (g *xzGuard) measure() (size uint64) {
	for at := 0; ; {
		ahead, err := g.r.Peek(at + lzma2HeaderSize)
		if err != nil {
			return unknownSize
		}
		if ahead[at] == 0 {
			return size
		}
		packed, plain := lzma2Chunk(ahead[at:])
		at, size = at+packed, size+uint64(plain)
	}
}

// lzma2HeaderSize is as much of a chunk as tells its sizes. An index follows the
// last chunk, so that much is always there.
const lzma2HeaderSize = 5

// lzma2Chunk returns the size of a chunk with its header, and of what it yields.
func lzma2Chunk(header []byte) (packed, plain int) {
	const compressed, hasProperties = 0x80, 0xC0
	control := header[0]
	plain = int(binary.BigEndian.Uint16(header[1:])) + 1
	if control < compressed {
		return 3 + plain, plain
	}
	packed = lzma2HeaderSize + int(binary.BigEndian.Uint16(header[3:])) + 1
	if control >= hasProperties {
		packed++
	}
	return packed, plain + int(control&0x1F)<<16
}

// chunk passes a chunk, or the end of a block.
func (g *xzGuard) chunk() error {
	header, err := g.need(lzma2HeaderSize)
	if err != nil {
		return err
	}
	if header[0] == 0 {
		g.body, g.next = 1+xzPadding(g.size+1)+g.checkSize, g.block
		return nil
	}
	packed, _ := lzma2Chunk(header)
	g.body, g.size = int64(packed), g.size+int64(packed)
	return nil
}

// index passes a number of the index, or its end and the stream's footer.
func (g *xzGuard) index() error {
	if g.numbers == 0 {
		g.body, g.next = xzPadding(g.size)+crc32.Size+xzFooterSize, g.stream
		return nil
	}
	ahead, err := g.need(binary.MaxVarintLen64)
	if err != nil {
		return err
	}
	_, n := binary.Uvarint(ahead)
	if n <= 0 {
		return errors.New("its index is damaged")
	}
	g.body, g.size, g.numbers = int64(n), g.size+int64(n), g.numbers-1
	return nil
}

// xzPadding returns how many bytes bring size to a multiple of four.
func xzPadding(size int64) int64 { return -size & 3 }
