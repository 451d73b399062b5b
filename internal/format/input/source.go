package input

import (
	"bufio"
	"context"
	"errors"
	"io"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// headSize is how much of a document is looked at to tell what it is.
const headSize = 16 << 10

// buffered returns a reader that can show its head. Large reads bypass it.
func buffered(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(&sticky{r: r}, headSize) }

// peek returns up to n bytes from the start of r.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

// sticky repeats a reader's first error. A bufio.Reader forgets the one that a
// peek met, and a terminal would wait for more after its end of file.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// counter counts the bytes read, for progress reports.
type counter struct {
	r io.Reader
	n *atomic.Int64
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n.Add(int64(n))
	return n, err
}

// interruptible stops waiting for a pipe or a connection when its context ends.
// The read that it gives up on goes on into a buffer that no one else sees.
type interruptible struct {
	ctx context.Context
	r   io.Reader
	buf []byte
}

var errReaderExited = errors.New("the reader ended its goroutine with runtime.Goexit")

func (i *interruptible) Read(p []byte) (int, error) {
	if i.ctx.Err() != nil {
		return 0, context.Cause(i.ctx)
	}
	if size := min(len(p), 256<<10); len(i.buf) < size {
		i.buf = make([]byte, size)
	}
	var n int
	buf, done := i.buf[:min(len(p), len(i.buf))], make(chan error, 1)
	go func() {
		err := errReaderExited // unless Read returns or panics
		defer func() { done <- err }()
		err = parallel.Protect(func() (err error) {
			n, err = i.r.Read(buf)
			return err
		})
	}()
	select {
	case err := <-done:
		return copy(p, buf[:n]), err
	case <-i.ctx.Done():
		return 0, context.Cause(i.ctx)
	}
}
