package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func compareCommand() *cobra.Command {
	var s suite
	cmd := &cobra.Command{
		Use:     "compare [WORKLOAD]",
		Short:   "Run a workload on rdfstore and on Virtuoso, both over HTTP",
		Example: "  go run ./bench compare $RDF_BENCH/watdiv --also bench/watdiv --chart watdiv.svg",
	}
	chart := cmd.Flags().String("chart", "", "draw the query times in this SVG `file`")
	return s.register(cmd, func(ctx context.Context) error {
		// A failed query is reported last, and does not cost the other figures.
		rows, err := s.compare(ctx)
		printComparison(&s.workspace, rows)
		if *chart != "" && len(rows) > 0 {
			err = errors.Join(err, os.WriteFile(*chart, drawChart(rows), 0o666))
		}
		return err
	})
}

// comparison is a query on which all three ways to run it agree.
type comparison struct {
	query
	rows                  int
	peer, http, inProcess time.Duration
}

func (s *suite) compare(ctx context.Context) ([]comparison, error) {
	if err := checkVirtuosoInstalled(); err != nil {
		return nil, err
	}
	db, load, err := s.openStore(ctx)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	peer, err := s.startVirtuoso(ctx)
	if err != nil {
		return nil, err
	}
	defer peer.stop()
	defer peer.endpoint.close()
	loads := newLoadTable("store", "speed")
	loads.add(peer.loaded.cells("Virtuoso", "")...)
	loads.add(load.cells("rdfstore", ratio(peer.loaded.Time, load.Time))...)
	loads.print(s.out, "Load")
	if load.Triples != peer.loaded.Triples {
		return nil, errors.New("the stores hold different numbers of triples")
	}

	addresses, err := freeAddresses(1)
	if err != nil {
		return nil, err
	}
	server, err := startDaemon(ctx, "", addresses, s.rdfstore, "serve", "--db", s.storeDir(), "--addr", addresses[0])
	if err != nil {
		return nil, err
	}
	defer server.stop()
	ours := &endpoint{address: addresses[0], digest: digestTSV}
	defer ours.close()

	var rows []comparison
	var failures error
	for _, q := range s.queriesWithoutRegime() {
		row, err := s.compareQuery(ctx, q, inProcess{db: db}, ours, peer.endpoint)
		if ctx.Err() != nil {
			return rows, ctx.Err()
		} else if err != nil {
			s.say("%v", err)
			failures = errors.Join(failures, err)
			continue
		}
		rows = append(rows, row)
	}
	return rows, failures
}

func (s *suite) compareQuery(ctx context.Context, q query, direct, ours, peer target) (comparison, error) {
	places := [...]string{"in-process", "over HTTP", "from Virtuoso"}
	var m [3]measurement
	for i, t := range []target{direct, ours, peer} {
		var err error
		if m[i], err = measure(ctx, t, q, store.Simple, s.budget); err != nil {
			return comparison{}, fmt.Errorf("%w (%s)", err, places[i])
		}
		if err := agree(q, m[0], places[0], m[i], places[i]); err != nil {
			return comparison{}, err
		}
	}
	s.say("%s: %v in %s; Virtuoso %s", q.name, m[0].answer, duration(m[1].time), duration(m[2].time))
	return comparison{query: q, rows: m[0].rows, inProcess: m[0].time, http: m[1].time, peer: m[2].time}, nil
}

func (c comparison) speed() float64 { return float64(c.peer) / float64(c.http) }

func (c comparison) cells() []string {
	return []string{duration(c.peer), duration(c.http), ratio(c.peer, c.http), duration(c.inProcess), ratio(c.peer, c.inProcess)}
}

func printComparison(w *workspace, rows []comparison) {
	columns := []string{"Virtuoso", "rdfstore", "speed", "in-process", "speed"}
	each := newTable(append([]string{"query", "rows"}, columns...)...)
	byGroup := map[string][]comparison{}
	for _, row := range rows {
		each.add(append([]string{row.name, count(row.rows)}, row.cells()...)...)
		byGroup[row.group()] = append(byGroup[row.group()], row)
	}
	each.print(w.out, "Queries")

	means := newTable(slices.Concat([]string{"queries"}, columns, []string{"worst over HTTP"})...)
	for _, group := range groups {
		rows := byGroup[group]
		if len(rows) == 0 {
			continue
		}
		mean := comparison{
			peer:      geomean(rows, func(c comparison) time.Duration { return c.peer }),
			http:      geomean(rows, func(c comparison) time.Duration { return c.http }),
			inProcess: geomean(rows, func(c comparison) time.Duration { return c.inProcess }),
		}
		worst := slices.MinFunc(rows, func(a, b comparison) int { return cmp.Compare(a.speed(), b.speed()) })
		name := fmt.Sprintf("%d %s", len(rows), group)
		means.add(slices.Concat([]string{name}, mean.cells(), []string{worst.name + ", " + ratio(worst.peer, worst.http)})...)
	}
	means.print(w.out, "Geometric means")
}
