package storage

import (
	"context"
	"errors"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
)

// A fold of scattered changes rewrites most leaves, so it should be rare; but a
// change holds some hundred bytes of memory until then, and is replayed after a
// crash. The other limits are relative to Options.FoldAt.
const (
	defaultFoldAt = 1 << 17
	backlogLimit  = 2  // at this multiple, writers wait for the fold
	recordShare   = 8  // a transaction above this fraction bypasses the log
	closeShare    = 64 // Close folds a log above this fraction, so that Open is quick
	leavesShare   = 8  // unless it would rewrite more leaves than this fraction
)

// foldsAtClose bounds the work of Close. Changes that are scattered over a large
// store patch most of its leaves, and replaying them costs far less than that fold.
func (e *Engine) foldsAtClose() bool {
	if e.current.backlog <= e.options.FoldAt/closeShare {
		return false
	}
	leaves := 0
	for _, set := range e.current.layers {
		leaves += set.PatchedLeaves()
	}
	return leaves <= e.options.FoldAt/leavesShare
}

type foldJob struct {
	cancel context.CancelFunc
	done   chan struct{}
	err    error // set before done is closed
}

// startFold returns the running fold, starting one if it can. It is called with mu held.
func (e *Engine) startFold() *foldJob {
	if e.fold != nil || e.batchTaken || e.closed {
		return e.fold
	}
	ctx, cancel := context.WithCancel(e.ctx)
	job := &foldJob{cancel: cancel, done: make(chan struct{})}
	e.fold = job
	e.users.Go(func() {
		defer close(job.done)
		defer cancel()
		job.err = parallel.Protect(func() error { return e.runFold(ctx) })
		failed := job.err != nil && ctx.Err() == nil
		if failed {
			e.options.Logger.Warn("cannot fold the log", "error", job.err)
		}
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.fold = nil; failed {
			e.foldAt = e.current.backlog + e.options.FoldAt/4 // not at every commit
		}
	})
	return job
}

// runFold writes out the current state while commits go on, and holds them up
// only to replay those on top and to swap the root.
func (e *Engine) runFold(ctx context.Context) error {
	e.mu.Lock()
	saved := *e.current
	e.mu.Unlock()
	if saved.backlog == 0 {
		return nil
	}
	saved.backlog = 0
	batch := e.blobs.NewBatch()
	defer func() {
		if batch != nil {
			e.abandon(batch)
		}
	}()
	if err := e.save(ctx, batch, &saved.state); err != nil {
		return err
	}
	if err := e.kv.Sync(); err != nil { // now, while commits can go on
		return err
	}
	if err := e.lockWriter(ctx); err != nil {
		return err
	}
	defer e.unlockWriter()
	next, err := e.catchUp(ctx, saved)
	if err != nil {
		return err
	}
	taken := batch
	batch = nil // swapRoot takes it over
	return e.swapRoot(taken, &saved, next)
}

// catchUp returns s with all later commits applied. The caller is the writer.
func (e *Engine) catchUp(ctx context.Context, s Snapshot) (*Snapshot, error) {
	e.mu.Lock()
	last := e.last
	e.mu.Unlock()
	_ = e.await(last) // if it fails, it is not part of current

	e.mu.Lock()
	current := e.current
	e.mu.Unlock()
	s.dict = current.dict.Rebase(s.dict)
	return &s, replayLog(ctx, e.kv, e.trees, &s, current.commit, false)
}

// throttle makes a writer wait while the log is far ahead of the fold.
func (e *Engine) throttle(ctx context.Context) error {
	e.mu.Lock()
	job, behind := e.fold, e.current.backlog >= backlogLimit*e.options.FoldAt
	e.mu.Unlock()
	if job == nil || !behind {
		return nil
	}
	return job.wait(ctx)
}

func (job *foldJob) wait(ctx context.Context) error {
	select {
	case <-job.done:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// takeBatch gives the writer a batch. It stops any fold, whose work a large
// commit includes. With one batch at a time, all blobs numbered above the
// root's are known to be orphans.
func (e *Engine) takeBatch() *blob.Batch {
	e.mu.Lock()
	job := e.fold
	e.batchTaken = true
	e.mu.Unlock()
	if job != nil {
		job.cancel()
		<-job.done
	}
	return e.blobs.NewBatch()
}

func (e *Engine) returnBatch() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.batchTaken = false
}

// Fold writes out the commits that are in the log now, as otherwise happens in
// the background when there are enough. It must not be called inside Write.
func (e *Engine) Fold(ctx context.Context) error {
	ctx, leave, err := e.enter(ctx)
	if err != nil {
		return err
	}
	defer leave()
	if e.options.ReadOnly {
		return errs.ErrReadOnly
	}
	for target := ^uint64(0); ; {
		if err := e.lockWriter(ctx); err != nil { // so that no transaction has the batch
			return err
		}
		e.mu.Lock()
		target = min(target, e.current.commit)
		var job *foldJob
		if e.closed {
			err = errs.ErrClosed
		} else if e.current.gen.root.Commit < target {
			job = e.startFold()
		}
		e.mu.Unlock()
		e.unlockWriter()
		if job == nil {
			return err
		}
		if err := job.wait(ctx); err != nil {
			return err
		}
		if job.err != nil && !errors.Is(job.err, context.Canceled) { // else a large commit stopped it
			return job.err
		}
	}
}
