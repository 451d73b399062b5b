package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

// contest is a comparison of rdfstore with Virtuoso, with another build, or with both.
type contest struct {
	suite
	withVirtuoso bool
	baseline     string // the other build's command, if any
	runs         int
	freshCount   int
	limit        time.Duration

	contenders []contender
	results    []*comparison
}

func compareCommand() *cobra.Command {
	var c contest
	cmd := &cobra.Command{
		Use:     "compare [WORKLOAD]",
		Short:   "Run a workload on rdfstore, and on Virtuoso or another build of rdfstore",
		Example: "  go run ./bench compare $RDF_BENCH/bsbm --also bench/bsbm --runs 3",
	}
	flags := cmd.Flags()
	chart := flags.String("chart", "", "draw the query times beside Virtuoso's in this SVG `file`")
	flags.BoolVar(&c.withVirtuoso, "virtuoso", true, "measure Virtuoso")
	flags.StringVar(&c.baseline, "baseline", "", "measure this other rdfstore `command` too")
	flags.IntVar(&c.runs, "runs", 1, "measure everything this many times, and report the middle figures")
	flags.IntVar(&c.freshCount, "fresh", 50, "how many sets of fresh parameters to time each query with")
	flags.DurationVar(&c.limit, "limit", 30*time.Second, "give up a query after this long")
	return c.register(cmd, func(ctx context.Context) error {
		if c.runs < 1 || c.freshCount < 0 || c.limit <= 0 {
			return errors.New("--runs and --limit must be above 0, and --fresh not below")
		}
		if err := c.prepare(ctx); err != nil {
			return err
		}
		var err error
		for run := 1; run <= c.runs && err == nil; run++ {
			c.say("run %d of %d", run, c.runs)
			err = c.runOnce(ctx)
		}
		// A failed query is reported last, and does not cost the other figures.
		c.report()
		if rows := measuredOn(c.results, onVirtuoso); *chart != "" && len(rows) > 0 {
			err = errors.Join(err, os.WriteFile(*chart, drawChart(rows), 0o666))
		}
		return errors.Join(err, c.failures())
	})
}

// comparison is all that was found out about one query.
type comparison struct {
	query
	rows   int
	times  [places][]timing // one for each run
	faults [places]error    // why a place's times do not count
}

// timing is one run's figures for a query in one place.
type timing struct{ first, warm time.Duration }

// prepare loads the stores and draws the fresh parameters.
func (c *contest) prepare(ctx context.Context) error {
	if c.withVirtuoso {
		if err := checkVirtuosoInstalled(); err != nil {
			return err
		}
	}
	if err := c.loadAll(ctx); err != nil {
		return err
	}
	queries := c.queriesWithoutRegime()
	renewed, err := c.withFreshParameters(ctx, queries, 2*c.freshCount)
	for _, q := range append(queries, renewed...) {
		c.results = append(c.results, &comparison{query: q})
	}
	return err
}

// runOnce starts every contender anew, so that a query's first run is one, and
// takes each query to all of them in turn, so that drift favours none.
func (c *contest) runOnce(ctx context.Context) error {
	for _, who := range c.contenders {
		if err := who.start(ctx); err != nil {
			return err
		}
		defer who.stop()
	}
	for _, result := range c.results {
		if err := c.measureEverywhere(ctx, result); err != nil {
			return err
		}
	}
	return nil
}

// measureEverywhere records a query's times and faults. Its own error ends the run.
func (c *contest) measureEverywhere(ctx context.Context, r *comparison) error {
	var ours []string // the answer in-process, which is measured first
	for _, who := range c.contenders {
		at := who.place()
		if r.faults[inOurProcess] != nil || r.faults[at] != nil {
			continue
		}
		if at != inOurProcess && len(r.times[at]) > 0 && r.warm(at) >= slowQuery {
			continue // once is enough
		}
		lines, took, err := c.timeQuery(ctx, who, r.query)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if at == inOurProcess {
			ours, r.rows = lines, len(lines)
		}
		if err == nil {
			err = r.judge(at, ours, lines)
		}
		if r.faults[at] = err; err == nil {
			r.times[at] = append(r.times[at], took)
			c.say("%s %v: %s", r.name, at, duration(took.warm))
			continue
		}
		c.say("%s %v: %v", r.name, at, err)
		if errors.As(err, new(tooSlow)) { // it may be at work on it still
			who.stop()
			if err := who.start(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *contest) timeQuery(ctx context.Context, who contender, q query) (lines []string, t timing, err error) {
	if q.instances != nil {
		return timeInstances(ctx, who, q.instances)
	}
	lines, t.first, err = who.rows(ctx, q.text)
	if t.warm = t.first; err == nil && t.first < slowQuery {
		t.warm, err = warmTime(ctx, who.drain, q.text, !digestOf(lines).inexact, c.budget)
	}
	return lines, t, err
}

// timeInstances runs each text once. The first half only warms the caches.
func timeInstances(ctx context.Context, who contender, texts []string) ([]string, timing, error) {
	var all []string
	times := make([]time.Duration, len(texts))
	for i, text := range texts {
		lines, took, err := who.rows(ctx, text)
		if err != nil {
			return nil, timing{}, err
		}
		all, times[i] = append(all, lines...), took
	}
	return all, timing{first: times[0], warm: median(times[len(times)/2:])}, nil
}

// judge checks the answer that was given at a place.
func (r *comparison) judge(at place, ours, lines []string) error {
	if at == inOurProcess {
		return r.check(store.Simple, digestOf(lines))
	}
	// Where only the count is expected, the query leaves the choice of rows open.
	if r.evidence(store.Simple) == "count" && len(lines) == len(ours) {
		return nil
	}
	if digestOf(lines) == digestOf(ours) || at == onVirtuoso && alike(lines, ours) {
		return nil
	}
	return fmt.Errorf("another answer: %v, not %v", digestOf(lines), digestOf(ours))
}

// failures are the faults of the build under test, and answers that the other
// build contradicts. Virtuoso's faults only leave a query out.
func (c *contest) failures() (all error) {
	for _, r := range c.results {
		for at, err := range r.faults {
			excused := place(at) == onVirtuoso || place(at) == onBaseline && errors.As(err, new(tooSlow))
			if err != nil && !excused {
				all = errors.Join(all, fmt.Errorf("%s %v: %w", r.name, place(at), err))
			}
		}
	}
	return all
}
