package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func leanCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:     "lean [flags] FILE",
		Short:   "Write a file without its redundant blank nodes",
		Example: `  rdfstore lean --format ttl merged.ttl`,
		Args:    arguments(1, 1),
	}
	output.register(cmd)
	search := searchFlags{input: inputFlags{onPrefix: output.learn}}
	return search.attach(cmd, func(ctx context.Context, files []rdf.Dataset) error {
		lean, err := store.Lean(ctx, files[0])
		if err != nil {
			return err
		}
		return output.write(func(yield func(rdf.Quad, error) bool) {
			for _, quad := range lean {
				if !yield(quad, nil) {
					return
				}
			}
		})
	})
}
