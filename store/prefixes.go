package store

import (
	"context"
	"maps"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Prefixes returns the prefixes that the store remembers, by name without the
// colon. Queries and updates can use them undeclared, and tables and Turtle are
// written with them.
//
// Each load adds those that its documents declare. A name keeps its first
// namespace: a document that gives it another gets a [Warning].
func (db *DB) Prefixes(ctx context.Context) (map[string]string, error) {
	return db.reader.listPrefixes(ctx)
}

// Prefixes is [DB.Prefixes] on the snapshot.
func (s *Snapshot) Prefixes(ctx context.Context) (map[string]string, error) {
	return s.reader.listPrefixes(ctx)
}

// Prefixes is [DB.Prefixes] within the transaction.
func (tx *Tx) Prefixes(ctx context.Context) (map[string]string, error) {
	return tx.reader.listPrefixes(ctx)
}

// SetPrefix makes the store remember a prefix, in place of any of that name.
// Statements that are already prepared keep their meaning. Past 1,000 prefixes, or
// 64 KiB of them, it fails with a [*LimitError].
func (db *DB) SetPrefix(ctx context.Context, name, namespace string) error {
	return db.write(ctx, 0, func(tx *Tx) error { return tx.SetPrefix(name, namespace) })
}

// DeletePrefix makes the store forget a prefix. One that is not there is no error.
func (db *DB) DeletePrefix(ctx context.Context, name string) error {
	return db.write(ctx, 0, func(tx *Tx) error { return tx.DeletePrefix(name) })
}

// SetPrefix is [DB.SetPrefix] within the transaction.
func (tx *Tx) SetPrefix(name, namespace string) error {
	if err := catalog.CheckPrefix(strings.TrimSuffix(name, ":"), namespace); err != nil {
		return err
	}
	return tx.setPrefix(name, namespace)
}

// DeletePrefix is [DB.DeletePrefix] within the transaction.
func (tx *Tx) DeletePrefix(name string) error { return tx.setPrefix(name, "") }

func (tx *Tx) setPrefix(name, namespace string) error {
	if err := tx.usable(); err != nil {
		return err
	}
	return tx.editor.SetPrefix(strings.TrimSuffix(name, ":"), namespace)
}

func (r *reader) listPrefixes(ctx context.Context) (map[string]string, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	stored, err := r.prefixes()
	if err != nil {
		return nil, err
	}
	return maps.Clone(stored.Map), nil
}

// prefixes returns the stored prefixes that r sees. While they do not change it is
// the same pointer, by which the statement cache knows them.
func (r *reader) prefixes() (*catalog.Prefixes, error) {
	if err := r.leases.err(); err != nil {
		return nil, err
	}
	if r.tx != nil || r.pinned != nil {
		return r.prefixesAt(nil), nil
	}
	state, err := r.db.engine.Acquire()
	if err != nil {
		return nil, err
	}
	defer state.Release()
	return r.prefixesAt(state), nil
}

// prefixesAt is prefixes when the state is at hand. A Tx and a Snapshot know theirs.
func (r *reader) prefixesAt(state *storage.Snapshot) *catalog.Prefixes {
	last := r.db.prefixes.Load()
	switch {
	case r.tx != nil:
		return r.tx.editor.Prefixes(last)
	case r.pinned != nil:
		return r.pinnedPrefixes
	}
	now := catalog.ReadPrefixes(state, last)
	if now != last {
		r.db.prefixes.Store(now)
	}
	return now
}

// warnOfPrefixes passes on the warnings of a load or an update that ended in err.
func (tx *Tx) warnOfPrefixes(s *settings, err error) {
	for _, w := range tx.editor.TakePrefixWarnings() {
		switch {
		case err != nil:
		case s.updateWarner != nil: // which holds them until the update is over
			s.updateWarner.report.Warnings = append(s.updateWarner.report.Warnings, warn.Warning(w))
		case s.onWarning != nil:
			s.onWarning(Warning(w))
		case s.input.OnWarning != nil:
			s.input.OnWarning(w.Message)
		}
	}
}

// outputPrefixes returns the prefixes to write a result with: the query's, and
// the stored ones whose names and namespaces those leave free.
func (r *Rows) outputPrefixes() map[string]string {
	all := make(map[string]string)
	named := make(map[string]bool)
	for name, namespace := range r.statement.query.Prefixes {
		all[name], named[namespace] = namespace, true
	}
	for name, namespace := range r.stored.Map {
		if _, taken := all[name]; !taken && !named[namespace] {
			all[name] = namespace
		}
	}
	return all
}
