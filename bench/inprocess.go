package main

import (
	"context"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// inProcess answers through the Go API, from the query's text to every term of
// every row.
type inProcess struct {
	db      *store.DB
	options []store.Option
}

func (t inProcess) each(ctx context.Context, text string, visit func([]rdf.Term)) error {
	rows, err := t.db.Query(ctx, text, t.options...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		visit(rows.Row())
	}
	return rows.Err()
}

func (t inProcess) rows(ctx context.Context, text string) (lines []string, took time.Duration, err error) {
	took, err = timed(func() error {
		return t.each(ctx, text, func(row []rdf.Term) { lines = append(lines, lineOf(row)) })
	})
	return lines, took, err
}

func (t inProcess) answer(ctx context.Context, text string) (answer, time.Duration, error) {
	lines, took, err := t.rows(ctx, text)
	return digestOf(lines), took, err
}

func (t inProcess) drain(ctx context.Context, text string) (size int, err error) {
	err = t.each(ctx, text, func(row []rdf.Term) {
		for i := range row {
			size += 1 + len(row[i].Value())
		}
	})
	return size, err
}
