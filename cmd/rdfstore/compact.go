package main

import (
	"context"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func compactCommand() *cobra.Command {
	var db dbFlags
	cmd := &cobra.Command{
		Use:     "compact (--db DIR | --endpoint URL)",
		Short:   "Give back the space of deleted quads and unused terms",
		Example: `  rdfstore compact --db data`,
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			stats, err := compact(cmd.Context(), &db)
			if err == nil {
				note("compacted " + count(stats.Quads, "quad") + " into " + humanize.IBytes(uint64(stats.Bytes)))
			}
			return err
		},
	}
	db.registerWithEndpoint(cmd)
	return cmd
}

func compact(ctx context.Context, db *dbFlags) (store.Stats, error) {
	if db.endpoint.given() {
		return fetch[store.Stats](ctx, &db.endpoint, remoteCall{name: "compact", changes: true, doing: "compacting"})
	}
	if err := db.change(func(db *store.DB) error { return db.Compact(ctx) }); err != nil {
		return store.Stats{}, err
	}
	return db.stats(ctx) // the size is final only once the writer has closed the store
}
