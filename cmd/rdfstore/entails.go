package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func entailsCommand() *cobra.Command {
	f := regimeFlags{anyRegime: true}
	cmd := &cobra.Command{
		Use:     "entails [flags] A B",
		Short:   "Tell whether one file entails another",
		Long:    `Tell whether A entails B. Exits with 0 if so, and 1 if not. An inconsistent A entails everything.`,
		Example: `  rdfstore entails --entailment rdfs planets.ttl claim.ttl`,
		Args:    arguments(2, 2),
	}
	f.register(cmd, "the `REGIME`: simple, rdf, rdfs, d or owl-rl (default simple)")
	return new(searchFlags).attach(cmd, func(ctx context.Context, files []rdf.Dataset) error {
		entailed, err := store.Entails(ctx, files[0], files[1], f.regime, f.datatypes...)
		if err != nil {
			return err
		}
		return answer(entailed, "entailed", "not entailed")
	})
}
