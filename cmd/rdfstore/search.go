package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
)

// searchFlags are the flags of compare, entails and lean, which search for a
// mapping of blank nodes and may take exponential time.
type searchFlags struct {
	input   inputFlags
	timeout duration
}

// attach makes cmd read its arguments as RDF and run search on them.
func (f *searchFlags) attach(cmd *cobra.Command, search func(context.Context, []rdf.Dataset) error) *cobra.Command {
	cmd.Flags().Var(&f.timeout, "timeout", "give up, with exit code 2, after this long")
	f.input.register(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		ctx, cancel := f.timeout.limit(cmd.Context())
		defer cancel()
		datasets, err := f.input.datasets(ctx, paths)
		if err == nil {
			err = search(ctx, datasets)
		}
		if errors.Is(err, context.DeadlineExceeded) {
			return fmt.Errorf("no answer within the --timeout of %s", &f.timeout)
		}
		return err
	}
	return cmd
}
