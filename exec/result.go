package exec

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// Result is the rows of a running query. It is for one goroutine.
type Result struct {
	q       *query
	decoder decoder
	closed  bool

	chunk Chunk
	row   []rdf.Term
}

// Run starts p on src. The caller must close the result before it releases src.
func Run(ctx context.Context, p *plan.Plan, src plan.Source, opts plan.RunOptions) (*Result, error) {
	q := newQuery(ctx, p, src, opts)
	r := &Result{q: q}
	r.build()
	if q.halted() {
		r.Close()
		return nil, r.Err()
	}
	return r, nil
}

func (r *Result) build() {
	defer r.q.recoverPanic()
	r.decoder.init(r.q, builder{buffers: &r.q.first}.build(r.q.plan.Root))
}

// NextChunk returns the next rows, which last until the next call, or nil at the end.
func (r *Result) NextChunk() *Chunk {
	defer r.q.recoverPanic()
	if r.stillRunning() && r.decoder.next(&r.chunk) && r.stillRunning() {
		return &r.chunk
	}
	r.q.halted() // a cancellation may be why the rows ended
	r.Close()
	r.chunk = Chunk{}
	return nil
}

// Next moves to the next row, and reports whether there is one.
func (r *Result) Next() (ok bool) {
	if r.row, ok = r.chunk.Next(); !ok && r.NextChunk() != nil {
		r.row, ok = r.chunk.Next()
	}
	return ok && r.stillRunning()
}

// Row returns the row that Next is on, as Chunk.Next does.
func (r *Result) Row() []rdf.Term { return r.row }

// stillRunning is checked before any row is handed out. An operator that fails
// just ends, so rows computed after that, by NOT EXISTS say, may be wrong.
func (r *Result) stillRunning() bool {
	if !r.closed && r.q.halted() {
		r.Close()
	}
	return !r.closed
}

// Err returns the error that ended the rows early, if any.
func (r *Result) Err() error { return r.q.failure() }

// Close stops the query and frees what it holds. It may be called again.
func (r *Result) Close() {
	if !r.closed {
		r.closed = true
		r.q.close()
		r.decoder = decoder{}
	}
}

// Explain returns the plan, with what has been measured if that was asked for.
func (r *Result) Explain() *plan.Tree { return r.q.plan.Analyze(r.q.measured()) }
