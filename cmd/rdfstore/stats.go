package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func statsCommand() *cobra.Command {
	var (
		db     dbFlags
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "stats --db DIR [--json]",
		Short:   "Show how much a store holds",
		Example: `  rdfstore stats --db data --json`,
		Args:    arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			return db.read(func(db *store.DB) error {
				stats, err := db.Stats()
				switch {
				case err != nil:
					return err
				case asJSON:
					return printJSON(stats)
				}
				return printStats(stats)
			})
		},
	}
	db.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "write JSON")
	return cmd
}

func printStats(stats store.Stats) error {
	regimes := make([]string, len(stats.Regimes))
	for i, regime := range stats.Regimes {
		if regimes[i] = string(regime); slices.Contains(stats.UnionRegimes, regime) {
			regimes[i] += " (also over the union of all graphs)"
		}
	}
	_, err := fmt.Fprintf(stdout, `quads           %s
terms           %s
named graphs    %s
size            %s
regimes         %s
format version  %d
`, humanize.Comma(stats.Quads), humanize.Comma(stats.Terms), humanize.Comma(stats.Graphs),
		humanize.IBytes(uint64(stats.Bytes)), cmp.Or(strings.Join(regimes, ", "), "none"), stats.FormatVersion)
	return err
}
