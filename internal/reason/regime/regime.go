// Package regime defines the entailment regimes as data: axioms, rules and
// constraints over terms. Package datalog evaluates them.
package regime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// Regime says what follows from a graph. Its triples are generalised: any term
// may stand in any position.
type Regime interface {
	// Axioms returns the triples that hold in every graph.
	Axioms() []rdf.Triple
	// About gives the triples with subject t that hold wherever t is used.
	About(t rdf.Term, emit func(predicate, object rdf.Term))
	// Rules returns the rules. One that concludes a Clash is a constraint.
	Rules() []Rule
	// WellFormed reports whether an answer may rest on a triple with such a
	// subject and predicate.
	WellFormed(subject, predicate rdf.Kind) bool
	// Canonical returns the term that stands for t in answers.
	Canonical(t rdf.Term) rdf.Term
}

// The names of the regimes.
const (
	Simple = "simple"
	RDF    = "rdf"
	RDFS   = "rdfs"
	D      = "d"
	OWLRL  = "owl-rl"
	OWLDL  = "owl-dl" // it has no rules: see package direct
)

// Names lists the regimes that infer something. Each has a feature and layers
// in package storage.
var Names = []string{RDF, RDFS, D, OWLRL}

// Check returns an error unless name is Simple, OWLDL or one of Names.
func Check(name string) error {
	if name != Simple && name != OWLDL && !slices.Contains(Names, name) {
		return fmt.Errorf("unknown entailment regime %q: choose %s, %s, %s", name, Simple, strings.Join(Names, ", "), OWLDL)
	}
	return nil
}

// New returns the regime with one of the Names. The datatypes are as Recognised
// returns them.
func New(name string, datatypes Datatypes) Regime {
	switch name {
	case RDF:
		return rdfRegime{literals{datatypes}}
	case OWLRL:
		return owlRegime{literals{datatypes}}
	}
	return rdfsRegime{rdfRegime{literals{datatypes}}}
}

// helperPrefix starts the IRI of a predicate that only rules use. No valid IRI
// has a space, so data cannot mention one.
const helperPrefix = "rdfstore: "

// Helper returns a predicate that only rules use.
func Helper(name string) rdf.Term { return rdf.IRI(helperPrefix + name) }

// IsHelper reports whether t is a predicate that only rules use. Its triples are
// never well-formed, and a variable predicate in a rule does not match them.
func IsHelper(t rdf.Term) bool {
	return t.Kind() == rdf.KindIRI && strings.HasPrefix(t.Value(), helperPrefix)
}

// The helper predicates that have a meaning outside the rules.
var (
	// Clash marks an inconsistency. Its object is a string that describes it.
	Clash = term("$clash")
	// Respelled links to itself each predicate that has an object which is not canonical.
	Respelled = term("$respelled")
	// Canonical links each literal that is not canonical to the one that is.
	Canonical = term("$canonical")
	// Follows links a name of a thing that has many to the one that represents it.
	// Facts are stored under that name alone, and hold of all that follow it.
	Follows = term("$follows")
	// Void marks a closure that is of no use.
	Void = term("$void")
	// Merge is no predicate, but names a merge of graphs while a query reads it.
	Merge = term("$merge")
)
