// Package parallel spreads the steps of a loop over all cores.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls step with 0 to n-1, on up to one goroutine for each core. It starts
// no further step after one has failed or ctx is done, and returns that error
// once the running steps have ended.
func For(ctx context.Context, n int, step func(i int) error) error {
	var next atomic.Int64
	work := func() error {
		for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			err := context.Cause(ctx)
			if err == nil {
				err = step(i)
			}
			if err != nil {
				next.Store(int64(n))
				return err
			}
		}
		return nil
	}
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		return work()
	}
	var group errgroup.Group
	for range workers {
		group.Go(work)
	}
	return group.Wait()
}
