package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// watchedBody gives up on a server that stops sending. Only the time spent
// waiting in Read counts, so a slow consumer is no stall.
type watchedBody struct {
	body     io.ReadCloser
	ctx      context.Context // the request's
	cancel   context.CancelCauseFunc
	patience time.Duration
	timer    *time.Timer
}

func watch(ctx context.Context, cancel context.CancelCauseFunc, body io.ReadCloser, patience time.Duration) *watchedBody {
	stalled := func() { cancel(fmt.Errorf("the server sent nothing for %v", patience)) }
	return &watchedBody{body, ctx, cancel, patience, time.AfterFunc(patience, stalled)}
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.patience)
	n, err := b.body.Read(p)
	b.timer.Stop()
	if err != nil && !errors.Is(err, io.EOF) && b.ctx.Err() != nil {
		err = context.Cause(b.ctx)
	}
	return n, err
}

func (b *watchedBody) Close() error {
	b.timer.Stop()
	defer b.cancel(nil)
	return b.body.Close()
}

type limitedBody struct {
	io.ReadCloser
	read, max int64
}

func (b *limitedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if b.read += int64(n); b.read > b.max {
		return 0, &errs.LimitError{Limit: "SERVICE answer size", Max: b.max, Unit: "bytes"}
	}
	return n, err
}
