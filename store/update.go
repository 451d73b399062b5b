package store

import (
	"context"
	"errors"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/update"
)

// Update runs a SPARQL update request as one transaction. The documents of its
// LOAD operations are fetched first, while other writers go on.
func (db *DB) Update(ctx context.Context, request string, options ...Option) error {
	u, s, err := parseUpdate(request, options)
	if err != nil {
		return err
	}
	if update.HasLoad(u) {
		return db.fetchAndUpdate(ctx, u, s, func(tx *Tx, f *update.Fetched) error { return tx.update(ctx, u, s, f) })
	}
	return db.write(ctx, s.timeout, func(tx *Tx) error { return tx.update(ctx, u, s, nil) })
}

// Update runs a SPARQL update request within the transaction.
func (tx *Tx) Update(ctx context.Context, request string, options ...Option) error {
	u, s, err := parseUpdate(request, options)
	if err != nil {
		return err
	}
	return tx.update(ctx, u, s, nil)
}

func parseUpdate(request string, options []Option) (*algebra.Update, *settings, error) {
	s, err := newSettings(options)
	if err != nil {
		return nil, nil, err
	}
	u, err := sparql.ParseUpdate(request, s.parserOptions())
	if err != nil {
		return nil, nil, err
	}
	for _, op := range u.Operations {
		if m, ok := op.(*algebra.Modify); ok && s.dataset != nil && m.Where.Dataset != nil {
			return nil, nil, errs.Invalid(errors.New("an update with USING, USING NAMED or WITH cannot also be given a dataset"))
		}
	}
	return u, s, nil
}

func (tx *Tx) update(ctx context.Context, u *algebra.Update, s *settings, fetched *update.Fetched) error {
	u, err := tx.bind(u, s)
	if err != nil {
		return err
	}
	client, err := newRemoteClient(s)
	if err != nil {
		return err
	}
	defer client.Close()
	if len(s.functions) > 0 {
		defer tx.reader.db.callers.enter(true)()
	}
	where := *s
	where.params, where.timeout, where.stableBlanks = nil, 0, true
	env := update.Env{
		Select: func(ctx context.Context, q *algebra.Query) (update.Rows, error) {
			return tx.reader.run(ctx, newStatement(q), &where)
		},
		Remote:  client,
		Fetched: fetched,
		Load:    bulk.Options{Memory: s.memory, TempDir: tx.reader.db.tempDir},
	}
	return tx.longChange(ctx, s.timeout, func(ctx context.Context) error { return tx.editor.Run(ctx, u, env) })
}

func (tx *Tx) bind(u *algebra.Update, s *settings) (*algebra.Update, error) {
	if len(s.params) == 0 {
		return u, nil
	}
	state, err := tx.state(Simple)
	if err != nil {
		return nil, err
	}
	params, err := tx.reader.storedParams(s.params, state)
	if err != nil {
		return nil, err
	}
	if u, err = algebra.BindUpdate(u, params); err != nil {
		return nil, errs.Invalid(err)
	}
	return u, nil
}
