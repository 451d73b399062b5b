package update

import (
	"context"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// RunCounted is Run, and also returns how many asserted quads are new and how
// many are gone.
func (e *Editor) RunCounted(ctx context.Context, u *algebra.Update, env Env) (added, deleted int64, _ error) {
	adds, deletes := effects(u)
	state, err := e.txn.Current()
	if err != nil {
		return 0, 0, err
	}
	before := state.Layer(storage.Asserted)
	if err := e.Run(ctx, u, env); err != nil {
		return 0, 0, err
	}
	if state, err = e.txn.Current(); err != nil {
		return 0, 0, err
	}
	after := state.Layer(storage.Asserted)
	growth := after.Len() - before.Len()
	if !adds || !deletes || before.Len() == 0 || after.Len() == 0 {
		return max(growth, 0), max(-growth, 0), nil // the sizes tell, however large the change
	}
	err = index.Diff(before, after, func(c index.Change) error {
		if c.Delete {
			deleted++
		} else {
			added++
		}
		if (added+deleted)%4096 == 0 {
			return context.Cause(ctx)
		}
		return nil
	})
	return added, deleted, err
}

// effects reports whether u might add quads, and whether it might delete any.
func effects(u *algebra.Update) (adds, deletes bool) {
	for _, op := range u.Operations {
		switch op := op.(type) {
		case *algebra.InsertData, *algebra.Load, *algebra.Create:
			adds = true
		case *algebra.DeleteData, *algebra.Clear:
			deletes = true
		case *algebra.Modify:
			adds, deletes = adds || len(op.Insert) > 0, deletes || len(op.Delete) > 0
		default:
			return true, true
		}
	}
	return adds, deletes
}
