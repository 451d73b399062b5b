package store

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/reason/homomorphism"
	"github.com/rdfstore/rdfstore/rdf"
)

// Entails reports whether g entails h under a regime: whether h, with its blank
// nodes standing for anything, matches what follows from g. Inconsistent data
// entails everything. Each graph of h is matched in the graph of g that has its
// name. The datatypes are as for [DB.EnableRegime], but [Simple] may have some too.
// Blank nodes and literals inside triple terms count as they do outside.
//
// It works in memory and needs no store. The search is exponential at worst: if
// ctx ends first, the error is its cause.
func Entails(ctx context.Context, g, h rdf.Dataset, regime Regime, datatypes ...string) (bool, error) {
	return EntailsWith(ctx, g, h, Entailment(regime), Datatypes(datatypes...))
}

// EntailsWith is [Entails] with options, of which [Entailment], [Datatypes] and
// [Timeout] apply, and under [OWLDL] also [Import], [Memory], [OnReasoning] and
// [OnWarning].
func EntailsWith(ctx context.Context, g, h rdf.Dataset, options ...Option) (bool, error) {
	s, err := newSettings(options)
	if err == nil {
		err = checkDatasets(ctx, g, h)
	}
	if err != nil {
		return false, err
	}
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	if s.regime != OWLDL {
		return reason.Entails(ctx, g, h, string(s.regime), s.reasoning.Datatypes)
	}
	entailed, warnings, err := reason.EntailsDirect(ctx, g, h, s.request(nil), s.reasoning.Datatypes)
	s.warnOfOntology(warnings)
	return entailed, err
}

// Lean returns d without the quads that say nothing new: a smallest subset into
// which some mapping of blank nodes sends all of d. The quads keep their order and
// their blank nodes. See [Entails] for the cost.
func Lean(ctx context.Context, d rdf.Dataset) (rdf.Dataset, error) {
	if err := checkDatasets(ctx, d); err != nil {
		return nil, err
	}
	return homomorphism.Lean(ctx, d)
}

func checkDatasets(ctx context.Context, datasets ...rdf.Dataset) error {
	for _, d := range datasets {
		for _, q := range d {
			if err := q.Validate(); err != nil {
				return err
			}
		}
	}
	return context.Cause(ctx)
}
