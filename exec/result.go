package exec

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// Result is the rows of a running query. It is for one goroutine.
type Result struct {
	q                *query
	root             operator
	view             scopingView
	columns, weights projection
	next             int // the first row of the projected batch that is not yet decoded
	closed           bool

	chunk Chunk
	row   []rdf.Term
}

// Run starts p on src. The caller must close the result before it releases src.
func Run(ctx context.Context, p *plan.Plan, src plan.Source, opts plan.RunOptions) (*Result, error) {
	q := newQuery(ctx, p, src, opts)
	r := &Result{
		q:       q,
		view:    scopingView{q: q},
		columns: project(p.Root, p.Columns),
		weights: project(p.Root, onlyWeight),
	}
	r.build()
	if q.halted() {
		r.Close()
		return nil, r.Err()
	}
	return r, nil
}

func (r *Result) build() {
	defer r.q.recoverPanic()
	r.root = builder{worker: &r.q.first}.build(r.q.plan.Root)
}

// NextChunk returns the next rows, which last until the next call, or nil at the end.
func (r *Result) NextChunk() *Chunk {
	defer r.q.recoverPanic()
	if !r.stillRunning() || r.next == r.columns.out.n && !r.pull() {
		return nil
	}
	r.next += r.chunk.decode(&r.view, &r.columns.out, r.weights.out.cols[0], r.next)
	if !r.stillRunning() {
		r.chunk = Chunk{}
		return nil
	}
	return &r.chunk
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

func (r *Result) pull() bool {
	b := r.root.next()
	if b == nil {
		r.q.halted() // a cancellation may be why the rows ended
		r.Close()
		return false
	}
	r.columns.of(b)
	r.weights.of(b)
	r.next = 0
	return r.stillRunning()
}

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
		r.closed, r.root = true, nil
		r.q.close()
	}
}

// Explain returns the plan, with what has been measured if that was asked for.
func (r *Result) Explain() *plan.Tree { return r.q.plan.Analyze(r.q.measured()) }
