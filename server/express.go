package server

import (
	"context"
	"errors"
	"hash/maphash"
	"sync/atomic"
	"time"
)

// expressTime is how long a query may take in the express lane. On a busy machine
// most of that goes to waiting for a core.
const expressTime = time.Second

// expressLane lets quick queries past heavy ones and slow readers. When every place for
// reading is taken, a query is tried here. If it runs long, or its response is too large
// to hold back, the try is dropped and it queues like any other.
type expressLane struct {
	places gate
	seed   maphash.Seed
	slow   [1024]atomic.Uint64 // hashes of texts whose tries were dropped, to save another
}

var errNotQuick = errors.New("the query is not a quick one")

// tryExpress reports whether f, which answers the exchange's query, ran to an outcome.
func (x *exchange) tryExpress(ctx context.Context, f func(context.Context) error) (done bool, _ error) {
	lane := x.express
	// The hash changes every ten seconds, since a quick query may just have been unlucky.
	hash := maphash.String(lane.seed, x.statement) + uint64(x.start.Unix()/10)
	memo := &lane.slow[hash%uint64(len(lane.slow))]
	if memo.Load() == hash {
		return false, nil
	}
	select {
	case lane.places <- struct{}{}:
	case x.reads <- struct{}{}:
		x.slot = x.reads
		return false, nil
	case <-ctx.Done():
		return true, context.Cause(ctx)
	case <-time.After(min(maxQueued, time.Until(x.reply.end))):
		return true, x.refusePlace(x.reads)
	}
	defer func() { <-lane.places }()
	ctx, cancel := context.WithTimeoutCause(ctx, expressTime, errNotQuick)
	defer cancel()
	x.reply.mustFit = true
	err := f(ctx)
	x.reply.mustFit = false
	if err == nil || !errors.Is(err, errNotQuick) && !errors.Is(context.Cause(ctx), errNotQuick) {
		return true, err
	}
	memo.Store(hash)
	x.reply.discard()
	return false, nil
}
