package main

import "github.com/spf13/cobra"

func convertCommand() *cobra.Command {
	var (
		input  inputFlags
		output outputFlags
	)
	cmd := &cobra.Command{
		Use:   "convert [flags] FILE|-",
		Short: "Rewrite an RDF file in another format",
		Example: `  rdfstore convert planets.ttl > planets.nq
  rdfstore convert --format ttl --prefix =http://example.org/ ontology.owl`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := output.write(input.quads(cmd.Context(), args[0]))
			if err == nil {
				input.reportSkipped()
			}
			return err
		},
	}
	output.register(cmd)
	cmd.Flags().BoolVar(&output.canonical, "canonical", false, "spell nq or nt canonically, keeping the order and the labels; see also canon")
	input.onPrefix = output.learn
	cmd.Flags().Var(&input.graph, "graph", "put the default graph's triples into this named graph")
	input.register(cmd)
	return cmd
}
