package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

const (
	graphsNamespace  = "http://example.org/bench/"
	readingsPerGraph = 5
	quadsPerGraph    = 2 * readingsPerGraph
	droppedGraphs    = 50
	graphsFactor     = 100 // between the two stores
)

var graphQueries = []query{
	expectRows("subject in any graph", "SELECT * WHERE { GRAPH ?g { :reading7-1 ?p ?o } }", 2),
	expectRows("object in any graph", "SELECT * WHERE { GRAPH ?g { ?s :sensor :sensor7 } }", readingsPerGraph),
	expectRows("join in any graph", "SELECT * WHERE { GRAPH ?g { ?s :sensor :sensor7 ; :value ?value } }", readingsPerGraph),
	expectRows("optional in any graph", "SELECT * WHERE { GRAPH ?g { ?s :sensor :sensor7 OPTIONAL { ?s :value ?value } } }", readingsPerGraph),
	expectRows("all of one graph", "SELECT * WHERE { GRAPH :graph7 { ?s ?p ?o } }", quadsPerGraph),
}

func expectRows(name, text string, rows int) query {
	return query{name: name, text: text, expected: map[store.Regime]answer{store.Simple: {rows: rows}}}
}

func graphsCommand() *cobra.Command {
	var w workspace
	cmd := &cobra.Command{
		Use:     "graphs",
		Short:   "Compare GRAPH and DROP on many small named graphs and on a hundredth as many",
		Example: "  go run ./bench graphs --graphs 100000",
		Args:    cobra.NoArgs,
	}
	graphs := cmd.Flags().Int("graphs", 100_000, "how many graphs the large store has")
	return w.register(cmd, func(ctx context.Context, _ []string) error {
		if *graphs < droppedGraphs*graphsFactor {
			return fmt.Errorf("--graphs must be at least %d", droppedGraphs*graphsFactor)
		}
		small, err := w.measureGraphs(ctx, *graphs/graphsFactor)
		if err != nil {
			return err
		}
		large, err := w.measureGraphs(ctx, *graphs)
		if err != nil {
			return err
		}
		heading := fmt.Sprintf("%s and %s named graphs", count(*graphs/graphsFactor), count(*graphs))
		return w.printGrowth(heading, append(graphQueries, query{name: "DROP GRAPH"}), small, large)
	})
}

// measureGraphs times the graphQueries and then the dropping of a graph.
func (w *workspace) measureGraphs(ctx context.Context, graphs int) (all []measurement, err error) {
	dir := w.path("graphs")
	defer os.RemoveAll(dir)
	if _, err := w.loadGenerated(ctx, dir, func(out io.Writer) error { return writeGraphs(out, graphs) }, "--from", "trig"); err != nil {
		return nil, err
	}
	prefix := store.Prefix("", graphsNamespace)
	err = withStore(dir, func(db *store.DB) error {
		if all, err = measureAll(ctx, inProcess{db, []store.Option{prefix}}, graphQueries, store.Simple, w.budget); err != nil {
			return err
		}
		times := make([]time.Duration, droppedGraphs)
		for i := range times {
			drop := fmt.Sprintf("DROP GRAPH :graph%d", i*graphs/droppedGraphs)
			if times[i], err = timed(func() error { return db.Update(ctx, drop, prefix) }); err != nil {
				return err
			}
		}
		all = append(all, measurement{time: median(times)})
		return checkQuadCount(db, int64(graphs-droppedGraphs)*quadsPerGraph)
	})
	return all, err
}

func writeGraphs(out io.Writer, graphs int) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "@prefix : <%s> .\n", graphsNamespace)
	for g := range graphs {
		fmt.Fprintf(w, ":graph%d {\n", g)
		for r := range readingsPerGraph {
			fmt.Fprintf(w, ":reading%[1]d-%[2]d :sensor :sensor%[1]d ; :value %[3]d .\n", g, r, (g+r)%100)
		}
		fmt.Fprintln(w, "}")
	}
	return w.Flush()
}
