package main

import (
	"context"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

type dumpFlags struct {
	db           dbFlags
	output       outputFlags
	graph        iriFlag
	defaultGraph bool
}

func dumpCommand() *cobra.Command {
	var f dumpFlags
	cmd := &cobra.Command{
		Use:   "dump (--db DIR | --endpoint URL) [flags]",
		Short: "Write a store's quads to standard output",
		Long: `Write a store's asserted quads to standard output.

N-Triples, Turtle and RDF/XML cannot hold graph names, so for a store with named
graphs they need --graph or --default-graph.`,
		Example: `  rdfstore dump --db data > data.nq
  rdfstore dump --db data --graph http://example.org/2026 --format ttl`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.db.endpoint.given() {
				return f.dumpRemotely(cmd.Context())
			}
			return f.db.read(func(db *store.DB) error { return f.dump(cmd.Context(), db) })
		},
	}
	f.db.registerWithEndpoint(cmd)
	f.output.register(cmd)
	cmd.Flags().Var(&f.graph, "graph", "write this named graph only")
	cmd.Flags().BoolVar(&f.defaultGraph, "default-graph", false, "write the default graph only")
	exclusive(cmd, "graph", "default-graph")
	return cmd
}

func (f *dumpFlags) dump(ctx context.Context, db *store.DB) error {
	graphs, err := f.graphs(ctx, db)
	if err != nil {
		return err
	}
	if f.output.inherited, err = db.Prefixes(ctx); err != nil {
		return err
	}
	quads := db.Quads(ctx, rdf.Triple{}, graphs...)
	if !f.output.holdsGraphNames() {
		quads = withoutGraphNames(quads)
	}
	return f.output.write(quads)
}

func (f *dumpFlags) dumpRemotely(ctx context.Context) (err error) {
	if f.output.inherited, err = f.db.endpoint.Prefixes(ctx); err != nil {
		return err
	}
	o := commandOptions{Format: string(f.output.format), Prefixes: f.output.allPrefixes()}
	if f.defaultGraph || !f.graph.term.IsZero() {
		o.Graph = &f.graph.term
	}
	return f.db.endpoint.run(ctx, remoteCall{name: "dump", options: o}, stdout)
}

const dumpAdvice = "choose --format nq, trig or jsonld, or one graph with --graph or --default-graph"

// graphs returns the graphs to write, in order; none stands for all.
func (f *dumpFlags) graphs(ctx context.Context, db *store.DB) ([]rdf.Term, error) {
	if f.defaultGraph || !f.graph.term.IsZero() {
		exists, err := db.HasGraph(ctx, f.graph.term)
		if err == nil && !exists {
			err = fmt.Errorf("%w: %s", store.ErrNoGraph, f.graph.term)
		}
		return []rdf.Term{f.graph.term}, err
	}
	if f.output.format == rdfio.NQuads {
		return nil, nil
	}
	named, err := db.Graphs(ctx)
	if err != nil {
		return nil, err
	}
	if len(named) > 0 && !f.output.holdsGraphNames() {
		for quad, err := range db.Quads(ctx, rdf.Triple{}, named...) {
			if err == nil {
				err = fmt.Errorf("%w such as %s: %s", rdfio.ErrNamedGraph, quad.Graph, dumpAdvice)
			}
			return nil, err
		}
	}
	return append([]rdf.Term{{}}, named...), nil
}

func withoutGraphNames(quads iter.Seq2[rdf.Quad, error]) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		for quad, err := range quads {
			if !yield(quad.Triple().In(rdf.Term{}), err) {
				return
			}
		}
	}
}
