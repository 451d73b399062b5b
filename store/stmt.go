package store

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/query/warn"
)

// Stmt is a parsed query that can be run many times, with different parameters.
// It holds no resources and needs no closing. One from a [DB] or a [Snapshot] is
// safe for concurrent use.
type Stmt struct {
	reader    *reader
	statement *statement
	options   []Option
}

func (r *reader) prepare(text string, options []Option) (*Stmt, error) {
	st, _, err := r.parse(text, options)
	if err != nil {
		return nil, err
	}
	return &Stmt{reader: r, statement: st, options: slices.Clone(options)}, nil
}

// Stmt returns a Stmt that runs stmt within the transaction and ends with it. A
// Stmt from the DB would not see the transaction's changes.
func (tx *Tx) Stmt(stmt *Stmt) *Stmt { return tx.reader.adopt(stmt) }

// Stmt returns a Stmt that runs stmt on the snapshot and ends with it.
func (s *Snapshot) Stmt(stmt *Stmt) *Stmt { return s.reader.adopt(stmt) }

func (r *reader) adopt(stmt *Stmt) *Stmt {
	st := stmt.statement
	if stmt.reader.db != r.db {
		st = newStatement(st.query) // a plan holds the IDs of one store
	}
	return &Stmt{reader: r, statement: st, options: stmt.options}
}

// Form returns the form of the query.
func (s *Stmt) Form() Form { return Form(s.statement.query.Form) }

// Query runs the query, with options added to those given to Prepare. [Prefix]
// and [Base] have no effect here, since the text is already parsed.
func (s *Stmt) Query(ctx context.Context, options ...Option) (*Rows, error) {
	settings, err := s.reader.settings(s.options, options)
	if err != nil {
		return nil, err
	}
	return s.reader.run(ctx, s.statement, settings)
}

// Explain returns the plan that Query would follow, without running it.
func (s *Stmt) Explain(ctx context.Context, options ...Option) (*Plan, error) {
	return s.describe(ctx, options, (*job).explain)
}

// Analyze runs the query, discards its rows and returns its plan with the true
// row count and time of each step.
func (s *Stmt) Analyze(ctx context.Context, options ...Option) (*Plan, error) {
	return s.describe(ctx, options, (*job).analyze)
}

func (s *Stmt) describe(ctx context.Context, options []Option, how func(*job) (*Plan, error)) (described *Plan, _ error) {
	settings, err := s.reader.settings(s.options, options)
	if err != nil {
		return nil, err
	}
	l, err := s.reader.start(ctx, s.statement, settings, func(j *job) (err error) {
		described, err = how(j)
		return err
	})
	if err != nil {
		return nil, err
	}
	l.release()
	return described, nil
}

// CheckQuery parses a query and returns its [*SyntaxError], if any. It needs no
// store, and so knows no stored prefixes; [DB.Prepare] does.
func CheckQuery(text string, options ...Option) error {
	q, s, err := check(sparql.ParseQuery, text, options)
	if err == nil && s.onWarning != nil {
		warnOfText(s, warn.InspectQuery(q), q.Calls)
	}
	return err
}

// CheckUpdate is [CheckQuery] for an update.
func CheckUpdate(text string, options ...Option) error {
	u, s, err := check(sparql.ParseUpdate, text, options)
	if err == nil && s.onWarning != nil {
		warnOfText(s, warn.InspectUpdate(u), u.Calls)
	}
	return err
}

func check[T any](parse func(string, sparql.Options) (T, error), text string, options []Option) (parsed T, _ *settings, _ error) {
	s, err := newSettings(options)
	if err == nil {
		parsed, err = parse(text, s.parserOptions())
	}
	return parsed, s, err
}
