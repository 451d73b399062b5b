package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// regimeFlags are --entailment, --datatype and --import.
type regimeFlags struct {
	regime    store.Regime
	datatypes []string
	imports   [][2]string    // IRIs with their files
	imported  []store.Option // those that have been read
	sent      []remoteImport // the same, for a server
	anyRegime bool           // even simple can recognise datatypes
}

func (f *regimeFlags) register(cmd *cobra.Command, usage string) {
	f.regime = store.Simple
	cmd.Flags().Func("entailment", usage, func(name string) (err error) {
		f.regime, err = store.ParseRegime(name)
		return err
	})
	cmd.Flags().Func("datatype", "recognise the datatype `IRI`, in full or as xsd:integer; repeatable", f.addDatatype)
	f.registerImports(cmd)
	require(cmd, func() error {
		if f.regime == store.Simple && len(f.datatypes) > 0 && !f.anyRegime {
			return errors.New("--datatype needs an --entailment other than simple")
		}
		return nil
	})
}

func (f *regimeFlags) addDatatype(text string) error {
	if term, err := rdfio.ParseTerm(text, nil); err == nil && term.Kind() == rdf.KindIRI {
		text = term.Value()
	}
	f.datatypes = append(f.datatypes, text)
	return nil
}

// enable switches the regime on.
func (f *regimeFlags) enable(ctx context.Context, db *store.DB, options ...store.Option) error {
	return db.Reason(ctx, f.regime, append([]store.Option{store.Datatypes(f.datatypes...)}, options...)...)
}

// reasoning returns the options of a request that bear on switching a regime on for it.
func (f *requestFlags) reasoning() []store.Option {
	options := []store.Option{store.Memory(int64(f.memory))}
	if f.union {
		options = append(options, store.UnionDefaultGraph())
	}
	return options
}
