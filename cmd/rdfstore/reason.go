package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

type reasonFlags struct {
	db          dbFlags
	entailment  regimeFlags
	off, union  bool
	memory      size
	timeout     duration
	maxInferred int64
}

func reasonCommand() *cobra.Command {
	var r reasonFlags
	cmd := &cobra.Command{
		Use:   "reason (--db DIR | --endpoint URL) --entailment REGIME [--union-default-graph] [--off]",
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
			if r.entailment.regime == store.Simple {
				return errors.New("name a regime with --entailment: rdf, rdfs, d, owl-rl or owl-dl; simple is always on")
			}
			switchRegime := r.switchInFolder
			if r.db.endpoint.given() {
				switchRegime = r.switchRemotely
			}
			err := switchRegime(cmd.Context())
			if err == nil {
				note(fmt.Sprintf("%s is %s", r.entailment.regime, r.state()))
			}
			return err
		},
	}
	r.db.registerWithEndpoint(cmd)
	r.entailment.register(cmd, "the `REGIME`: rdf, rdfs, d, owl-rl or owl-dl")
	cmd.Flags().BoolVar(&r.off, "off", false, "switch it off and drop its inferences")
	cmd.Flags().BoolVar(&r.union, "union-default-graph", false, "keep the inferences of the union of all graphs too")
	cmd.Flags().Int64Var(&r.maxInferred, "max-inferred", 0, "refuse from now on to infer more than `N` triples in one graph (at first 50 million, and 50 for each asserted)")
	cmd.Flags().Var(&r.memory, "memory", "memory that the reasoning may use (default 2GiB)")
	cmd.Flags().Var(&r.timeout, "timeout", "give up after this long")
	exclusive(cmd, "off", "datatype")
	exclusive(cmd, "off", "import")
	exclusive(cmd, "off", "max-inferred")
	return cmd
}

func (r *reasonFlags) state() string {
	switch {
	case r.off && r.union:
		return "off for the union of all graphs"
	case r.off:
		return "off"
	case r.union:
		return "on, also for the union of all graphs"
	}
	return "on"
}

func (r *reasonFlags) switchInFolder(ctx context.Context) error {
	limitHeap(r.memory)
	options, err := r.entailment.ontologyOptions(ctx)
	if err != nil {
		return err
	}
	options = append(options, store.Memory(int64(r.memory)), store.Timeout(time.Duration(r.timeout)), store.MaxInferred(r.maxInferred), warnAtOnce())
	return r.db.change(func(db *store.DB) error {
		switch {
		case r.off && r.union:
			return db.DisableUnion(ctx, r.entailment.regime)
		case r.off:
			return db.DisableRegime(ctx, r.entailment.regime)
		case r.union:
			options = append(options, store.UnionDefaultGraph())
		}
		return r.entailment.enable(ctx, db, options...)
	})
}

func (r *reasonFlags) switchRemotely(ctx context.Context) error {
	o := commandOptions{Memory: r.memory, Timeout: r.timeout, MaxInferred: r.maxInferred, Datatypes: r.entailment.datatypes, Off: r.off, Union: r.union}
	if err := r.entailment.addTo(ctx, &o); err != nil {
		return err
	}
	return r.db.endpoint.run(ctx, remoteCall{name: "reason", options: o, changes: true, doing: "reasoning"}, io.Discard)
}
