package parallel

import (
	"context"
	"errors"
	"io"
	"sync/atomic"
)

// A Relay carries a panic in the caller's code, such as its io.Reader or a
// callback, back to the caller's goroutine. An exported function wraps what it
// was given, and hands only the wrappers down:
//
//	relay, ctx := parallel.NewRelay(ctx)
//	defer relay.Finish()
//	return load(ctx, relay.Reader(r))
//
// To the code below, the panic is an error and a cancellation, so it cleans up
// as it does after any other. The Relay keeps the value, so it does not matter
// what becomes of that error.
type Relay struct {
	cancel   context.CancelCauseFunc
	panicked atomic.Pointer[PanicError]
}

var errCallerPanicked = errors.New("a reader, writer or callback panicked")

// NewRelay returns a Relay and a context that ends at the first panic.
func NewRelay(ctx context.Context) (*Relay, context.Context) {
	ctx, cancel := context.WithCancelCause(ctx)
	return &Relay{cancel: cancel}, ctx
}

// Call runs the caller's code, on any goroutine. After one call has panicked, no
// other is made.
func (r *Relay) Call(callers func() error) (err error) {
	if err := r.Err(); err != nil {
		return err
	}
	if caught := Protect(func() error { err = callers(); return nil }); caught != nil {
		p, _ := errors.AsType[*PanicError](caught)
		r.panicked.CompareAndSwap(nil, p)
		r.cancel(errCallerPanicked)
		return errCallerPanicked
	}
	return err
}

// Err returns an error if a call has panicked.
func (r *Relay) Err() error {
	if r.panicked.Load() != nil {
		return errCallerPanicked
	}
	return nil
}

// Finish ends the Relay's context, and repeats the first panic with its own
// value. It is deferred on the caller's goroutine.
func (r *Relay) Finish() {
	r.cancel(nil)
	if p := r.panicked.Load(); p != nil {
		panic(p.Value)
	}
}

// Reader returns a reader whose reads go through Call.
func (r *Relay) Reader(callers io.Reader) io.Reader { return reader{r, callers} }

type reader struct {
	relay   *Relay
	callers io.Reader
}

func (r reader) Read(p []byte) (n int, _ error) {
	err := r.relay.Call(func() (err error) {
		n, err = r.callers.Read(p)
		return err
	})
	return n, err
}

// Callback returns a function that calls fn through r, or nil if fn is nil.
func Callback[T any](r *Relay, fn func(T)) func(T) {
	if fn == nil {
		return nil
	}
	return func(arg T) {
		_ = r.Call(func() error { fn(arg); return nil }) // the context tells of a panic
	}
}
