package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// PanicError is a panic that was turned into an error.
type PanicError struct {
	Value any    // what was given to panic
	Stack []byte // of the goroutine that panicked
}

func (e *PanicError) Error() string { return fmt.Sprintf("internal error: %v\n%s", e.Value, e.Stack) }

// Protect runs work on this goroutine, and returns its error, or its panic as a
// *PanicError. A goroutine that is not in a Group starts with it.
func Protect(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &PanicError{Value: value, Stack: debug.Stack()}
		}
	}()
	return work()
}

var errExited = errors.New("a goroutine of the store was ended by runtime.Goexit")

// Group is errgroup.Group, except that a panic becomes an error. The zero Group
// is ready for use.
type Group struct {
	running sync.WaitGroup
	cancel  context.CancelCauseFunc
	first   sync.Once
	err     error
}

// WithContext returns a Group and a context that ends when one of its goroutines
// fails, or Wait returns.
func WithContext(ctx context.Context) (*Group, context.Context) {
	ctx, cancel := context.WithCancelCause(ctx)
	return &Group{cancel: cancel}, ctx
}

// Go runs work on a new goroutine. Whatever others wait for, such as an unlock
// or the closing of a channel, work must defer, or a panic would leave them stuck.
func (g *Group) Go(work func() error) {
	g.running.Go(func() {
		err := errExited // unless work returns or panics
		defer func() {
			if err != nil {
				g.fail(err)
			}
		}()
		err = Protect(work)
	})
}

func (g *Group) fail(err error) {
	g.first.Do(func() {
		if g.err = err; g.cancel != nil {
			g.cancel(err)
		}
	})
}

// Wait waits for all goroutines, and returns the first failure.
func (g *Group) Wait() error {
	g.running.Wait()
	if g.cancel != nil {
		g.cancel(g.err)
	}
	return g.err
}
