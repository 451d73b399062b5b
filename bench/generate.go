package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
)

// generatorFlags choose the generated data.
type generatorFlags struct {
	triples int64
	seed    uint64
}

func (f *generatorFlags) register(cmd *cobra.Command, triples int64) {
	cmd.Flags().Int64Var(&f.triples, "triples", triples, "size of the generated data")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the generated data")
}

func generateCommand() *cobra.Command {
	var flags generatorFlags
	cmd := &cobra.Command{
		Use:     "generate FOLDER|-",
		Short:   "Write the university workload, or only its data to standard output",
		Example: "  go run ./bench generate --triples 10000000 university",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" {
				_, err := university.Generate(cmd.OutOrStdout(), flags.triples, flags.seed)
				return err
			}
			census, err := university.WriteWorkload(args[0], flags.triples, flags.seed)
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "wrote %d triples to %s\n", census.Triples, args[0])
			}
			return err
		},
	}
	flags.register(cmd, 1_000_000)
	return cmd
}
