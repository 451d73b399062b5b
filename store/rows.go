package store

import (
	"fmt"
	"iter"
	"slices"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/rdf"
)

// Rows is the result of a query, computed as it is read. It is for one
// goroutine.
//
// Rows hold a snapshot, and so the disk space of whatever is deleted meanwhile.
// They let go of it at Close, after the last row, and when the query's context
// ends. [Rows.All], [Rows.Triples], [Rows.Bool], [Rows.Write] and
// [Rows.WriteGraph] all close the Rows.
type Rows struct {
	statement *statement
	lease     *lease
	result    *exec.Result
	stored    *catalog.Prefixes
	watch     *watch

	scanner             // the columns and the current row
	chunk   *exec.Chunk // rows that can be read without holding the lease
	onRow   bool
	done    bool
	empty   bool // the result has proved to have no rows
	err     error
}

// Form returns the form of the query.
func (r *Rows) Form() Form { return Form(r.statement.query.Form) }

// Columns returns the names of the columns, without "?".
func (r *Rows) Columns() []string { return slices.Clone(r.columns) }

// Next moves to the next row and reports whether there is one. When it returns
// false, [Rows.Err] tells the end of the result from a failure.
func (r *Rows) Next() bool {
	r.onRow = false
	if r.done {
		return false
	}
	row, ok := r.chunk.Next()
	if !ok {
		if r.err = r.lease.use(r.advance); r.err == nil {
			row, ok = r.chunk.Next()
		}
	}
	if r.err == nil {
		r.err = r.lease.err() // a function that panicked may have spoiled the last rows
	}
	if r.err != nil || !ok {
		r.finish()
		return false
	}
	r.row, r.onRow = append(r.row[:0], row...), true
	return true
}

func (r *Rows) advance() error {
	first := r.chunk == nil
	if r.chunk = r.result.NextChunk(); r.chunk == nil {
		r.empty = first && r.result.Err() == nil
		return r.result.Err()
	}
	return nil
}

// Row returns the current row: a term for each column, the zero Term where it is
// unbound. The next call of Next overwrites the slice, but the terms can be kept.
func (r *Rows) Row() []rdf.Term {
	if !r.onRow {
		return nil
	}
	return r.row
}

// Get returns the current row's term in the named column, or the zero Term if it
// is unbound or there is no such column.
func (r *Rows) Get(column string) rdf.Term {
	if i := slices.Index(r.columns, column); i >= 0 && r.onRow {
		return r.row[i]
	}
	return rdf.Term{}
}

// Err returns the error, if any, that ended the rows early.
func (r *Rows) Err() error { return r.err }

// Close stops the query and returns nil. It may be called more than once.
func (r *Rows) Close() error {
	r.finish()
	return nil
}

func (r *Rows) finish() {
	if !r.done {
		r.done, r.onRow = true, false
		r.watch.finish(r.lease, r.result, r.empty)
		r.lease.release()
		r.watch.deliver()
	}
}

// All returns the remaining rows, each in a slice of its own. A failure comes as
// a last pair with a nil row. [Rows.Scan] and [Rows.Get] work inside the loop.
func (r *Rows) All() iter.Seq2[[]rdf.Term, error] {
	return each(r, func() []rdf.Term { return append([]rdf.Term{}, r.row...) })
}

// Triples returns the remaining triples of a CONSTRUCT or DESCRIBE query. A
// failure comes as a last pair.
func (r *Rows) Triples() iter.Seq2[rdf.Triple, error] {
	r.requireGraph()
	return each(r, func() rdf.Triple { return rdf.Triple(r.row) })
}

func each[T any](r *Rows, current func() T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		defer r.finish()
		for r.Next() {
			if !yield(current(), nil) {
				return
			}
		}
		if r.err != nil {
			var none T
			yield(none, r.err)
		}
	}
}

// requireGraph fails the rows unless they are triples.
func (r *Rows) requireGraph() {
	if !r.Form().IsGraph() && r.err == nil {
		r.err = errs.Invalid(fmt.Errorf("the result of %s is not a graph", r.Form()))
		r.finish()
	}
}

// Bool returns the answer of an ASK query. For the other forms it reports
// whether there is a further row.
func (r *Rows) Bool() (bool, error) {
	defer r.finish()
	found := r.Next()
	return found, r.err
}
