package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

type prefixFlags struct {
	db     dbFlags
	set    prefixes
	remove []string
	json   bool
}

func prefixCommand() *cobra.Command {
	var f prefixFlags
	cmd := &cobra.Command{
		Use:     "prefix (--db DIR | --endpoint URL) [NAME=IRI ...] [--remove NAME]",
		Aliases: []string{"prefixes"},
		Short:   "List, set or remove the prefixes that a store remembers",
		Long: `List, set or remove the prefixes that a store remembers.

A store learns the prefixes of what it loads. Queries and updates can use them
without PREFIX, and tables and Turtle are written with them.`,
		Example: `  rdfstore prefix --db data
  rdfstore prefix --db data ex=http://example.org/ --remove old`,
		Args: arguments(0, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, arg := range args {
				if err := f.set.Set(arg); err != nil {
					return usageError(cmd, fmt.Errorf("%s: %w", arg, err))
				}
			}
			ctx := cmd.Context()
			if len(args)+len(f.remove) == 0 {
				return f.db.readPrefixes(func(db prefixSource) error { return f.list(ctx, db) })
			}
			if f.db.endpoint.given() {
				return f.db.endpoint.run(ctx, remoteCall{name: "prefix", options: commandOptions{Set: f.set.pairs, Remove: f.remove}, changes: true}, io.Discard)
			}
			return f.db.change(func(db *store.DB) error {
				return db.Write(ctx, func(tx *store.Tx) error { return f.change(ctx, tx) })
			})
		},
	}
	f.db.registerWithEndpoint(cmd)
	cmd.Flags().StringArrayVar(&f.remove, "remove", nil, "forget the prefix `NAME`; repeatable")
	cmd.Flags().BoolVar(&f.json, "json", false, "list them as a JSON object")
	return cmd
}

func (f *prefixFlags) list(ctx context.Context, db prefixSource) error {
	stored, err := db.Prefixes(ctx)
	switch {
	case err != nil:
		return err
	case f.json:
		return printJSON(stored)
	case len(stored) == 0:
		note("the store remembers no prefixes")
	}
	for _, name := range slices.Sorted(maps.Keys(stored)) {
		if _, err := fmt.Fprintf(stdout, "PREFIX %s: <%s>\n", name, stored[name]); err != nil {
			return err
		}
	}
	return nil
}

func (f *prefixFlags) change(ctx context.Context, tx *store.Tx) error {
	stored, err := tx.Prefixes(ctx)
	if err != nil {
		return err
	}
	for _, name := range f.remove {
		if name = strings.TrimSuffix(name, ":"); stored[name] == "" {
			return fmt.Errorf("the store has no prefix %q", name+":")
		}
		if err := tx.DeletePrefix(name); err != nil {
			return err
		}
	}
	for name, namespace := range f.set.pairs {
		if err := tx.SetPrefix(name, namespace); err != nil {
			return err
		}
	}
	return nil
}
