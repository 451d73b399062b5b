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
		Use:   "why (--db DIR | --data FILE ...) --entailment REGIME [flags] SUBJECT PREDICATE OBJECT",
		Short: "Show the asserted triples that a triple follows from",
		Long: `Show asserted triples that a triple follows from, as N-Quads.

Write each term as in Turtle: <iri>, prefix:name, a, "text" or 42. Exits with 0 if
the triple holds, and 1 if not.`,
		Example: `  rdfstore why --db data --entailment rdfs :halley a :Body`,
		Args:    arguments(3, 3),
		RunE:    func(cmd *cobra.Command, terms []string) error { return f.run(cmd.Context(), terms) },
	}
	flags := cmd.Flags()
	f.db.register(cmd)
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
	case f.db.dir == "" && len(f.data) == 0:
		return errors.New("name a store with --db DIR, or files with --data FILE")
	case len(f.data) == 0:
		return f.db.read(use)
	}
	db, err := store.OpenMemory(f.db.options()...)
	if err != nil {
		return err
	}
	return useAndClose(db, use)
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
	if errors.Is(err, store.ErrNotEntailed) {
		note("not entailed")
		return errNo
	} else if err == nil && len(causes) == 0 {
		note(fmt.Sprintf("it holds in every graph under %s", f.entailment.regime))
	}
	for i := 0; i < len(causes) && err == nil; i++ {
		_, err = fmt.Fprintln(stdout, causes[i])
	}
	return err
}

func (f *whyFlags) triple(ctx context.Context, db *store.DB, terms []string) (triple rdf.Triple, _ error) {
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
