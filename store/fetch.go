package store

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/update"
)

// fetchAndUpdate runs a request that has a LOAD. It fetches before it takes the
// writer's turn, under one timeout for both.
func (db *DB) fetchAndUpdate(ctx context.Context, u *algebra.Update, s *settings, apply func(*Tx, *update.Fetched) error) error {
	if err := db.callers.checkWrite(); err != nil {
		return err
	}
	l, err := db.reader.leases.acquire(ctx, s.timeout)
	if err != nil {
		return err
	}
	defer l.release()
	if db.engine.ReadOnly() {
		return ErrReadOnly
	}
	client, err := newRemoteClient(s)
	if err != nil {
		return err
	}
	defer client.Close()
	fetched, err := update.Fetch(l.ctx, u, client, bulk.Options{Memory: s.memory, TempDir: db.tempDir})
	if err != nil {
		return err
	}
	defer fetched.Close()
	return db.write(l.ctx, 0, func(tx *Tx) error { return apply(tx, fetched) })
}
