package store

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"strconv"
	"sync"
)

var (
	errNestedWrite = errors.New("a write cannot start inside another on the same store, as it would wait for itself: use the Tx")
	errNestedClose = errors.New("the store cannot be closed inside one of its writes, as Close would wait for itself")
)

// writeCallers lists the goroutines on which the running write has called the
// caller's code. The write waits for them, so they cannot wait for it. They are
// told by goroutine because such code need not pass a context along.
type writeCallers struct {
	mu    sync.Mutex
	calls []*writeCall
}

type writeCall struct {
	goroutine   uint64
	blocksClose bool // Close does not wait for a blocked reader, but does for all else
}

// enter marks this goroutine until leave is called, or the write ends.
func (w *writeCallers) enter(blocksClose bool) (leave func()) {
	call := &writeCall{goroutineID(), blocksClose}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.calls = append(w.calls, call)
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.calls = slices.DeleteFunc(w.calls, func(c *writeCall) bool { return c == call })
	}
}

// clear forgets the reads that a write gave up waiting for.
func (w *writeCallers) clear() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.calls = nil
}

// checkWrite fails if a write on this goroutine could only deadlock.
func (w *writeCallers) checkWrite() error {
	if w.find() != nil {
		return errNestedWrite
	}
	return nil
}

// checkClose fails if a Close on this goroutine could only deadlock.
func (w *writeCallers) checkClose() error {
	if call := w.find(); call != nil && call.blocksClose {
		return errNestedClose
	}
	return nil
}

// find returns the outermost call on this goroutine, or nil.
func (w *writeCallers) find() *writeCall {
	w.mu.Lock()
	calls := slices.Clone(w.calls)
	w.mu.Unlock()
	if len(calls) == 0 {
		return nil
	}
	id := goroutineID()
	if i := slices.IndexFunc(calls, func(c *writeCall) bool { return c.goroutine == id }); i >= 0 && id != 0 {
		return calls[i]
	}
	return nil
}

// goroutineID reads the number in "goroutine 7 [running]:", which takes some
// microseconds. Should that text ever change, it is 0 and nothing is detected.
func goroutineID() uint64 {
	var buf [40]byte
	text := bytes.TrimPrefix(buf[:runtime.Stack(buf[:], false)], []byte("goroutine "))
	digits, _, _ := bytes.Cut(text, []byte(" "))
	id, _ := strconv.ParseUint(string(digits), 10, 64)
	return id
}

// markedReader is the caller's reader within a load.
type markedReader struct {
	callers *writeCallers
	r       io.Reader
}

func (m markedReader) Read(p []byte) (int, error) {
	defer m.callers.enter(false)()
	return m.r.Read(p)
}

// marked is the same for a callback, which may be nil.
func marked[T any](callers *writeCallers, fn func(T)) func(T) {
	if fn == nil {
		return nil
	}
	return func(arg T) {
		defer callers.enter(true)()
		fn(arg)
	}
}
