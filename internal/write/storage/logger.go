package storage

import (
	"context"
	"log/slog"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// calmHandler keeps a panic in the caller's handler from ending the program. It
// is called from background work, where there is no caller to take the panic.
type calmHandler struct{ slog.Handler }

func (calmHandler) Enabled(context.Context, slog.Level) bool { return true }

func (h calmHandler) Handle(ctx context.Context, r slog.Record) error {
	return parallel.Protect(func() error {
		if !h.Handler.Enabled(ctx, r.Level) {
			return nil
		}
		return h.Handler.Handle(ctx, r)
	})
}
