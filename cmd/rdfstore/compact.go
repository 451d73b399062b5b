package main

import (
	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func compactCommand() *cobra.Command {
	var db dbFlags
	cmd := &cobra.Command{
		Use:     "compact --db DIR",
		Short:   "Give back the space of deleted quads and unused terms",
		Example: `  rdfstore compact --db data`,
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := db.change(func(db *store.DB) error { return db.Compact(cmd.Context()) }); err != nil {
				return err
			}
			// The size is final only once the writer has closed the store.
			return db.read(func(db *store.DB) error {
				stats, err := db.Stats()
				if err == nil {
					note("compacted " + count(stats.Quads, "quad") + " into " + humanize.IBytes(uint64(stats.Bytes)))
				}
				return err
			})
		},
	}
	db.register(cmd)
	return cmd
}
