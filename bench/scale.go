package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
	"github.com/rdfstore/rdfstore/store"
)

type scaleBenchmark struct {
	workspace
	generator generatorFlags
	factor    int64
	memory    string
	spillAt   int64
}

// scaleRun is what was measured at one size.
type scaleRun struct {
	load       loaded
	open, more time.Duration
	answers    []measurement
}

func scaleCommand() *cobra.Command {
	var b scaleBenchmark
	cmd := &cobra.Command{
		Use:     "scale",
		Short:   "Compare loads and selective queries on generated data of two sizes",
		Example: "  go run ./bench scale --triples 10000000 --factor 10 --memory 2GiB",
		Args:    cobra.NoArgs,
	}
	b.generator.register(cmd, 10_000_000)
	cmd.Flags().Int64Var(&b.factor, "factor", 10, "how many times larger the second store is")
	cmd.Flags().StringVar(&b.memory, "memory", "2GiB", "memory budget of the loads")
	cmd.Flags().Int64Var(&b.spillAt, "query-memory", 32<<20, "memory budget, in `bytes`, of the queries that are to spill")
	return b.register(cmd, func(ctx context.Context, _ []string) error { return b.runAll(ctx) })
}

func (b *scaleBenchmark) runAll(ctx context.Context) error {
	queries, err := readQueries(university.Files)
	if err != nil {
		return err
	}
	queries = inGroup(queries, basic)
	defer os.RemoveAll(b.path("scaled"))
	small, err := b.runSize(ctx, b.generator.triples, queries)
	if err != nil {
		return err
	}
	spillErr := withStore(b.path("scaled"), func(db *store.DB) error { return b.spill(ctx, db) })
	large, err := b.runSize(ctx, b.generator.triples*b.factor, queries)
	if err != nil {
		return errors.Join(spillErr, err)
	}

	t := newLoadTable("store", "time against the small", "open", "load 1,000 more")
	t.add(small.load.cells("small", "", duration(small.open), duration(small.more))...)
	t.add(large.load.cells("large", ratio(large.load.Time, small.load.Time), duration(large.open), duration(large.more))...)
	t.print(b.out, "Loads with --memory "+b.memory)
	return errors.Join(spillErr, b.printGrowth("Selective queries", queries, small.answers, large.answers))
}

// printGrowth compares the times of queries whose answers do not depend on size.
func (w *workspace) printGrowth(heading string, queries []query, small, large []measurement) error {
	t := newTable("query", "rows", "small store", "large store", "slower by")
	for i, q := range queries {
		if err := agree(q, small[i], "on the small store", large[i], "on the large"); err != nil {
			return err
		}
		t.add(q.name, count(small[i].rows), duration(small[i].time), duration(large[i].time), ratio(large[i].time, small[i].time))
	}
	before, after := geomean(small, measurement.duration), geomean(large, measurement.duration)
	t.add("geometric mean", "", duration(before), duration(after), ratio(after, before))
	t.print(w.out, heading)
	return nil
}

// loadGenerated pipes what generate writes into a new store.
func (w *workspace) loadGenerated(ctx context.Context, dir string, generate func(io.Writer) error, args ...string) (loaded, error) {
	if err := os.RemoveAll(dir); err != nil {
		return loaded{}, err
	}
	r, pipe, err := os.Pipe()
	if err != nil {
		return loaded{}, err
	}
	generated := make(chan error)
	go func() { generated <- errors.Join(generate(pipe), pipe.Close()) }()
	l, err := w.load(ctx, dir, r, append(args, "-")...)
	r.Close()
	return l, errors.Join(err, <-generated)
}

func (b *scaleBenchmark) runSize(ctx context.Context, triples int64, queries []query) (run scaleRun, err error) {
	b.say("loading %s triples", count(triples))
	dir := b.path("scaled")
	var census university.Census
	run.load, err = b.loadGenerated(ctx, dir, func(w io.Writer) (err error) {
		census, err = university.Generate(w, triples, b.generator.seed)
		return err
	}, "--memory", b.memory, "--from", "nt")
	if err != nil {
		return run, err
	}
	b.say("loaded in %s and %s", duration(run.load.Time), size(run.load.Anonymous))
	began := time.Now()
	err = withStore(dir, func(db *store.DB) error {
		run.open = time.Since(began)
		run.answers, err = measureAll(ctx, inProcess{db: db}, queries, store.Simple, b.budget)
		return errors.Join(err, checkQuadCount(db, census.Triples))
	})
	if err != nil {
		return run, err
	}
	run.more, err = b.loadMore(ctx, dir, run.load.Triples)
	return run, err
}

// loadMore times the command that adds 1,000 triples about new and old things.
func (b *scaleBenchmark) loadMore(ctx context.Context, dir string, before int64) (time.Duration, error) {
	const visitors = 500
	var data strings.Builder
	for i := range visitors {
		fmt.Fprintf(&data, "<http://example.org/visitor%[1]d> <%[2]sname> \"Visitor %[1]d\" ; <%[2]sdoctorateFrom> <http://example.org/university%[1]d> .\n",
			i, university.Namespace)
	}
	l, err := b.load(ctx, dir, strings.NewReader(data.String()), "--from", "ttl", "-")
	if err == nil && l.Triples != before+2*visitors {
		err = fmt.Errorf("loading %d triples added %d", 2*visitors, l.Triples-before)
	}
	return l.Time, err
}

var spillingQueries = []query{
	{name: "ORDER BY", text: "SELECT ?s ?title WHERE { ?s :title|:summary|:email ?title } ORDER BY ?title"},
	{name: "DISTINCT", text: "SELECT (COUNT(*) AS ?n) WHERE { SELECT DISTINCT ?s ?o WHERE { ?s ?p ?o } }"},
	{name: "GROUP BY", text: `SELECT (COUNT(*) AS ?groups) (SUM(?n) AS ?rows) WHERE {
		SELECT (COUNT(*) AS ?n) WHERE { ?s :takes ?course ; :born ?born } GROUP BY ?course ?born }`},
}

// spill runs large queries within a small memory budget, and without one.
func (b *scaleBenchmark) spill(ctx context.Context, db *store.DB) error {
	b.say("running queries that spill")
	t := newTable("query", "no budget", "within "+size(b.spillAt), "slower by")
	for _, q := range spillingQueries {
		var m [2]measurement
		for i, budget := range []int64{math.MaxInt64 / 2, b.spillAt} {
			var err error
			target := inProcess{db, []store.Option{store.Prefix("", university.Namespace), store.Memory(budget)}}
			if m[i].answer, m[i].time, err = target.answer(ctx, q.text); err != nil {
				return fmt.Errorf("%s: %w", q.name, err)
			}
		}
		if err := agree(q, m[0], "in memory", m[1], "within the budget"); err != nil {
			return err
		}
		t.add(q.name, duration(m[0].time), duration(m[1].time), ratio(m[1].time, m[0].time))
	}
	t.print(b.out, "Queries that outgrow their memory, on the small store")
	return nil
}
