package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// Backup copies the latest state to a new store in dir, which must be absent
// or empty. Writers may go on meanwhile. If it fails, it removes what it wrote.
func (e *Engine) Backup(ctx context.Context, dir string) error {
	return e.read(ctx, func(ctx context.Context, s *Snapshot) error {
		entries, err := listFolder(dir)
		absent := errors.Is(err, fs.ErrNotExist)
		if len(entries) > 0 || errors.Is(err, errs.ErrNotStore) {
			return fmt.Errorf("a backup needs a new or empty folder, and %s is not: %w", dir, fs.ErrExist)
		} else if err != nil && !absent {
			return err
		}
		target := &folder{dir}
		if err := target.create(); err != nil {
			return err
		}
		// Whoever holds the lock is writing there, and their files are not ours to remove.
		if err = e.backupTo(ctx, s, target); err != nil && !errors.Is(err, errs.ErrLocked) {
			entries, _ = listFolder(dir)
			for _, name := range entries {
				os.Remove(filepath.Join(dir, name))
			}
			if absent {
				os.Remove(dir)
			}
		}
		return err
	})
}

func (e *Engine) backupTo(ctx context.Context, s *Snapshot, target *folder) (err error) {
	db, err := kv.OpenBadger(target.dir, false, e.options.Logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	// Marked first, a copy that is cut short opens as corrupt and not as empty.
	if err := target.mark(s.commit); err != nil {
		return err
	}
	if err := e.copyBlobs(ctx, s, db); err != nil {
		return err
	}
	if err := e.copyLog(ctx, s, db); err != nil {
		return err
	}
	return db.Commit([]kv.Op{s.gen.root.op(), swept{Generation: s.gen.root.Generation}.op()})
}

// refs returns the blobs that the root of s names, in order.
func (s *Snapshot) refs() ([]blob.Ref, error) {
	refs := []blob.Ref{s.gen.root.Manifest}
	add := func(ref blob.Ref) { refs = append(refs, ref) }
	s.dict.Refs(add)
	for _, set := range s.layers {
		if err := set.Refs(add); err != nil {
			return nil, err
		}
	}
	slices.Sort(refs)
	return refs, nil
}

func (e *Engine) copyBlobs(ctx context.Context, s *Snapshot, db kv.Store) error {
	refs, err := s.refs()
	if err != nil {
		return err
	}
	batch := blob.NewStore(db, nil, 0).NewBatch()
	defer batch.Abandon() // which waits for a write in flight
	for _, ref := range refs {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		data, err := e.blobs.Get(ref)
		if err != nil {
			return err
		}
		if err := batch.PutAs(ref, data); err != nil {
			return err
		}
	}
	return batch.Flush()
}

func (e *Engine) copyLog(ctx context.Context, s *Snapshot, db kv.Store) error {
	var ops []kv.Op
	size := 0
	for commit := s.gen.root.Commit + 1; commit <= s.commit; commit++ {
		data, err := readRecord(ctx, e.kv, commit)
		if err != nil {
			return err
		}
		ops, size = append(ops, kv.Checked(logKey(commit), data)), size+len(data)
		if size > kv.MaxValue || len(ops) == kv.MaxBatchOps || commit == s.commit {
			if err := db.Write(ops); err != nil {
				return err
			}
			ops, size = nil, 0
		}
	}
	return nil
}
