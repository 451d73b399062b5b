package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
)

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "compare [flags] A B",
		Short:   "Tell whether two files are equal up to blank node names",
		Long:    `Tell whether two files hold the same quads, up to blank node names. Exits with 0 if so, and 1 if not.`,
		Example: `  rdfstore compare planets.ttl planets.nq`,
		Args:    arguments(2, 2),
	}
	return new(searchFlags).attach(cmd, func(ctx context.Context, files []rdf.Dataset) error {
		equivalent, err := files[0].Equivalent(ctx, files[1])
		if err != nil {
			return err
		}
		return answer(equivalent, "equivalent", "not equivalent")
	})
}
