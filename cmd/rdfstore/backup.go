package main

import (
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func backupCommand() *cobra.Command {
	var db dbFlags
	cmd := &cobra.Command{
		Use:     "backup --db DIR TARGET",
		Short:   "Copy a store into a new folder",
		Long:    `Copy a store into TARGET, which must be new or empty. The copy is a store that opens as it is.`,
		Example: `  rdfstore backup --db data data-copy`,
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := db.read(func(db *store.DB) error { return db.Backup(cmd.Context(), args[0]) })
			if err == nil {
				note("backed up to " + args[0])
			}
			return err
		},
	}
	db.register(cmd)
	return cmd
}
