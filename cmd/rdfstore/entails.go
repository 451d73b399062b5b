package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func entailsCommand() *cobra.Command {
	f := regimeFlags{anyRegime: true}
	var memory size
	cmd := &cobra.Command{
		Use:     "entails [flags] A B",
		Short:   "Tell whether one file entails another",
		Long:    `Tell whether A entails B. Exits with 0 if so, and 1 if not. An inconsistent A entails everything.`,
		Example: `  rdfstore entails --entailment rdfs planets.ttl claim.ttl`,
		Args:    arguments(2, 2),
	}
	f.register(cmd, "the `REGIME`: simple, rdf, rdfs, d, owl-rl or owl-dl (default simple)")
	cmd.Flags().Var(&memory, "memory", "memory that owl-dl may use (default 1GiB)")
	return new(searchFlags).attach(cmd, func(ctx context.Context, files []rdf.Dataset) error {
		options, err := f.ontologyOptions(ctx)
		if err != nil {
			return err
		}
		limitHeap(memory)
		entailed, err := store.EntailsWith(ctx, files[0], files[1], append(options,
			store.Entailment(f.regime), store.Datatypes(f.datatypes...), store.Memory(int64(memory)), warnAtOnce())...)
		if err != nil {
			return err
		}
		return answer(entailed, "entailed", "not entailed")
	})
}
