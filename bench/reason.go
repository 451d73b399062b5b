package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

type reasonBenchmark struct {
	suite
	commits, names, graphs int
	sample                 []rdf.Quad
}

// regimeRun is what was measured under one regime.
type regimeRun struct {
	name          string
	regime        store.Regime
	axioms        string // Turtle to load first
	usage         usage  // of materialising
	bytes         int64
	deletes, adds []time.Duration
	answers       []measurement
}

func reasonCommand() *cobra.Command {
	var b reasonBenchmark
	cmd := &cobra.Command{
		Use:     "reason [WORKLOAD]",
		Short:   "Time materialisation, commits and queries under RDFS, OWL 2 RL and OWL 2 DL",
		Example: "  go run ./bench reason --triples 10000000\n  go run ./bench reason $RDF_BENCH/lubm",
	}
	cmd.Flags().IntVar(&b.commits, "commits", 300, "how many triples to delete and add back, one to a commit")
	cmd.Flags().IntVar(&b.names, "names", 1000, "size of the class of owl:sameAs names")
	cmd.Flags().IntVar(&b.graphs, "graphs", 100_000, "how many small graphs to switch a regime on for")
	return b.register(cmd, b.runAll)
}

func (b *reasonBenchmark) runAll(ctx context.Context) error {
	if b.commits < 1 || b.names < 2 || b.graphs < 1 {
		return errors.New("--commits and --graphs must be at least 1, and --names at least 2")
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
	for _, q := range b.queries {
		if _, given := q.expected[store.OWLDL]; !given {
			if want, found := q.expected[store.OWLRL]; found {
				q.expected[store.OWLDL] = want
			}
		}
	}
	runs := []regimeRun{{regime: store.Simple}, {regime: store.RDFS}, {regime: store.OWLRL}, {regime: store.OWLDL}}
	if b.isGenerated() {
		runs = append(runs, regimeRun{name: "owl-dl, beyond RL", regime: store.OWLDL, axioms: beyondRL})
	}
	for i := range runs {
		runs[i].name = cmp.Or(runs[i].name, string(runs[i].regime))
		if runs[i], err = b.runRegime(ctx, runs[i]); err != nil {
			return fmt.Errorf("under %s: %w", runs[i].name, err)
		}
	}
	b.print(load, runs)
	if err := b.sameAs(ctx); err != nil {
		return err
	}
	return b.smallGraphs(ctx)
}

// beyondRL gives the generator's ontology an upper bound that differs from the lower.
// The data bears these axioms out, so they change no answer.
const beyondRL = `@prefix : <` + university.Namespace + `> . @prefix owl: <` + vocab.OWL + `> . @prefix rdfs: <` + vocab.RDFS + `> .
:Academic rdfs:subClassOf [ owl:onProperty :teaches ; owl:someValuesFrom :Course ] .
:Student rdfs:subClassOf [ owl:onProperty :takes ; owl:someValuesFrom :Course ] .
:Publication rdfs:subClassOf [ owl:unionOf ( :Article :Book ) ] , [ owl:onProperty :author ; owl:someValuesFrom :Academic ] .`

func (b *reasonBenchmark) isGenerated() bool {
	return slices.ContainsFunc(b.queries, func(q query) bool { return strings.Contains(q.text, university.Namespace) })
}

func (w *workspace) materialise(ctx context.Context, dir string, regime store.Regime) (usage, error) {
	w.say("materialising %s", regime)
	return execute(command(ctx, w.rdfstore, "reason", "--db", dir, "--entailment", string(regime)))
}

func (b *reasonBenchmark) runRegime(ctx context.Context, run regimeRun) (regimeRun, error) {
	regime := run.regime
	dir, err := b.copyStore()
	if err == nil && run.axioms != "" {
		_, err = b.load(ctx, dir, strings.NewReader(run.axioms), "--from", "ttl", "-")
	}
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
		t.add(loaded{usage: run.usage, Triples: load.Triples, Bytes: run.bytes}.cells(run.name, ratio(run.usage.Time, load.Time))...)
	}
	t.print(b.out, "Materialisation")

	t = newTable("commit", "median", "against simple", "mean", "against simple", "slowest")
	header := []string{"query"}
	for _, run := range runs {
		row := func(verb string, times, plain []time.Duration) {
			t.add(verb+run.name, duration(median(times)), ratio(median(times), median(plain)),
				duration(mean(times)), ratio(mean(times), mean(plain)), duration(slices.Max(times)))
		}
		row("add, ", run.adds, runs[0].adds)
		row("delete, ", run.deletes, runs[0].deletes)
		header = append(header, "rows, "+run.name, "time")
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

// smallGraphs switches a regime on for many graphs, each with a class of its own kind and an instance.
func (b *reasonBenchmark) smallGraphs(ctx context.Context) error {
	const ns = "http://example.org/bench/"
	var data strings.Builder
	fmt.Fprintf(&data, "@prefix : <%s> .\n", ns)
	for i := range b.graphs {
		fmt.Fprintf(&data, ":g%d { :s%[1]d a :C%d ; :name \"n%[1]d\" ; :age %[3]d ; :knows :s%[4]d . :C%[2]d <%[5]s> :D }\n", i, i%50, i%90, i/2, vocab.RDFSSubClassOf)
	}
	instances := query{name: "the instances in all graphs", text: "SELECT * WHERE { GRAPH ?g { ?s a <" + ns + "D> } }"}
	t := newTable("regime", "graphs", "time", "peak memory")
	for _, regime := range []store.Regime{store.RDFS, store.OWLRL} {
		dir, err := b.fresh("copy")
		if err == nil {
			_, err = b.load(ctx, dir, strings.NewReader(data.String()), "--from", "trig", "-")
		}
		var used usage
		if err == nil {
			used, err = b.materialise(ctx, dir, regime)
		}
		if instances.expected = map[store.Regime]answer{regime: {rows: b.graphs}}; err == nil {
			err = withStore(dir, func(db *store.DB) error {
				_, err := measure(ctx, inProcess{db, []store.Option{store.Entailment(regime)}}, instances, regime, 0)
				return err
			})
		}
		if err != nil {
			return err
		}
		t.add(string(regime), count(b.graphs), duration(used.Time), size(used.Resident))
	}
	t.print(b.out, "Graphs of five triples")
	return nil
}
