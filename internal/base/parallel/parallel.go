// Package parallel runs work on other goroutines without risking the program
// that embeds the store, which could not recover a panic there.
//
// A panic in our own code becomes an error: see [Group], [For] and [Protect]. A
// panic in the caller's code comes back on the caller's goroutine: see [Relay].
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"
)

// For calls step with 0 to n-1, on up to one goroutine for each core. It starts
// no further step after one has failed or panicked or ctx is done, and returns
// that error once the running steps have ended.
func For(ctx context.Context, n int, step func(i int) error) error {
	var next atomic.Int64
	work := func() error {
		defer next.Store(int64(n)) // however this worker ends, no step is left to start
		for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			err := context.Cause(ctx)
			if err == nil {
				err = step(i)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		return Protect(work)
	}
	var group Group
	for range workers {
		group.Go(work)
	}
	return group.Wait()
}
