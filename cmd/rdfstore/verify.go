package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func verifyCommand() *cobra.Command {
	var db dbFlags
	cmd := &cobra.Command{
		Use:     "verify (--db DIR | --endpoint URL)",
		Short:   "Check a store for damage",
		Long:    `Read the whole store and check its checksums, that all sort orders agree, and that every ID has its term.`,
		Example: `  rdfstore verify --db data`,
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			var err error
			if db.endpoint.given() {
				err = db.endpoint.run(cmd.Context(), remoteCall{name: "verify", doing: "verifying"}, io.Discard)
			} else {
				err = db.read(func(db *store.DB) error { return db.Verify(cmd.Context()) })
			}
			if err == nil {
				note("no damage found")
			}
			return err
		},
	}
	db.registerWithEndpoint(cmd)
	return cmd
}
