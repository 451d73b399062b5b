package main

import (
	"context"
	"os"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

// commitRate compares durable commits of one quad with the least that Badger
// itself can do: synced commits of one small value to an empty database.
func (b *writeBenchmark) commitRate(ctx context.Context, dir string) error {
	b.say("timing commits")
	defer os.RemoveAll(b.path("badger"))
	return withStore(dir, func(db *store.DB) error {
		var ours []time.Duration
		var bare time.Duration
		quads := 0
		for range 4 { // in turns, so that drift favours neither
			times, err := repeat(2*b.budget, func() error {
				quads++
				return add(ctx, db, b.variant("commit", quads))
			})
			if err != nil {
				return err
			}
			bareDir, err := b.fresh("badger")
			if err != nil {
				return err
			}
			took, err := timeBareCommits(bareDir, len(times))
			if err != nil {
				return err
			}
			ours, bare = append(ours, times...), bare+took
		}
		bare /= time.Duration(quads)
		t := newTable("one writer", "commits a second", "rate against Badger", "median", "99th percentile")
		t.add("bare Badger", number(1/bare.Seconds()), "", "", "")
		t.add("rdfstore", number(1/mean(ours).Seconds()), ratio(bare, mean(ours)), duration(median(ours)), duration(quantile(ours, 0.99)))
		t.print(b.out, "Durable commits")
		return checkQuadCount(db, b.load.Triples+int64(quads))
	})
}
