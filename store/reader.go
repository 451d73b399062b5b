package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// A reader is what DB, Snapshot and Tx share: the ways to read. They differ only
// in which state of the store they see.
type reader struct {
	db             *DB
	leases         leaseSet
	pinned         *storage.Snapshot // of a Snapshot
	pinnedPrefixes *catalog.Prefixes // of a Snapshot
	tx             *Tx               // of a Tx
}

// open returns a lease on the state that r sees, once first has read it without
// an error.
func (r *reader) open(ctx context.Context, s *settings, first func(*lease, *storage.Snapshot) error) (*lease, error) {
	l, err := r.leases.acquire(ctx, s.timeout)
	if err != nil {
		return nil, err
	}
	err = l.use(func() error {
		state, err := r.state(l, s.regime)
		if err != nil {
			return err
		}
		return first(l, state)
	})
	if err != nil {
		l.end(err)
		return nil, err
	}
	return l, nil
}

// view runs read, which must not call the caller's code, on the state that r sees.
func (r *reader) view(ctx context.Context, read func(context.Context, *storage.Snapshot) error) error {
	l, err := r.open(ctx, &settings{}, func(l *lease, state *storage.Snapshot) error { return read(l.ctx, state) })
	if err == nil {
		l.release()
	}
	return err
}

func (r *reader) state(l *lease, regime Regime) (*storage.Snapshot, error) {
	switch {
	case r.tx != nil:
		return r.tx.state(regime)
	case r.pinned != nil:
		return r.pinned, nil
	}
	state, err := r.db.engine.Acquire()
	if err == nil {
		l.onEnd(state.Release)
	}
	return state, err
}

// settings applies the DB's default options, and then those of a statement and of a call.
func (r *reader) settings(prepared, options []Option) (*settings, error) {
	return newSettings(r.db.defaults, prepared, options)
}

// parserSettings is settings with the stored prefixes, which only parsing needs.
func (r *reader) parserSettings(options []Option) (*settings, error) {
	s, err := r.settings(nil, options)
	if err == nil {
		s.stored, err = r.prefixes()
	}
	return s, err
}

func (r *reader) parse(text string, options []Option) (*statement, *settings, error) {
	s, err := r.parserSettings(options)
	if err != nil {
		return nil, nil, err
	}
	st, err := r.db.statements.parse(text, s)
	return st, s, err
}

func (r *reader) query(ctx context.Context, text string, options []Option) (*Rows, error) {
	st, s, err := r.parse(text, options)
	if err != nil {
		return nil, err
	}
	return r.run(ctx, st, s)
}

func (r *reader) match(ctx context.Context, pattern rdf.BGP, options []Option) (*Rows, error) {
	s, err := r.settings(nil, options)
	if err != nil {
		return nil, err
	}
	q, err := selectAll(pattern)
	if err != nil {
		return nil, err
	}
	return r.run(ctx, newStatement(q), s)
}

// selectAll returns SELECT * over a pattern, whose blank nodes become hidden variables.
func selectAll(pattern rdf.BGP) (*algebra.Query, error) {
	bgp := &algebra.BGP{Triples: slices.Clone(pattern)}
	hidden := make(map[rdf.Term]rdf.Term)
	hide := func(term rdf.Term) rdf.Term {
		if term.Kind() != rdf.KindBlank {
			return term
		}
		if _, seen := hidden[term]; !seen {
			hidden[term] = rdf.Var(algebra.HiddenPrefix + strconv.Itoa(len(hidden)))
		}
		return hidden[term]
	}
	for i := range bgp.Triples {
		for j, term := range bgp.Triples[i] {
			if err := checkPatternTerm(term); err != nil {
				return nil, errs.Invalid(fmt.Errorf("pattern %d: %w", i+1, err))
			}
			bgp.Triples[i][j] = nested.Map(term, hide)
		}
	}
	vars := algebra.Visible(bgp)
	return &algebra.Query{Form: algebra.Select, Pattern: &algebra.Project{Input: bgp, Vars: vars}, Vars: vars}, nil
}

func checkPatternTerm(term rdf.Term) error {
	if parts, ok := term.Triple(); ok && nested.Depth(term) <= rdf.MaxNesting {
		return cmp.Or(checkPatternTerm(parts[0]), checkPatternTerm(parts[1]), checkPatternTerm(parts[2]))
	}
	if term.Kind() != rdf.KindVariable {
		return term.Validate()
	}
	if name := term.Value(); name == "" || name[0] == '?' || name[0] == '$' || algebra.Var(name).Hidden() {
		return errors.New(strconv.Quote(name) + ` is not a variable's name, which is written without "?"`)
	}
	return nil
}

// start plans st and hands it to first, under a lease that it then returns.
func (r *reader) start(ctx context.Context, st *statement, s *settings, first func(*job) error) (*lease, error) {
	w := newWatch(st, s)
	l, err := r.open(ctx, s, func(l *lease, state *storage.Snapshot) error {
		j := job{reader: r, settings: s, lease: l, watch: w}
		j.stored = r.prefixesAt(state)
		if err := j.prepare(st, state); err != nil {
			return err
		}
		w.begin(&j, state)
		return first(&j)
	})
	w.deliverOrRelease(l)
	return l, warn.Locate(err, st.query.Calls, s.functions)
}

func (r *reader) run(ctx context.Context, st *statement, s *settings) (*Rows, error) {
	rows := &Rows{statement: st, scanner: scanner{columns: st.columns}}
	l, err := r.start(ctx, st, s, func(j *job) (err error) {
		rows.stored, rows.watch = j.stored, j.watch
		if rows.result, err = j.run(false); err == nil && (ctx.Done() != nil || s.timeout > 0) {
			j.lease.endWithContext()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	rows.lease = l
	return rows, nil
}
