package server

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"
)

// holdBack is how much of a response waits until all of it is known. One that
// ends within it goes out at once with its length, and one that fails within it
// gets an error's status.
const holdBack = 128 << 10

var buffers = sync.Pool{New: func() any { return new([holdBack]byte) }}

var errUndelivered = errors.New("the client does not take the response")

// reply is the writer of a response's body.
type reply struct {
	w       http.ResponseWriter
	end     time.Time     // of the request's time
	stall   time.Duration // 0 is maxStall
	status  int           // 0 is 200
	buffer  *[holdBack]byte
	held    int
	started bool // the status has been sent
	sent    int64
	mustFit bool // within what is held back

	mayGzip bool
	zip     *gzip.Writer // once the body is being compressed
}

func (r *reply) setType(contentType string) { r.w.Header()["Content-Type"] = []string{contentType} }

// patience returns how long the next read or write may take. Setting it fails
// only behind a ResponseWriter that has no deadlines, where nothing can be done.
func (r *reply) patience() time.Time {
	if stalled := time.Now().Add(cmp.Or(r.stall, maxStall)); stalled.Before(r.end) {
		return stalled
	}
	return r.end
}

func (r *reply) expectBody() { _ = http.NewResponseController(r.w).SetReadDeadline(r.patience()) }

// gotBody lifts the deadline, which would otherwise cancel the request.
func (r *reply) gotBody() { _ = http.NewResponseController(r.w).SetReadDeadline(time.Time{}) }

func (r *reply) Write(p []byte) (int, error) {
	if !r.started && r.held+len(p) <= holdBack {
		if r.buffer == nil {
			r.buffer = buffers.Get().(*[holdBack]byte)
		}
		r.held += copy(r.buffer[r.held:], p)
		return len(p), nil
	}
	if r.mustFit {
		return 0, errNotQuick
	}
	defer r.beginWrite()()
	if !r.started {
		r.start(r.mayGzip)
	}
	n, err := r.send(p)
	if err != nil {
		err = fmt.Errorf("%w: %w", errUndelivered, err)
	}
	return n, err
}

// beginWrite sets a deadline, and returns the function that lifts it. Under HTTP/2 one
// that passes ends the response, even if nothing is being written.
func (r *reply) beginWrite() (end func()) {
	control := http.NewResponseController(r.w)
	_ = control.SetWriteDeadline(r.patience())
	return func() { _ = control.SetWriteDeadline(time.Time{}) }
}

func (r *reply) send(p []byte) (int, error) {
	r.sent += int64(len(p))
	if r.zip != nil {
		return r.zip.Write(p)
	}
	return r.w.Write(p)
}

func (r *reply) start(compress bool) {
	r.started = true
	if compress {
		r.w.Header().Set("Content-Encoding", "gzip")
		r.zip = gzipWriters.Get().(*gzip.Writer)
		r.zip.Reset(r.w)
	}
	r.w.WriteHeader(cmp.Or(r.status, http.StatusOK))
	if r.buffer != nil {
		_, _ = r.send(r.buffer[:r.held]) // any later write fails too
		buffers.Put(r.buffer)
		r.buffer = nil
	}
}

// discard forgets a response that has not started, to make another.
func (r *reply) discard() {
	r.held = 0
	r.w.Header().Del(warningField)
}

// finish sends what is held back.
func (r *reply) finish() {
	_ = http.NewResponseController(r.w).SetWriteDeadline(time.Now().Add(cmp.Or(r.stall, maxStall)))
	if !r.started {
		compress := r.mayGzip && r.held >= minGzip
		if r.held > 0 && !compress {
			r.w.Header()["Content-Length"] = []string{strconv.Itoa(r.held)}
		}
		r.start(compress)
	}
	if r.zip != nil {
		_ = r.zip.Close() // it fails only if the client has gone
		r.zip.Reset(nil)
		gzipWriters.Put(r.zip)
	}
}

// abort breaks off a response that has started, so that no client can take it
// for a whole one: with the deadline past, its last chunk is never written.
func (r *reply) abort() {
	control := http.NewResponseController(r.w)
	_ = control.SetWriteDeadline(r.patience())
	if r.zip != nil {
		_ = r.zip.Flush()
	}
	_ = control.Flush() // the marker that ends the body, if the client still reads
	if control.SetWriteDeadline(time.Unix(1, 0)) != nil {
		panic(http.ErrAbortHandler)
	}
}
