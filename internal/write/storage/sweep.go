package storage

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// generation is the life of one root.
type generation struct {
	root    root
	readers int     // guarded by Engine.mu
	garbage garbage // what no later generation needs; set when it retires
}

// garbage is blobs and a range of log records to delete.
type garbage struct {
	blobs                 []blob.Ref
	afterCommit, toCommit uint64
}

func (g *garbage) add(more garbage) {
	g.blobs = append(g.blobs, more.blobs...)
	if g.afterCommit == g.toCommit {
		g.afterCommit, g.toCommit = more.afterCommit, more.toCommit
	} else if more.afterCommit != more.toCommit {
		g.afterCommit, g.toCommit = min(g.afterCommit, more.afterCommit), max(g.toCommit, more.toCommit)
	}
}

func collect(generations []*generation) (all garbage) {
	for _, g := range generations {
		all.add(g.garbage)
	}
	return all
}

func (e *Engine) wakeSweeper() {
	select {
	case e.sweepWake <- struct{}{}:
	default:
	}
}

func (e *Engine) sweepWhenWoken() {
	for {
		select {
		case <-e.sweepWake:
			if err := e.sweep(); err != nil {
				e.options.Logger.Warn("cannot delete old blocks", "error", err)
			}
		case <-e.ctx.Done():
			return
		}
	}
}

// sweep deletes the garbage of the generations before the oldest that is read.
func (e *Engine) sweep() error {
	e.sweepMu.Lock()
	defer e.sweepMu.Unlock()

	e.mu.Lock()
	progress := swept{Next: e.blobs.Next()}
	n := slices.IndexFunc(e.retired, func(g *generation) bool { return g.readers > 0 })
	if n < 0 {
		n, progress.Generation = len(e.retired), e.current.gen.root.Generation
	}
	unread, rooted := slices.Clone(e.retired[:n]), e.current.gen.root.Next
	e.mu.Unlock()
	if n == 0 {
		return nil
	}

	all := collect(unread)
	if slices.ContainsFunc(all.blobs, func(ref blob.Ref) bool { return ref >= rooted }) {
		// Once these are gone, nothing else would show that their numbers were used.
		if err := e.kv.Commit([]kv.Op{swept{Next: progress.Next}.op()}); err != nil {
			return err
		}
	}
	if err := e.delete(all); err != nil {
		return err
	}
	if err := e.kv.Commit([]kv.Op{progress.op()}); err != nil {
		return err
	}

	e.mu.Lock()
	defer e.mu.Unlock()
	e.retired = slices.DeleteFunc(e.retired, func(g *generation) bool { return slices.Contains(unread, g) })
	return nil
}

func (e *Engine) delete(g garbage) error {
	if err := e.blobs.Delete(g.blobs); err != nil {
		return err
	}
	var keys [][]byte
	for commit := g.afterCommit; commit < g.toCommit; commit++ {
		keys = append(keys, logKey(commit+1))
	}
	return kv.Delete(e.kv, keys)
}
