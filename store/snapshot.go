package store

import (
	"context"
	"iter"

	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Snapshot is the store as it was at one commit, for several reads that must
// agree. It is safe for concurrent use. It holds no writer up, but until it is
// closed it keeps the disk space of whatever is deleted meanwhile.
type Snapshot struct {
	reader reader
	lease  *lease
}

// Snapshot returns the state of the latest commit. It must be closed.
func (db *DB) Snapshot() (*Snapshot, error) {
	s := &Snapshot{reader: reader{db: db}}
	var err error
	s.lease, err = db.reader.open(context.Background(), &settings{}, func(l *lease, state *storage.Snapshot) error {
		s.reader.pinned, s.reader.pinnedPrefixes = state, db.reader.prefixesAt(state)
		l.onEnd(func() { s.reader.leases.endAll(l.err()) })
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Read calls fn with a snapshot, which is closed when fn returns or ctx ends.
func (db *DB) Read(ctx context.Context, fn func(*Snapshot) error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	s, err := db.Snapshot()
	if err != nil {
		return err
	}
	defer s.Close()
	defer context.AfterFunc(ctx, func() { s.lease.end(context.Cause(ctx)) })()
	return fn(s)
}

// Close ends the snapshot and returns nil. Rows that are still open then fail
// with [ErrDone]. It may be called more than once.
func (s *Snapshot) Close() error {
	s.lease.release()
	return nil
}

// Query is [DB.Query] on the snapshot.
func (s *Snapshot) Query(ctx context.Context, query string, options ...Option) (*Rows, error) {
	return s.reader.query(ctx, query, options)
}

// Match is [DB.Match] on the snapshot.
func (s *Snapshot) Match(ctx context.Context, pattern rdf.BGP, options ...Option) (*Rows, error) {
	return s.reader.match(ctx, pattern, options)
}

// Prepare is [DB.Prepare] for a Stmt that reads the snapshot and ends with it.
func (s *Snapshot) Prepare(query string, options ...Option) (*Stmt, error) {
	return s.reader.prepare(query, options)
}

// Quads is [DB.Quads] on the snapshot.
func (s *Snapshot) Quads(ctx context.Context, pattern rdf.Triple, graphs ...rdf.Term) iter.Seq2[rdf.Quad, error] {
	return s.reader.quads(ctx, pattern, graphs)
}

// Graphs is [DB.Graphs] on the snapshot.
func (s *Snapshot) Graphs(ctx context.Context) ([]rdf.Term, error) { return s.reader.graphs(ctx) }

// HasGraph is [DB.HasGraph] on the snapshot.
func (s *Snapshot) HasGraph(ctx context.Context, graph rdf.Term) (bool, error) {
	return s.reader.hasGraph(ctx, graph)
}
