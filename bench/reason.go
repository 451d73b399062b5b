package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

type reasonBenchmark struct {
	suite
	commits, names int
	sample         []rdf.Quad
}

// regimeRun is what was measured under one regime.
type regimeRun struct {
	regime        store.Regime
	usage         usage // of materialising
	bytes         int64
	deletes, adds []time.Duration
	answers       []measurement
}

func reasonCommand() *cobra.Command {
	var b reasonBenchmark
	cmd := &cobra.Command{
		Use:     "reason [WORKLOAD]",
		Short:   "Time materialisation, commits and queries under RDFS and OWL 2 RL",
		Example: "  go run ./bench reason --triples 10000000\n  go run ./bench reason $RDF_BENCH/lubm",
	}
	cmd.Flags().IntVar(&b.commits, "commits", 300, "how many triples to delete and add back, one to a commit")
	cmd.Flags().IntVar(&b.names, "names", 1000, "size of the class of owl:sameAs names")
	return b.register(cmd, b.runAll)
}

func (b *reasonBenchmark) runAll(ctx context.Context) error {
	if b.commits < 1 || b.names < 2 {
		return errors.New("--commits must be at least 1, and --names at least 2")
	}
	db, load, err := b.openStore(ctx)
	if err != nil {
		return err
	}
	b.sample, err = sampleInstances(ctx, db, b.commits)
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	b.queries = slices.DeleteFunc(b.queries, func(q query) bool { return len(q.expected) < 2 })
	defer os.RemoveAll(b.path("copy"))
	var runs []regimeRun
	for _, regime := range []store.Regime{store.Simple, store.RDFS, store.OWLRL} {
		run, err := b.runRegime(ctx, regime)
		if err != nil {
			return fmt.Errorf("under %s: %w", regime, err)
		}
		runs = append(runs, run)
	}
	b.print(load, runs)
	return b.sameAs(ctx)
}

func (w *workspace) materialise(ctx context.Context, dir string, regime store.Regime) (usage, error) {
	w.say("materialising %s", regime)
	return execute(command(ctx, w.rdfstore, "reason", "--db", dir, "--entailment", string(regime)))
}

func (b *reasonBenchmark) runRegime(ctx context.Context, regime store.Regime) (regimeRun, error) {
	run := regimeRun{regime: regime}
	dir, err := b.copyStore()
	if err == nil && regime != store.Simple {
		run.usage, err = b.materialise(ctx, dir, regime)
	}
	if err != nil {
		return run, err
	}
	if run.bytes, err = folderSize(dir); err != nil {
		return run, err
	}
	err = withStore(dir, func(db *store.DB) error {
		for _, q := range b.sample {
			deleting, deleteErr := timed(func() error { return remove(ctx, db, q) })
			adding, addErr := timed(func() error { return add(ctx, db, q) })
			if err := errors.Join(deleteErr, addErr); err != nil {
				return err
			}
			run.deletes, run.adds = append(run.deletes, deleting), append(run.adds, adding)
		}
		// The queries come last, so that their answers check those commits too.
		run.answers, err = measureAll(ctx, inProcess{db, []store.Option{store.Entailment(regime)}}, b.queries, regime, b.budget/4)
		return err
	})
	return run, err
}

func (b *reasonBenchmark) print(load loaded, runs []regimeRun) {
	t := newLoadTable("step", "time against the load")
	t.add(load.cells("load", "")...)
	for _, run := range runs[1:] {
		t.add(loaded{usage: run.usage, Triples: load.Triples, Bytes: run.bytes}.cells(string(run.regime), ratio(run.usage.Time, load.Time))...)
	}
	t.print(b.out, "Materialisation")

	t = newTable("commit", "median", "against simple", "mean", "against simple", "slowest")
	header := []string{"query"}
	for _, run := range runs {
		row := func(verb string, times, plain []time.Duration) {
			t.add(verb+string(run.regime), duration(median(times)), ratio(median(times), median(plain)),
				duration(mean(times)), ratio(mean(times), mean(plain)), duration(slices.Max(times)))
		}
		row("add, ", run.adds, runs[0].adds)
		row("delete, ", run.deletes, runs[0].deletes)
		header = append(header, "rows, "+string(run.regime), "time")
	}
	t.print(b.out, "Commits of one instance triple")

	t = newTable(header...)
	for i, q := range b.queries {
		cells := []string{q.name}
		for _, run := range runs {
			cells = append(cells, count(run.answers[i].rows), duration(run.answers[i].time))
		}
		t.add(cells...)
	}
	t.print(b.out, "Queries, with their row counts checked")
}

// sameAs reasons over a tree of names for one thing, each with a fact of its own.
func (b *reasonBenchmark) sameAs(ctx context.Context) error {
	const ns = "http://example.org/bench/"
	var data strings.Builder
	for i := range b.names {
		fmt.Fprintf(&data, "<%[1]sname%[2]d> <%[1]sfact> %[2]d ; <%[3]ssameAs> <%[1]sname%[4]d> .\n", ns, i, vocab.OWL, i/2)
	}
	dir, err := b.fresh("copy")
	if err != nil {
		return err
	}
	if _, err := b.load(ctx, dir, strings.NewReader(data.String()), "--from", "ttl", "-"); err != nil {
		return err
	}
	used, err := b.materialise(ctx, dir, store.OWLRL)
	if err != nil {
		return err
	}
	facts := query{
		name:     "the facts of all names",
		text:     "SELECT * WHERE { ?name <" + ns + "fact> ?fact }",
		expected: map[store.Regime]answer{store.OWLRL: {rows: b.names * b.names}},
	}
	return withStore(dir, func(db *store.DB) error {
		m, err := measure(ctx, inProcess{db, []store.Option{store.Entailment(store.OWLRL)}}, facts, store.OWLRL, 0)
		if err != nil {
			return err
		}
		t := newTable("names", "entailed facts", "time", "peak memory", "peak anonymous")
		t.add(count(b.names), count(m.rows), duration(used.Time), size(used.Resident), size(used.Anonymous))
		t.print(b.out, "One class of owl:sameAs names")
		return nil
	})
}
