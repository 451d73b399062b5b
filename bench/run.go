package main

import (
	"bytes"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/rdfstore/rdfstore/store"
)

func runCommand() *cobra.Command {
	var s suite
	return s.register(&cobra.Command{
		Use:     "run [WORKLOAD]",
		Short:   "Load a workload, check its answers and time its queries",
		Example: "  go run ./bench run $RDF_BENCH/watdiv --also bench/watdiv",
	}, s.run)
}

// shortQuery bounds the queries of the second throughput figure. A longer one
// may use every core by itself, which leaves nothing for a second client to add.
const shortQuery = 5 * time.Millisecond

func (s *suite) run(ctx context.Context) error {
	db, load, err := s.openStore(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	loads := newLoadTable("store")
	loads.add(load.cells("rdfstore")...)
	loads.print(s.out, "Load")

	times := newTable("query", "rows", "checked", "in-process", "one-shot command")
	byGroup := map[string][]measurement{}
	var short []query
	for _, q := range s.queriesWithoutRegime() {
		m, err := measure(ctx, inProcess{db: db}, q, store.Simple, s.budget)
		if err != nil {
			return err
		}
		shot, err := s.oneShot(ctx, q, m)
		if err != nil {
			return err
		}
		s.say("%s: %v in %s", q.name, m.answer, duration(m.time))
		times.add(q.name, count(m.rows), q.evidence(store.Simple), duration(m.time), shot)
		byGroup[q.group()] = append(byGroup[q.group()], m)
		if q.group() == basic && m.time < shortQuery {
			short = append(short, q)
		}
	}
	for _, group := range groups {
		if all := byGroup[group]; len(all) > 0 {
			times.add(fmt.Sprintf("%d %s, geometric mean", len(all), group), "", "", duration(geomean(all, measurement.duration)), "")
		}
	}
	times.print(s.out, "Queries")
	return s.throughput(ctx, db, inGroup(s.queries, basic), short)
}

// oneShot times q as a command, unless it gives a graph, or takes so long that
// starting is no matter.
func (s *suite) oneShot(ctx context.Context, q query, want measurement) (string, error) {
	if want.time > time.Second || givesGraph(q.text) {
		return "-", nil
	}
	m, err := measure(ctx, commandLine{s.rdfstore, s.storeDir()}, q, store.Simple, s.budget/2)
	if err != nil {
		return "", err
	}
	return duration(m.time), agree(q, want, "in-process", m, "from the command")
}

// commandLine answers each query in a new process.
type commandLine struct{ program, dir string }

func (c commandLine) output(ctx context.Context, text string) ([]byte, time.Duration, error) {
	var out bytes.Buffer
	cmd := command(ctx, c.program, "query", "--db", c.dir, "--format", "tsv", text)
	cmd.Stdout = &out
	used, err := execute(cmd)
	return out.Bytes(), used.Time, err
}

func (c commandLine) answer(ctx context.Context, text string) (answer, time.Duration, error) {
	out, took, err := c.output(ctx, text)
	if err != nil {
		return answer{}, 0, err
	}
	lines, err := readTSV(out)
	return digestOf(lines), took, err
}

func (c commandLine) drain(ctx context.Context, text string) (int, error) {
	out, _, err := c.output(ctx, text)
	return len(out), err
}

func (s *suite) throughput(ctx context.Context, db *store.DB, all, short []query) error {
	t := newTable("queries, in rotation", "one client", "two clients", "ratio")
	for i, mix := range [][]query{all, short} {
		if len(mix) == 0 || i == 1 && len(short) == len(all) {
			continue
		}
		var rates [2][]float64
		for round := range 6 { // in turns, so that drift favours neither
			rate, err := queriesPerSecond(ctx, inProcess{db: db}, mix, 1+round%2, 2*s.budget)
			if err != nil {
				return err
			}
			rates[round%2] = append(rates[round%2], rate)
		}
		one, two := median(rates[0]), median(rates[1])
		name := fmt.Sprintf("%d basic", len(mix)) + []string{"", " under " + shortQuery.String()}[i]
		t.add(name, number(one), number(two), ratio(two, one))
	}
	t.print(s.out, "Queries a second, in-process")
	return nil
}

// queriesPerSecond has each client run whole rounds of the queries, starting at
// different ones, until the time is up.
func queriesPerSecond(ctx context.Context, t target, queries []query, clients int, budget time.Duration) (float64, error) {
	var done atomic.Int64
	var group errgroup.Group
	began := time.Now()
	for client := range clients {
		group.Go(func() error {
			rounds, err := repeat(budget, func() error {
				for i := range queries {
					if _, err := t.drain(ctx, queries[(i+client*len(queries)/clients)%len(queries)].text); err != nil {
						return err
					}
				}
				return nil
			})
			done.Add(int64(len(rounds) * len(queries)))
			return err
		})
	}
	err := group.Wait()
	return float64(done.Load()) / time.Since(began).Seconds(), err
}
