package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// writeBenchmark measures writes to a loaded store, each part on a new copy.
type writeBenchmark struct {
	suite
	changes, cycles int
	parts           []string
	load            loaded
	sample          []rdf.Quad
}

func writesCommand() *cobra.Command {
	var b writeBenchmark
	cmd := &cobra.Command{
		Use:     "writes [WORKLOAD]",
		Short:   "Time commits, and queries and disk use after many writes",
		Example: "  go run ./bench writes $RDF_BENCH/watdiv",
	}
	cmd.Flags().IntVar(&b.changes, "changes", 100_000, "how many quads to change")
	cmd.Flags().IntVar(&b.cycles, "cycles", 50, "how often to add and delete them")
	cmd.Flags().StringSliceVar(&b.parts, "parts", []string{"commits", "queries", "reclamation"}, "which parts to run")
	return b.register(cmd, b.runAll)
}

func (b *writeBenchmark) runAll(ctx context.Context) error {
	if b.changes < 1 {
		return errors.New("--changes must be at least 1")
	}
	parts := map[string]func(context.Context, string) error{"commits": b.commitRate, "queries": b.queriesAfterChanges, "reclamation": b.churn}
	for _, name := range b.parts {
		if parts[name] == nil {
			return fmt.Errorf("--parts: there is no part %q", name)
		}
	}
	db, load, err := b.openStore(ctx)
	if err != nil {
		return err
	}
	b.load = load
	b.sample, err = sampleInstances(ctx, db, b.changes)
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	defer os.RemoveAll(b.path("copy"))
	for _, name := range b.parts {
		dir, err := b.copyStore()
		if err != nil {
			return err
		}
		if err := parts[name](ctx, dir); err != nil {
			return err
		}
	}
	return nil
}

func (b *writeBenchmark) variant(family string, n int) rdf.Quad {
	return variant(b.sample[n%len(b.sample)], family, n)
}

func (b *writeBenchmark) queriesAfterChanges(ctx context.Context, dir string) error {
	queries := inGroup(b.queries, basic)
	if len(queries) == 0 {
		return nil
	}
	b.say("timing queries before and after %d changes", b.changes)
	return withStore(dir, func(db *store.DB) error {
		before, err := measureAll(ctx, inProcess{db: db}, queries, store.Simple, b.budget)
		if err != nil {
			return err
		}
		if err := b.scatter(ctx, db); err != nil {
			return err
		}
		for i := range queries {
			queries[i].expected = nil // the data is no longer the workload's
		}
		after, err := measureAll(ctx, inProcess{db: db}, queries, store.Simple, b.budget)
		if err != nil {
			return err
		}
		during, rate, err := b.besideWriter(ctx, db, queries)
		if err != nil {
			return err
		}
		if err := checkAgainstCompacted(ctx, db, queries, after); err != nil {
			return err
		}
		t := newTable("query", "as loaded", "after the changes", "slower by", "and beside a writer", "slower by")
		row := func(name string, before, after, during time.Duration) {
			t.add(name, duration(before), duration(after), ratio(after, before), duration(during), ratio(during, before))
		}
		for i, q := range queries {
			row(q.name, before[i].time, after[i].time, during[i].time)
		}
		row("geometric mean", geomean(before, measurement.duration), geomean(after, measurement.duration), geomean(during, measurement.duration))
		t.print(b.out, fmt.Sprintf("Queries after %s scattered changes, and beside %s commits a second", count(b.changes), number(rate)))
		return nil
	})
}

// scatter deletes half of the sample and adds variants of the other half, a
// hundred changes to a commit.
func (b *writeBenchmark) scatter(ctx context.Context, db *store.DB) error {
	added, deleted := 0, 0
	for batch := range slices.Chunk(b.sample, 100) {
		gone, novel := batch[:len(batch)/2], slices.Clone(batch[len(batch)/2:])
		for i := range novel {
			novel[i] = variant(novel[i], "change", added+i)
		}
		added, deleted = added+len(novel), deleted+len(gone)
		if err := db.Write(ctx, func(tx *store.Tx) error { return errors.Join(tx.Delete(gone...), tx.Add(novel...)) }); err != nil {
			return err
		}
	}
	return checkQuadCount(db, b.load.Triples+int64(added-deleted))
}

// besideWriter times the queries while a writer commits single quads as fast as
// it can, which may change their answers. It then takes those quads out again.
func (b *writeBenchmark) besideWriter(ctx context.Context, db *store.DB, queries []query) (all []measurement, rate float64, err error) {
	running, stop := context.WithCancel(ctx)
	var written []rdf.Quad
	ended, began := make(chan error), time.Now()
	go func() {
		var err error
		for err == nil && running.Err() == nil {
			written = append(written, b.variant("writer", len(written)))
			err = add(ctx, db, written[len(written)-1])
		}
		ended <- err
	}()
	all, err = measureAll(ctx, changing{inProcess{db: db}}, queries, store.Simple, b.budget)
	stop()
	if err := errors.Join(err, <-ended); err != nil {
		return nil, 0, err
	}
	rate = float64(len(written)) / time.Since(began).Seconds()
	return all, rate, remove(ctx, db, written...)
}

// changing is a target whose answers may differ from run to run.
type changing struct{ target }

func (c changing) drain(ctx context.Context, text string) (int, error) {
	_, err := c.target.drain(ctx, text)
	return 0, err
}

// checkAgainstCompacted checks answers that came from blocks and a delta against
// those from blocks alone.
func checkAgainstCompacted(ctx context.Context, db *store.DB, queries []query, got []measurement) error {
	if err := db.Compact(ctx); err != nil {
		return err
	}
	want, err := measureAll(ctx, inProcess{db: db}, queries, store.Simple, 0)
	for i := 0; i < len(want) && err == nil; i++ {
		err = agree(queries[i], got[i], "after the changes", want[i], "after compaction")
	}
	return err
}

func (b *writeBenchmark) churn(ctx context.Context, dir string) error {
	b.say("adding and deleting %d quads %d times", b.changes, b.cycles)
	quads := make([]rdf.Quad, b.changes)
	for i := range quads {
		quads[i] = b.variant("churn", i)
	}
	cycle := func(db *store.DB) error {
		for i := range b.cycles {
			b.say("cycle %d", i+1)
			if err := errors.Join(add(ctx, db, quads...), remove(ctx, db, quads...)); err != nil {
				return err
			}
		}
		return checkQuadCount(db, b.load.Triples)
	}
	t := newTable("store", "time", "on disk", "against the load")
	t.add("as loaded", "", size(b.load.Bytes), "")
	for i, step := range []func(*store.DB) error{cycle, func(db *store.DB) error { return db.Compact(ctx) }} {
		took, err := timed(func() error { return withStore(dir, step) })
		if err != nil {
			return err
		}
		bytes, err := folderSize(dir)
		if err != nil {
			return err
		}
		t.add([]string{"after the writes", "after compact"}[i], duration(took), size(bytes), ratio(bytes, b.load.Bytes))
	}
	t.print(b.out, fmt.Sprintf("Adding and deleting %s quads %d times", count(b.changes), b.cycles))
	return nil
}
