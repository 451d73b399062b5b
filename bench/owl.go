package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/internal/reason/dl"
	"github.com/rdfstore/rdfstore/internal/reason/functional"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdfio"
)

type owlBenchmark struct {
	workspace
	konclude string
	patience time.Duration
}

// owlTask is a standard reasoning task, by Konclude's name for it.
type owlTask string

const (
	classification owlTask = "classification"
	realization    owlTask = "realization"
)

// pairs is the answer to a task: each class, or individual, with each class that it is in.
type pairs map[[2]string]bool

const owlThing, owlNothing = vocab.OWL + "Thing", vocab.OWL + "Nothing"

// add leaves out the pairs that hold in any ontology.
func (p pairs) add(task owlTask, sub, super string) {
	if super != owlThing && (task == realization || sub != super && sub != owlNothing) && !strings.HasPrefix(sub, "_:") {
		p[[2]string{sub, super}] = true
	}
}

// without returns the pairs of p that other lacks.
func (p pairs) without(other pairs) (rest [][2]string) {
	for pair := range p {
		if !other[pair] {
			rest = append(rest, pair)
		}
	}
	return rest
}

// owlRun is what was measured of one task. Konclude's time is 0 if it had no answer.
type owlRun struct {
	name                        string
	pairs, missedByKonclude     int
	unconfirmed                 bool // Konclude took too long to check the pairs that it missed
	command, reasoner, konclude time.Duration
}

func owlCommand() *cobra.Command {
	var b owlBenchmark
	cmd := &cobra.Command{
		Use:     "owl FILE[,FILE...]...",
		Short:   "Time the classification and realisation of OWL 2 DL ontologies beside Konclude",
		Example: "  go run ./bench owl $RDF_BENCH/owl/*.*",
		Args:    cobra.MinimumNArgs(1),
	}
	cmd.Flags().StringVar(&b.konclude, "konclude", "Konclude", "the Konclude `command`; empty to leave it out")
	cmd.Flags().DurationVar(&b.patience, "patience", time.Minute, "how long to wait for Konclude")
	return b.register(cmd, b.runAll)
}

func (b *owlBenchmark) runAll(ctx context.Context, ontologies []string) error {
	runs := map[owlTask][]owlRun{}
	var failures error
	for _, files := range ontologies {
		o, err := readOntology(ctx, strings.Split(files, ",")...)
		if err != nil {
			return err
		}
		// Both sides read the same file, which has the logical axioms alone.
		if err := os.WriteFile(b.path("ontology.ofn"), []byte(functional.Document(o.Vocabulary, o.Axioms)), 0o666); err != nil {
			return err
		}
		name, _, _ := strings.Cut(filepath.Base(files), ".")
		for _, task := range []owlTask{classification, realization} {
			if task == realization && o.Vocabulary.NumIndividuals() == 0 {
				continue
			}
			b.say("%s of %s", task, name)
			run, err := b.runTask(ctx, task, o)
			if err != nil {
				failures = errors.Join(failures, fmt.Errorf("%s of %s: %w", task, name, err))
				continue
			}
			run.name = name
			runs[task] = append(runs[task], run)
		}
	}
	b.print("Classification", runs[classification])
	b.print("Realisation", runs[realization])
	return failures
}

func readOntology(ctx context.Context, files ...string) (*mapping.Ontology, error) {
	g := mapping.NewGraph()
	for _, file := range files {
		for quad, err := range rdfio.ReadFile(ctx, file, rdfio.ReadOptions{}) {
			if err != nil {
				return nil, err
			}
			g.AddTerms(quad.Triple())
		}
	}
	return mapping.Map(ctx, g, mapping.Options{})
}

func (b *owlBenchmark) medianTime(f func() error) (time.Duration, error) {
	times, err := repeat(b.budget, f)
	if err != nil {
		return 0, err
	}
	return median(times), nil
}

func (b *owlBenchmark) runTask(ctx context.Context, task owlTask, o *mapping.Ontology) (run owlRun, err error) {
	var direct pairs
	if run.reasoner, err = b.medianTime(func() (err error) {
		direct, err = reasonInProcess(ctx, task, b.path("ontology.ofn"))
		return err
	}); err != nil {
		return run, err
	}
	if run.command, err = b.medianTime(func() error { return b.query(ctx, task) }); err != nil {
		return run, err
	}
	ours, err := b.queryAnswer(task)
	if run.pairs = len(ours); err != nil {
		return run, err
	} else if odd := append(ours.without(direct), direct.without(ours)...); len(odd) > 0 {
		return run, fmt.Errorf("wrong answer: the command and the reasoner differ on %d pairs, such as %v", len(odd), odd[0])
	} else if b.konclude == "" {
		return run, nil
	}
	run.konclude, err = b.medianTime(func() error { _, err := b.runKonclude(ctx, string(task), "ontology.ofn"); return err })
	if errors.Is(err, errNoAnswer) {
		return run, nil
	} else if err != nil {
		return run, err
	}
	theirs, err := readKoncludeAnswer(task, b.path("answer.owx"))
	if err != nil {
		return run, err
	} else if missing := theirs.without(ours); len(missing) > 0 {
		return run, fmt.Errorf("wrong answer: Konclude has %d more pairs, such as %v", len(missing), missing[0])
	}
	extra := ours.without(theirs)
	run.missedByKonclude = len(extra)
	if err = b.confirm(ctx, task, o, extra); errors.Is(err, errNoAnswer) {
		run.unconfirmed, err = true, nil
	}
	return run, err
}

// reasonInProcess reads an ontology and does a task with no store and no query.
func reasonInProcess(ctx context.Context, task owlTask, file string) (pairs, error) {
	o, err := readOntology(ctx, file)
	if err != nil {
		return nil, err
	}
	v, answer := o.Vocabulary, pairs{}
	r, err := dl.New(ctx, v, o.Axioms, dl.Options{})
	if err != nil {
		return nil, err
	}
	addAll := func(sub string, supers []owl.Class) {
		for _, super := range supers {
			answer.add(task, sub, v.Expression(super).Name.Value())
		}
	}
	if task == classification {
		h, err := r.Classes(ctx)
		if err != nil {
			return nil, err
		}
		for _, sub := range h.Members() {
			addAll(v.Expression(sub).Name.Value(), h.Supers(sub))
		}
		return answer, nil
	}
	err = r.Realize(ctx)
	for i := owl.Individual(0); err == nil && int(i) < v.NumIndividuals(); i++ {
		var types []owl.Class
		if types, err = r.Types(ctx, i); !v.IsAnonymous(i) {
			addAll(v.IndividualName(i).Value(), types)
		}
	}
	return answer, err
}

// query does a task as a user would.
func (b *owlBenchmark) query(ctx context.Context, task owlTask) error {
	text := "SELECT ?x ?c { ?x <" + vocab.RDFS + "subClassOf> ?c }"
	if task == realization {
		text = "SELECT ?x ?c { ?x a ?c }"
	}
	out, err := os.Create(b.path("answer.tsv"))
	if err != nil {
		return err
	}
	cmd := command(ctx, b.rdfstore, "query", "--data", b.path("ontology.ofn"), "--entailment", "owl-dl", "--format", "tsv", text)
	cmd.Stdout = out
	_, err = execute(cmd)
	return errors.Join(err, out.Close())
}

func (b *owlBenchmark) queryAnswer(task owlTask) (pairs, error) {
	text, err := os.ReadFile(b.path("answer.tsv"))
	answer := pairs{}
	for line := range strings.Lines(string(text)) {
		if sub, super, _ := strings.Cut(strings.TrimSpace(line), "\t"); !strings.HasPrefix(sub, "?") {
			answer.add(task, strings.Trim(sub, "<>"), strings.Trim(super, "<>"))
		}
	}
	return answer, err
}

func (b *owlBenchmark) print(heading string, runs []owlRun) {
	t := newTable("ontology", "pairs", "missed by Konclude", "Konclude", "rdfstore query", "against Konclude", "reasoner alone")
	var compared []owlRun
	row := func(run owlRun, counts ...string) {
		konclude, against := "no answer", "-"
		if run.konclude > 0 {
			konclude, against = duration(run.konclude), ratio(run.command, run.konclude)
		}
		t.add(run.name, counts[0], counts[1], konclude, duration(run.command), against, duration(run.reasoner))
	}
	for _, run := range runs {
		missed := count(run.missedByKonclude)
		if run.unconfirmed {
			missed += ", unconfirmed"
		} else if run.konclude == 0 {
			missed = "-"
		}
		if row(run, count(run.pairs), missed); run.konclude > 0 {
			compared = append(compared, run)
		}
	}
	if len(compared) > 1 {
		row(owlRun{
			name:     fmt.Sprintf("geometric mean of %d", len(compared)),
			command:  geomean(compared, func(r owlRun) time.Duration { return r.command }),
			reasoner: geomean(compared, func(r owlRun) time.Duration { return r.reasoner }),
			konclude: geomean(compared, func(r owlRun) time.Duration { return r.konclude }),
		}, "", "")
	}
	t.print(b.out, heading)
}
