package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNoRows is what [Row.Scan] returns for an empty result. It also matches
// [sql.ErrNoRows].
var ErrNoRows error = noRows{}

type noRows struct{}

func (noRows) Error() string { return "the query gave no rows" }
func (noRows) Unwrap() error { return sql.ErrNoRows }

// Row is the first row of a result, or the reason that there is none. It holds no
// resources.
type Row struct {
	scanner scanner
	err     error
}

// Scan is [Rows.Scan]. It returns the query's error if it failed, and [ErrNoRows]
// if it gave no row.
func (r *Row) Scan(dest ...any) error {
	if r.err != nil {
		return r.err
	}
	return r.scanner.scan(dest)
}

func firstRow(rows *Rows, err error) *Row {
	if err != nil {
		return &Row{err: err}
	}
	defer rows.finish()
	switch found := rows.Next(); {
	case rows.err != nil:
		return &Row{err: rows.err}
	case rows.Form() == Ask:
		return &Row{scanner: scanner{columns: []string{"answer"}, row: []rdf.Term{rdf.Boolean(found)}}}
	case found:
		return &Row{scanner: rows.scanner}
	}
	return &Row{err: ErrNoRows}
}

func hasRow(rows *Rows, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	return rows.Bool()
}

// Collect reads all rows into a slice and closes them. It takes both results of a
// Query or a Match, so it can be put around the call:
//
//	moons, err := store.Collect[Moon](db.Query(ctx, `SELECT ?name ?radius { ... }`))
//
// Each row is scanned into a T as by [Rows.Scan], so T is a struct, a map, or any
// type that suits a result of one column. No rows give an empty slice that is not nil.
func Collect[T any](rows *Rows, err error) ([]T, error) {
	if err != nil {
		return nil, err
	}
	if rows == nil {
		return nil, errs.Invalid(errors.New("there are no Rows to collect"))
	}
	defer rows.finish()
	all := []T{}
	for rows.Next() {
		var zero T
		all = append(all, zero)
		if err := rows.Scan(&all[len(all)-1]); err != nil {
			return nil, fmt.Errorf("row %d: %w", len(all), err)
		}
	}
	if rows.err != nil {
		return nil, rows.err
	}
	return all, nil
}

// QueryRow runs a query for its first row, and stops there. An error waits until
// [Row.Scan]. The row of an ASK query is its answer, as one boolean.
func (db *DB) QueryRow(ctx context.Context, query string, options ...Option) *Row {
	return firstRow(db.Query(ctx, query, options...))
}

// QueryRow is [DB.QueryRow] on the snapshot.
func (s *Snapshot) QueryRow(ctx context.Context, query string, options ...Option) *Row {
	return firstRow(s.Query(ctx, query, options...))
}

// QueryRow is [DB.QueryRow] within the transaction.
func (tx *Tx) QueryRow(ctx context.Context, query string, options ...Option) *Row {
	return firstRow(tx.Query(ctx, query, options...))
}

// QueryRow is [DB.QueryRow] for the prepared query.
func (s *Stmt) QueryRow(ctx context.Context, options ...Option) *Row {
	return firstRow(s.Query(ctx, options...))
}

// Ask returns the answer of an ASK query. For the other forms it reports whether
// there is a row.
func (db *DB) Ask(ctx context.Context, query string, options ...Option) (bool, error) {
	return hasRow(db.Query(ctx, query, options...))
}

// Ask is [DB.Ask] on the snapshot.
func (s *Snapshot) Ask(ctx context.Context, query string, options ...Option) (bool, error) {
	return hasRow(s.Query(ctx, query, options...))
}

// Ask is [DB.Ask] within the transaction.
func (tx *Tx) Ask(ctx context.Context, query string, options ...Option) (bool, error) {
	return hasRow(tx.Query(ctx, query, options...))
}

// Ask is [DB.Ask] for the prepared query.
func (s *Stmt) Ask(ctx context.Context, options ...Option) (bool, error) {
	return hasRow(s.Query(ctx, options...))
}
