package store

import (
	"context"
	"errors"
	"sync"
	"time"
)

// A lease is one use of the store that can outlast the call that began it:
// open Rows, a listing, a Snapshot, a write. The DB, Snapshot or Tx that gave it
// can revoke it from any goroutine, which is why Close never waits for a caller
// that has left Rows open.
type lease struct {
	ctx    context.Context // ends when the lease does
	cancel context.CancelCauseFunc

	unwatch func() bool // undoes endWithContext; the holder's alone

	// mu is held while the holder reads the store, and never while it runs the
	// caller's code between rows.
	mu       sync.Mutex
	ended    bool
	cleanups []func() // run in reverse at the end
	room     [4]func()

	lessor *lessor
	place  int // in lessor.open
}

// A lessor keeps the leases of one DB, Snapshot or Tx.
type lessor struct {
	mu    sync.Mutex
	open  []*lease
	cause error // why no more are given
}

// grant returns a lease whose context also ends with ctx, and after timeout if
// that is set.
func (o *lessor) grant(ctx context.Context, timeout time.Duration) (*lease, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	l := &lease{lessor: o}
	l.cleanups = l.room[:0]
	if timeout > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeoutCause(ctx, timeout, timedOut(timeout))
		l.onEnd(stop)
	}
	l.ctx, l.cancel = context.WithCancelCause(ctx)
	if err := o.add(l); err != nil {
		l.end(err)
		return nil, err
	}
	return l, nil
}

func (o *lessor) add(l *lease) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.cause == nil {
		l.place = len(o.open)
		o.open = append(o.open, l)
	}
	return o.cause
}

func (o *lessor) remove(l *lease) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.cause != nil {
		return // revoke may be reading the list
	}
	last := len(o.open) - 1
	o.open[l.place] = o.open[last]
	o.open[l.place].place = l.place
	o.open[last] = nil
	o.open = o.open[:last]
}

// err returns why o gives no more leases, or nil.
func (o *lessor) err() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.cause
}

// revoke ends every lease and refuses new ones. When it returns, no holder is
// reading the store.
func (o *lessor) revoke(cause error) {
	o.mu.Lock()
	if o.cause == nil {
		o.cause = cause
	}
	open, cause := o.open, o.cause
	o.mu.Unlock()
	for _, l := range open {
		l.cancel(cause)
	}
	for _, l := range open {
		l.end(cause)
	}
}

// onEnd adds a cleanup. The caller holds mu, or has not shared l yet.
func (l *lease) onEnd(cleanup func()) { l.cleanups = append(l.cleanups, cleanup) }

// endWithContext makes l end as soon as its context does, even if its holder
// never comes back. The caller holds mu.
func (l *lease) endWithContext() {
	l.unwatch = context.AfterFunc(l.ctx, func() { l.end(nil) })
}

// release is end for the holder. It starts no goroutine.
func (l *lease) release() {
	if l.unwatch != nil {
		l.unwatch()
	}
	l.end(ErrDone)
}

// err returns why l is over, or nil.
func (l *lease) err() error {
	if l.ctx.Err() == nil {
		return nil
	}
	return context.Cause(l.ctx)
}

// use runs read, unless l is over, and keeps l from ending meanwhile.
func (l *lease) use(read func() error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.err(); err != nil {
		return err
	}
	return l.explain(read())
}

// explain replaces an error that the end of l provoked by the cause of that end.
func (l *lease) explain(err error) error {
	if err != nil && errors.Is(err, l.ctx.Err()) {
		return context.Cause(l.ctx)
	}
	return err
}

// end stops any reading, waits for it and runs the cleanups. It may be repeated.
func (l *lease) end(cause error) {
	l.cancel(cause)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ended {
		return
	}
	l.ended = true
	for i := len(l.cleanups) - 1; i >= 0; i-- {
		l.cleanups[i]()
	}
	clear(l.cleanups)
	l.lessor.remove(l)
}
