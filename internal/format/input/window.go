package input

import (
	"bufio"
	"cmp"
	"io"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// The decoders of xz and zstd keep a window of the text that they have made, and
// allocate all of it as soon as a header declares its size. A windowGuard stands
// between the file and the decoder, and sees each header first.

const (
	defaultMemory = 2 << 30 // that of a load
	// minWindow is allowed whatever the limit. It is what xz and zstd use by
	// default, and more than gzip (32 KiB) and bzip2 (under 4 MiB) ever need.
	minWindow = 8 << 20
	// lookahead is how far past a header a guard reads to find where the data
	// ends. Short data needs no larger a window than itself, whatever it declares.
	lookahead = 1 << 20
)

// windowLimit returns the largest window that a memory limit allows. It is half,
// as the parsers need room too and there can be two layers of compression.
func windowLimit(memory int64) int64 { return max(cmp.Or(memory, defaultMemory)/2, minWindow) }

// windowGuard passes on a compressed file part by part, by way of its framing.
type windowGuard struct {
	r     *bufio.Reader
	limit int64
	// next looks at what comes next in r, and sets head, body and itself.
	next func() error
	head []byte // to pass on in place of bytes that were taken from r
	body int64  // then, how many bytes to pass on as they are
	err  error
}

func newWindowGuard(r io.Reader, limit int64) windowGuard {
	return windowGuard{r: bufio.NewReaderSize(r, lookahead), limit: limit}
}

func (g *windowGuard) Read(p []byte) (int, error) {
	for len(g.head) == 0 && g.body == 0 && g.err == nil {
		g.err = g.next()
	}
	if g.err != nil {
		return 0, g.err
	}
	if len(g.head) > 0 {
		n := copy(p, g.head)
		g.head = g.head[n:]
		return n, nil
	}
	n, err := g.r.Read(p[:min(int64(len(p)), g.body)])
	g.body -= int64(n)
	if err != nil && g.body > 0 {
		g.err = notAtEnd(err)
	}
	return n, g.err
}

// decoded returns a decoder's output, with the guard's failure in place of its
// end. The decoders take some truncated files for complete.
func (g *windowGuard) decoded(decoder io.Reader, err error) (io.Reader, error) {
	return guarded{decoder, g}, err
}

type guarded struct {
	decoder io.Reader
	guard   *windowGuard
}

func (g guarded) Read(p []byte) (int, error) {
	n, err := g.decoder.Read(p)
	if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		err = cmp.Or(g.guard.err, err)
	}
	return n, err
}

// need returns the next n bytes without taking them.
func (g *windowGuard) need(n int) ([]byte, error) {
	b, err := g.r.Peek(n)
	return b, notAtEnd(err)
}

// take moves the next n bytes to head.
func (g *windowGuard) take(n int) error {
	g.head = make([]byte, n)
	_, err := io.ReadFull(g.r, g.head)
	return notAtEnd(err)
}

func notAtEnd(err error) error {
	if err == io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure already
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *windowGuard) exceeded() error {
	return &errs.LimitError{Limit: "decompression memory", Max: g.limit, Unit: "bytes"}
}
