package rdfio

import (
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/rdfstore/rdfstore/rdf"
)

// flushSize is how much a writer gathers before it writes.
const flushSize = 64 << 10

const bufferSize = flushSize + 4<<10

// buffers makes a short answer cheap to write.
var buffers = sync.Pool{New: func() any { return new([bufferSize]byte) }}

var errWriterClosed = errors.New("the writer is closed")

// output is the buffer of a writer. It keeps the first error, so that output
// with something missing from it is never finished.
type output struct {
	w      io.Writer
	buf    []byte // whole lines or rows only
	pooled *[bufferSize]byte
	err    error
	broken bool // w has failed
}

func newOutput(w io.Writer) output {
	pooled := buffers.Get().(*[bufferSize]byte)
	return output{w: w, buf: pooled[:0], pooled: pooled}
}

func (o *output) full() bool   { return len(o.buf) >= flushSize }
func (o *output) closed() bool { return o.pooled == nil }

// fail records err unless there is an earlier error, and returns the first.
func (o *output) fail(err error) error {
	if o.err == nil {
		o.err = err
	}
	return o.err
}

// usable returns why nothing more can be written, or nil.
func (o *output) usable() error {
	if o.err == nil && o.closed() {
		return errWriterClosed
	}
	return o.err
}

func (o *output) write(p []byte) {
	if o.broken || len(p) == 0 {
		return
	}
	if _, err := o.w.Write(p); err != nil {
		o.broken = true
		_ = o.fail(err)
	}
}

func (o *output) flush() {
	o.write(o.buf)
	o.buf = o.buf[:0]
}

// close flushes and gives up the buffer. After an error it adds a line with an
// unclosed quote, which none of the formats can parse.
func (o *output) close() error {
	if o.err != nil {
		reason := strings.ReplaceAll(o.err.Error(), `"`, "'")
		o.buf = rdf.String("INCOMPLETE: " + reason).Append(append(o.buf, '\n'))
		o.buf[len(o.buf)-1] = '\n'
	}
	o.flush()
	buffers.Put(o.pooled)
	o.buf, o.pooled = nil, nil
	return o.err
}

// abort records why the output is given up, unless it is already closed.
func (o *output) abort(cause error) {
	if cause == nil {
		cause = errors.New("aborted")
	}
	if !o.closed() {
		_ = o.fail(cause)
	}
}
