package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func reasonCommand() *cobra.Command {
	var (
		db  dbFlags
		f   regimeFlags
		off bool
	)
	cmd := &cobra.Command{
		Use:   "reason --db DIR --entailment REGIME [--off]",
		Short: "Switch an entailment regime on or off",
		Long: `Switch an entailment regime on or off for a store.

While a regime is on, every write keeps its inferences up to date, and a query
can ask for it with --entailment.`,
		Example: `  rdfstore reason --db data --entailment rdfs
  rdfstore reason --db data --entailment rdfs --off`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.regime == store.Simple {
				return errors.New("name a regime with --entailment: rdf, rdfs, d or owl-rl; simple is always on")
			}
			state := "on"
			err := db.change(func(db *store.DB) error {
				if off {
					state = "off"
					return db.DisableRegime(cmd.Context(), f.regime)
				}
				return db.EnableRegime(cmd.Context(), f.regime, f.datatypes...)
			})
			if err == nil {
				note(fmt.Sprintf("%s is %s", f.regime, state))
			}
			return err
		},
	}
	db.register(cmd)
	f.register(cmd, "the `REGIME`: rdf, rdfs, d or owl-rl")
	cmd.Flags().BoolVar(&off, "off", false, "switch it off and drop its inferences")
	exclusive(cmd, "off", "datatype")
	return cmd
}
