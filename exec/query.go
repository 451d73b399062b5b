package exec

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// query is what all goroutines of one execution share.
//
// It keeps the first error. An operator that meets one records it and ends as
// if it had no more rows.
type query struct {
	ctx       context.Context
	plan      *plan.Plan
	src       plan.Source
	opts      plan.RunOptions
	batchSize int
	hasNamed  bool    // some quad is in a named graph
	first     buffers // of the operators at the top of the plan
	memory    budget
	borrowed  borrowed
	measures  []measure

	localsOnce, uncomparedOnce sync.Once
	localTerms                 *localTerms
	uncompared                 [][]plan.Var // by step

	stopped    atomic.Bool
	goroutines sync.WaitGroup

	mu          sync.Mutex // guards the rest
	err         error
	env         *expr.Env
	others      []*buffers
	files       map[*os.File]struct{}
	tables      map[*plan.HashJoin]*joinTable
	valueTables map[*plan.ValueJoin]*valueTable
	subqueries  map[*plan.Subquery]*subqueryRows
	runs        map[lateralRun]*subqueryRows
	leaders     map[*plan.Leaders]*leaders
	answers     map[serviceCall]*serviceAnswer
	stopCtx     context.Context // ends when the query stops
	cancel      context.CancelFunc
}

func newQuery(ctx context.Context, p *plan.Plan, src plan.Source, opts plan.RunOptions) *query {
	// Each column of each step takes one buffer, so a wide plan gets smaller batches.
	const maxCells, minBatch = 2 << 20, 2
	if opts.Pool == nil {
		opts.Pool = parallel.NewPool(opts.Workers)
	}
	opts.Sharing = plan.Sharing{
		Sort:   cmp.Or(opts.Sharing.Sort, 2<<10),
		Hash:   cmp.Or(opts.Sharing.Hash, 64<<10),
		Decode: cmp.Or(opts.Sharing.Decode, 1<<10),
	}
	q := &query{ctx: ctx, plan: p, src: src, opts: opts, hasNamed: src.Len(ids.GSPO) > 0}
	q.batchSize = min(cmp.Or(opts.BatchSize, maxBatch), maxBatch, max(minBatch, maxCells/(p.Width+p.Steps)))
	q.memory.limit = cmp.Or(opts.Memory, plan.DefaultMemory)
	q.memory.share.Pool = opts.Budget
	q.first.query = q
	if opts.Analyze {
		q.measures = make([]measure, p.Steps)
	}
	return q
}

// halted reports whether work should stop. It is cheap enough for every batch
// and every block.
func (q *query) halted() bool {
	if q.stopped.Load() {
		return true
	}
	if q.ctx.Err() != nil {
		q.fail(context.Cause(q.ctx))
		return true
	}
	return false
}

// errStopped ends a piece of work when the query has stopped, so it is never the query's error.
var errStopped = errors.New("the query has stopped")

// fail stops the query with err, unless that is nil or it has stopped already.
func (q *query) fail(err error) {
	if err != nil {
		q.stop(err)
	}
}

func (q *query) stop(err error) {
	if err != nil && q.ctx.Err() != nil {
		err = context.Cause(q.ctx)
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.stopped.Swap(true) {
		q.err = err
	}
	if q.cancel != nil {
		q.cancel()
	}
}

func (q *query) failure() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.err
}

// recoverPanic, when deferred, turns a panic into the query's error, so that a fault
// in one query does not take down the service that embeds the store.
func (q *query) recoverPanic() {
	if cause := recover(); cause != nil {
		q.fail(&parallel.PanicError{Value: cause, Stack: debug.Stack()})
	}
}

// stopContext returns a context for whatever blocks. It ends when the query stops.
func (q *query) stopContext() context.Context {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.stopCtx == nil {
		q.stopCtx, q.cancel = context.WithCancel(q.ctx)
		if q.stopped.Load() {
			q.cancel()
		}
	}
	return q.stopCtx
}

func (q *query) environment() *expr.Env {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.env == nil {
		q.env = &expr.Env{Context: q.ctx, Base: q.plan.Base, Now: time.Now(), Functions: q.opts.Functions}
	}
	return q.env
}

// shared returns the query's one value for a key, which starts out zero.
func shared[K comparable, V any](q *query, table *map[K]*V, key K) *V {
	q.mu.Lock()
	defer q.mu.Unlock()
	if *table == nil {
		*table = map[K]*V{}
	}
	if (*table)[key] == nil {
		(*table)[key] = new(V)
	}
	return (*table)[key]
}

func (q *query) close() {
	q.stop(nil)
	q.goroutines.Wait()
	q.memory.share.Release()
	q.first.release()
	q.borrowed.release()
	for _, b := range q.others {
		b.release()
	}
	for file := range q.files {
		_ = file.Close() // a scratch file that nobody will read
	}
	q.others, q.files, q.tables, q.answers = nil, nil, nil, nil
	q.valueTables, q.subqueries, q.runs = nil, nil, nil
}
