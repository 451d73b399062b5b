// Package exec runs plans. Operators pull batches of term IDs from each other,
// column by column, and text is touched only by expressions and final rows.
//
// It is an engine package: only store can drive it, and it may change in any
// release.
package exec

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/ids"
	"github.com/rdfstore/rdfstore/internal/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// Result is the rows of a running query. It is for one goroutine.
type Result struct {
	q       *query
	root    operator
	view    scopingView
	columns []int // of the root, for each column of the result
	weight  int

	batch   *batch
	next    int    // row of the batch
	repeats ids.ID // of the current row, still to come
	shown   []ids.ID
	row     []rdf.Term
	closed  bool
}

// Run starts p on src. The caller must close the result before it releases src.
func Run(ctx context.Context, p *plan.Plan, src plan.Source, opts plan.RunOptions) (*Result, error) {
	q := newQuery(ctx, p, src, opts)
	root := p.Root.Common()
	r := &Result{
		q:       q,
		root:    builder{worker: &q.first}.build(p.Root),
		view:    scopingView{q: q},
		columns: columnsOf(root, p.Columns),
		weight:  root.Column(plan.Weight),
		shown:   make([]ids.ID, len(p.Columns)),
		row:     make([]rdf.Term, len(p.Columns)),
	}
	if q.halted() {
		r.Close()
		return nil, r.Err()
	}
	return r, nil
}

// Next moves to the next row, and reports whether there is one.
func (r *Result) Next() bool {
	if r.repeats > 0 {
		r.repeats--
		return r.repeats%maxBatch != 0 || r.stillRunning()
	}
	if (r.batch == nil || r.next == r.batch.n) && !r.pull() {
		return false
	}
	for i, column := range r.columns {
		if id := r.batch.at(column, r.next); id != r.shown[i] {
			r.shown[i], r.row[i] = id, r.view.term(id)
		}
	}
	if r.weight >= 0 {
		r.repeats = r.batch.cols[r.weight][r.next] - 1
	}
	r.next++
	return r.stillRunning()
}

func (r *Result) pull() bool {
	if r.closed {
		return false
	}
	r.batch, r.next = r.nextBatch(), 0
	if r.batch == nil {
		r.Close()
	}
	return r.stillRunning()
}

func (r *Result) nextBatch() *batch {
	defer r.q.survive()
	return r.root.next()
}

// stillRunning is checked before any row is shown: an operator that fails just
// ends, so those after it may have drawn wrong conclusions.
func (r *Result) stillRunning() bool {
	if !r.closed && r.q.halted() {
		r.Close()
	}
	return !r.closed
}

// Row returns the current row, in which a zero term is an unbound variable. The
// slice is reused by Next and must not be changed.
func (r *Result) Row() []rdf.Term { return r.row }

// Err returns the error that ended the rows early, if any.
func (r *Result) Err() error { return r.q.failure() }

// Close stops the query and frees what it holds. It may be called again.
func (r *Result) Close() {
	if !r.closed {
		r.closed, r.batch, r.root, r.repeats = true, nil, nil, 0
		r.q.close()
	}
}

// Explain returns the plan, with what has been measured if that was asked for.
func (r *Result) Explain() *plan.Tree { return r.q.plan.Analyze(r.q.measured()) }
