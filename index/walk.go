package index

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// walk goes through a Tree in order, and can step over a whole subtree. Unlike
// a Cursor it puts nothing in the cache.
type walk struct {
	store *Store
	stack []subtree // what is left, the next on top
}

func newWalk(t *Tree) walk {
	if t.Len() == 0 {
		return walk{}
	}
	return walk{t.store, []subtree{t.subtree}}
}

func (w *walk) done() bool { return len(w.stack) == 0 }

func (w *walk) top() *subtree { return &w.stack[len(w.stack)-1] }

func (w *walk) pop() subtree {
	t := *w.top()
	w.stack = w.stack[:len(w.stack)-1]
	return t
}

// limit returns the key that all keys on top are below.
func (w *walk) limit() ids.Key {
	if len(w.stack) < 2 {
		return ids.Key{ids.Max}
	}
	return w.stack[len(w.stack)-2].first
}

// enter replaces the branch on top by its children.
func (w *walk) enter() error {
	t := w.pop()
	p, err := w.store.page(t.node)
	if err != nil {
		return err
	}
	if p.starts[len(p.nodes)] != t.count {
		return errCount
	}
	for i := len(p.nodes) - 1; i >= 0; i-- {
		w.stack = append(w.stack, p.child(&t, i))
	}
	return nil
}

// descend enters branches until a leaf is on top.
func (w *walk) descend() error {
	for w.top().height > 0 {
		if err := w.enter(); err != nil {
			return err
		}
	}
	return nil
}

// nextBlock takes the next leaf.
func (w *walk) nextBlock(ctx context.Context) (*Block, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err := w.descend(); err != nil {
		return nil, err
	}
	return w.store.peekBlock(w.pop().node)
}
