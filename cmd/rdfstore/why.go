package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

type whyFlags struct {
	db         dbFlags
	input      inputFlags
	entailment regimeFlags
	data       []string
	graphs     []rdf.Term
	union      bool
	prefixes   prefixes
	timeout    duration
	memory     size
}

func whyCommand() *cobra.Command {
	var f whyFlags
	cmd := &cobra.Command{
		Use:   "why (--db DIR | --endpoint URL | --data FILE ...) --entailment REGIME [flags] SUBJECT PREDICATE OBJECT",
		Short: "Show the asserted triples that a triple follows from",
		Long: `Show asserted triples that a triple follows from, as N-Quads.

Write each term as in Turtle: <iri>, prefix:name, a, "text" or 42. Exits with 0 if
the triple holds, and 1 if not.`,
		Example: `  rdfstore why --db data --entailment rdfs :halley a :Body`,
		Args:    arguments(3, 3),
		RunE:    func(cmd *cobra.Command, terms []string) error { return f.run(cmd.Context(), terms) },
	}
	flags := cmd.Flags()
	f.db.registerWithEndpoint(cmd)
	flags.StringArrayVar(&f.data, "data", nil, "answer from `FILE`, loaded into a temporary store; repeatable")
	f.entailment.register(cmd, "the `REGIME`: rdf, rdfs, d, owl-rl or owl-dl")
	flags.Func("graph", "look in the named graph `IRI`; repeat it for a merge of graphs", f.addGraph)
	flags.BoolVar(&f.union, "union-default-graph", false, "look in the union of all graphs")
	flags.Var(&f.prefixes, "prefix", "declare a prefix, as `NAME=IRI`; repeatable")
	flags.Var(&f.timeout, "timeout", "give up after this long")
	flags.Var(&f.memory, "memory", "memory that the search may use (default 1GiB)")
	f.input.register(cmd)
	exclusive(cmd, "db", "data")
	exclusive(cmd, "db", "datatype")
	exclusive(cmd, "endpoint", "datatype")
	exclusive(cmd, "graph", "union-default-graph")
	return cmd
}

func (f *whyFlags) addGraph(text string) error {
	var graph iriFlag
	err := graph.Set(text)
	f.graphs = append(f.graphs, graph.term)
	return err
}

func (f *whyFlags) run(ctx context.Context, terms []string) error {
	use := func(db *store.DB) error { return f.explain(ctx, db, terms) }
	switch {
	case f.entailment.regime == store.Simple:
		return errors.New("name a regime with --entailment; under simple, only what is asserted holds")
	case !f.db.named() && len(f.data) == 0:
		return errors.New("name a store with --db DIR, a server with --endpoint URL, or files with --data FILE")
	case f.db.endpoint.given():
		return f.explainRemotely(ctx, terms)
	case len(f.data) == 0:
		return f.db.read(use)
	}
	return f.db.temporary(use)
}

func (f *whyFlags) explain(ctx context.Context, db *store.DB, terms []string) error {
	options := []store.Option{store.Entailment(f.entailment.regime), store.Timeout(time.Duration(f.timeout)), store.Memory(int64(f.memory))}
	if f.union {
		options = append(options, store.UnionDefaultGraph())
	} else if len(f.graphs) > 0 {
		options = append(options, store.Dataset(f.graphs, nil))
	}
	if len(f.data) > 0 {
		if _, err := loadPaths(ctx, db, f.data, &f.input); err != nil {
			return err
		}
		if err := f.entailment.enable(ctx, db, options...); err != nil {
			return err
		}
	}
	triple, err := f.triple(ctx, db, terms)
	if err != nil {
		return err
	}
	ontology, err := f.entailment.ontologyOptions(ctx)
	if err != nil {
		return err
	}
	causes, err := db.Why(ctx, triple, append(options, ontology...)...)
	if err != nil && !errors.Is(err, store.ErrNotEntailed) {
		return err
	}
	found := explanation{Entailed: err == nil}
	for _, quad := range causes {
		found.Causes = append(found.Causes, quad.String())
	}
	return f.print(found)
}

func (f *whyFlags) explainRemotely(ctx context.Context, terms []string) error {
	triple, err := f.triple(ctx, &f.db.endpoint, terms)
	if err != nil {
		return err
	}
	o := commandOptions{Triple: triple[:], Graphs: f.graphs, Union: f.union, Timeout: f.timeout, Memory: f.memory}
	if err := f.entailment.addTo(ctx, &o); err != nil {
		return err
	}
	found, err := fetch[explanation](ctx, &f.db.endpoint, remoteCall{name: "why", options: o})
	if err != nil {
		return err
	}
	return f.print(found)
}

type explanation struct {
	Entailed bool
	Causes   []string // as N-Quads
}

func (f *whyFlags) print(found explanation) (err error) {
	if !found.Entailed {
		note("not entailed")
		return errNo
	}
	if len(found.Causes) == 0 {
		note(fmt.Sprintf("it holds in every graph under %s", f.entailment.regime))
	}
	for i := 0; i < len(found.Causes) && err == nil; i++ {
		_, err = fmt.Fprintln(stdout, found.Causes[i])
	}
	return err
}

func (f *whyFlags) triple(ctx context.Context, db prefixSource, terms []string) (triple rdf.Triple, _ error) {
	stored, err := db.Prefixes(ctx)
	if err != nil {
		return triple, err
	}
	if terms[1] == "a" {
		terms[1] = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
	}
	for i, text := range terms {
		if triple[i], err = rdfio.ParseTerm(text, f.prefixes.over(stored)); err != nil {
			return triple, fmt.Errorf("%s: %w\nwrite a term as <iri>, prefix:name, \"text\" or 42, and quote it from the shell", text, err)
		}
	}
	return triple, nil
}
