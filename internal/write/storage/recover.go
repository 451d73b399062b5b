package storage

import (
	"context"
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// recover finds the latest state. It is the same after a crash as after Close.
func (e *Engine) recover(c *cache.Cache) error {
	floor, err := e.folder.floor()
	if err != nil {
		return err
	}
	r, err := readRoot(e.kv)
	if errors.Is(err, kv.ErrNotFound) {
		return e.create(c, floor)
	} else if err != nil {
		return err
	}
	progress, err := readSwept(e.kv)
	if err != nil {
		return err
	}
	e.useBlobs(blob.NewStore(e.kv, c, max(r.Next, progress.Next)))
	last, err := lastCommit(e.kv, r.Commit)
	if err != nil {
		return err
	}
	if last < floor {
		return errs.Corrupt(fmt.Sprintf("the store was closed at commit %d and only %d can be read", floor, last))
	}
	s, listed, err := e.readState(context.Background(), e.blobs, e.trees, r, last)
	if err != nil {
		return err
	}
	if e.current = s; e.options.ReadOnly {
		return nil
	}
	if progress.Generation != r.Generation {
		e.retired = append(e.retired, &generation{garbage: listed})
	}
	orphans, err := e.blobs.ListFrom(r.Next)
	if len(orphans) > 0 {
		e.retired = append(e.retired, &generation{garbage: garbage{blobs: orphans}})
	}
	return err
}

func (e *Engine) useBlobs(blobs *blob.Store) {
	e.blobs, e.trees = blobs, index.NewStore(blobs, e.options.BlockKeys)
}

// readState reads the state at the commit last, and the garbage that r lists.
func (e *Engine) readState(ctx context.Context, blobs *blob.Store, trees *index.Store, r root, last uint64) (*Snapshot, garbage, error) {
	saved, listed, err := readManifest(blobs, trees, r.Manifest)
	if err != nil {
		return nil, listed, err
	}
	s := &Snapshot{state: saved, engine: e, gen: &generation{root: r}, commit: r.Commit}
	return s, listed, replayLog(ctx, e.kv, trees, s, last, true)
}

// create writes the first root, as commit 1.
func (e *Engine) create(c *cache.Cache, floor uint64) error {
	logged, err := e.kv.List(logKey(0), []byte{logPrefix + 1}, 1)
	if err != nil {
		return err
	}
	progress, err := readSwept(e.kv)
	switch {
	case err != nil:
		return err
	case floor > 0 || len(logged) > 0 || progress != swept{}:
		return errNoRoot
	case e.folder != nil && (e.options.ReadOnly || e.options.MustExist):
		return fmt.Errorf("%w: the creation of %s was not finished", errs.ErrNotStore, e.folder.dir)
	}
	e.useBlobs(blob.NewStore(e.kv, c, 0))
	e.current = &Snapshot{state: state{dict: dict.New(e.blobs, c)}, engine: e, commit: 1}
	batch := e.blobs.NewBatch()
	manifest, err := batch.Put(encodeManifest(&e.current.state, garbage{}))
	if err != nil {
		return err
	}
	if err := batch.Flush(); err != nil {
		return err
	}
	e.current.gen = &generation{root: root{Commit: 1, Next: e.blobs.Next(), Manifest: manifest}}
	if err := e.kv.Commit([]kv.Op{e.current.gen.root.op()}); err != nil || e.folder == nil {
		return err
	}
	return e.folder.mark(1)
}
