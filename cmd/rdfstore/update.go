package main

import (
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func updateCommand() *cobra.Command {
	var (
		db      dbFlags
		request requestFlags
		source  sourceFlags
	)
	cmd := &cobra.Command{
		Use:   "update --db DIR [flags] [UPDATE | --file F]",
		Short: "Run a SPARQL update",
		Long: `Run a SPARQL update, given as an argument, in a file or on standard input.

The whole request is one transaction. The store is created if it does not exist.`,
		Example: `  rdfstore update --db data --prefix =http://example.org/ 'INSERT DATA { :deimos :orbits :mars }'`,
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			defer request.warnings.print()
			update, err := request.read(cmd.Context(), args, &source, store.CheckUpdate)
			if err != nil || request.check {
				return err
			}
			made := newStoreWarning(db.dir)
			err = db.create(func(db *store.DB) error {
				return db.Update(cmd.Context(), update.text, update.options...)
			})
			if err == nil && made != "" {
				warn(made)
			}
			return err
		},
	}
	db.register(cmd)
	db.registerWorkers(cmd)
	request.register(cmd)
	source.register(cmd)
	return cmd
}
