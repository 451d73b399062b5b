package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func reasonCommand() *cobra.Command {
	var (
		db          dbFlags
		f           regimeFlags
		off, union  bool
		memory      size
		timeout     duration
		maxInferred int64
	)
	cmd := &cobra.Command{
		Use:   "reason --db DIR --entailment REGIME [--union-default-graph] [--off]",
		Short: "Switch an entailment regime on or off",
		Long: `Switch an entailment regime on or off for a store.

While a regime is on, every write keeps its inferences up to date, and a query
can ask for it with --entailment.

Each graph has its own inferences. A query over several graphs reasons over their
merge, in memory. With --union-default-graph the store keeps the inferences of the
union of all graphs too, and with --off as well it drops just those.

Under owl-dl, --import stores its file as the named graph of that IRI.`,
		Example: `  rdfstore reason --db data --entailment rdfs
  rdfstore reason --db data --entailment owl-rl --union-default-graph
  rdfstore reason --db data --entailment rdfs --off`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.regime == store.Simple {
				return errors.New("name a regime with --entailment: rdf, rdfs, d, owl-rl or owl-dl; simple is always on")
			}
			limitHeap(memory)
			state := "on"
			options, err := f.ontologyOptions(cmd.Context())
			if err != nil {
				return err
			}
			options = append(options, store.Memory(int64(memory)), store.Timeout(time.Duration(timeout)), store.MaxInferred(maxInferred), warnAtOnce())
			err = db.change(func(db *store.DB) error {
				switch {
				case off && union:
					state = "off for the union of all graphs"
					return db.DisableUnion(cmd.Context(), f.regime)
				case off:
					state = "off"
					return db.DisableRegime(cmd.Context(), f.regime)
				case union:
					state, options = "on, also for the union of all graphs", append(options, store.UnionDefaultGraph())
				}
				return f.enable(cmd.Context(), db, options...)
			})
			if err == nil {
				note(fmt.Sprintf("%s is %s", f.regime, state))
			}
			return err
		},
	}
	db.register(cmd)
	f.register(cmd, "the `REGIME`: rdf, rdfs, d, owl-rl or owl-dl")
	cmd.Flags().BoolVar(&off, "off", false, "switch it off and drop its inferences")
	cmd.Flags().BoolVar(&union, "union-default-graph", false, "keep the inferences of the union of all graphs too")
	cmd.Flags().Int64Var(&maxInferred, "max-inferred", 0, "refuse from now on to infer more than `N` triples in one graph (at first 50 million, and 50 for each asserted)")
	cmd.Flags().Var(&memory, "memory", "memory that the reasoning may use (default 2GiB)")
	cmd.Flags().Var(&timeout, "timeout", "give up after this long")
	exclusive(cmd, "off", "datatype")
	exclusive(cmd, "off", "import")
	exclusive(cmd, "off", "max-inferred")
	return cmd
}
