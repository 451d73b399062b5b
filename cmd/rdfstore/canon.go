package main

import (
	"context"
	"crypto/sha512"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func canonCommand() *cobra.Command {
	var options rdfio.CanonOptions
	cmd := &cobra.Command{
		Use:   "canon [flags] FILE",
		Short: "Write a file as canonical N-Quads (RDFC-1.0)",
		Long: `Write a file as canonical N-Quads, by RDFC-1.0. Files that are equal up to blank
node names give the same text, which can then be hashed, signed or diffed.`,
		Example: `  rdfstore canon planets.ttl | sha256sum`,
		Args:    arguments(1, 1),
	}
	cmd.Flags().Func("hash", "order blank nodes by the hash `NAME`: sha256 or sha384 (default sha256)", func(name string) error {
		switch strings.ReplaceAll(strings.ToLower(name), "-", "") {
		case "sha256":
			options.Hash = nil
		case "sha384":
			options.Hash = sha512.New384
		default:
			return errors.New("choose sha256 or sha384")
		}
		return nil
	})
	cmd.Flags().Int64Var(&options.MaxSteps, "max-steps", 0, "give up after `N` steps of search (default 2 million, and 100 for each quad)")
	return new(searchFlags).attach(cmd, func(ctx context.Context, files []rdf.Dataset) error {
		text, _, err := rdfio.Canonicalize(ctx, files[0], options)
		if err == nil {
			_, err = stdout.Write(text)
		}
		return err
	})
}
