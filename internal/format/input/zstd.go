package input

import (
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// zstdGuard follows the framing of a zstd file: frames of blocks, and frames that
// are to be skipped. The decoder checks the contents.
type zstdGuard struct {
	windowGuard
	hasChecksum bool // this frame ends in one
}

const (
	zstdBlockHeaderSize = 3
	zstdMaxBlock        = 128 << 10 // once decompressed
	zstdWindowAt        = 5         // where a frame's header has the code for its window
)

// openZstd returns a decoder that starts no goroutine, and so needs no closing.
// The workers of a parallel parse take turns at decompressing.
func openZstd(r io.Reader, window int64) (io.Reader, error) {
	g := &zstdGuard{windowGuard: newWindowGuard(r, window)}
	g.next = g.frame
	return g.decoded(zstd.NewReader(g, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false),
		zstd.WithDecoderMaxWindow(min(uint64(window), zstdWindow(0xF8)))))
}

// frame passes a frame's header, with a window no larger than the frame needs.
func (g *zstdGuard) frame() error {
	ahead, err := g.r.Peek(zstd.HeaderMaxSize + 1)
	if len(ahead) == 0 || err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	var header zstd.Header
	if err := header.Decode(ahead); err != nil {
		return err
	}
	if header.Skippable {
		g.body = int64(header.HeaderSize) + int64(header.SkippableSize)
		return nil
	}
	if err := g.take(header.HeaderSize); err != nil {
		return err
	}
	window := header.WindowSize
	if header.SingleSegment {
		window = header.FrameContentSize
	}
	// Looking ahead would hold up a live stream, so a small window is let be.
	if window > minWindow {
		size := g.measure()
		if header.SingleSegment && size < window {
			return errors.New("a frame is shorter than its header says")
		}
		if header.HasFCS {
			size = min(size, header.FrameContentSize)
		}
		for code := &g.head[zstdWindowAt]; !header.SingleSegment && zstdWindow(*code-1) >= max(size, zstdMaxBlock); {
			*code--
			window = zstdWindow(*code)
		}
	}
	if window > uint64(g.limit) {
		return g.exceeded()
	}
	g.hasChecksum, g.next = header.HasCheckSum, g.block
	return nil
}

// zstdWindow returns the size that a code stands for: 1 KiB, and up in eighths.
func zstdWindow(code byte) uint64 { return uint64(8|code&7) << (code>>3 + 7) }

// measure returns a bound on the decompressed size of the blocks that come next,
// if they end within the lookahead.
func (g *zstdGuard) measure() (size uint64) {
	for at := 0; ; {
		ahead, err := g.r.Peek(at + zstdBlockHeaderSize)
		if err != nil {
			return unknownSize
		}
		packed, last := zstdBlock(ahead[at:])
		if at, size = at+packed, size+zstdMaxBlock; last {
			return size
		}
	}
}

// zstdBlock returns the size of a block with its header, and whether it ends its frame.
func zstdBlock(header []byte) (packed int, last bool) {
	const repeatedByte = 1
	fields := int(header[0]) | int(header[1])<<8 | int(header[2])<<16
	if packed = fields >> 3; fields>>1&3 == repeatedByte {
		packed = 1
	}
	return zstdBlockHeaderSize + packed, fields&1 == 1
}

func (g *zstdGuard) block() error {
	header, err := g.need(zstdBlockHeaderSize)
	if err != nil {
		return err
	}
	packed, last := zstdBlock(header)
	if g.body = int64(packed); last {
		if g.next = g.frame; g.hasChecksum {
			g.body += 4
		}
	}
	return nil
}
