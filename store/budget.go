package store

import (
	"cmp"
	"context"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/budget"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
)

// ErrBusy reports work that found no room within [TotalMemory]. It may succeed later.
var ErrBusy = errs.ErrBusy

// TotalMemory limits the bytes that all queries, updates and loads work in together,
// as [Memory] does for each. Once half is in use they spill to disk what they can. For
// the rest they wait up to ten seconds, and then fail with [ErrBusy]. Zero is no limit.
func TotalMemory(bytes int64) OpenOption { return func(s *openSettings) { s.totalMemory = bytes } }

const memoryPatience = 10 * time.Second

// queryMemory returns the limit of one query, which cannot pass that of all.
func (db *DB) queryMemory(s *settings) int64 {
	if db.memory == nil {
		return s.memory
	}
	return min(cmp.Or(s.memory, plan.DefaultMemory), db.memory.Size())
}

// loadMemory sets a load's memory aside. Since a load can spill nearly all, it makes do
// with what is free, and leaves half for queries.
func (db *DB) loadMemory(ctx context.Context, s *settings) (bytes int64, release func(), err error) {
	if db.memory == nil {
		return s.memory, func() {}, nil
	}
	share := &budget.Share{Pool: db.memory}
	most := min(cmp.Or(s.memory, bulk.DefaultMemory), db.memory.Size()/2)
	bytes, err = share.Take(ctx, min(most, 32<<20), most)
	return bytes, share.Release, err
}
