package regime

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// rdfRegime is RDF entailment, as in RDF 1.1 Semantics.
type rdfRegime struct{ literals }

var rdfProperty = term("rdf:Property")

func (r rdfRegime) Axioms() []rdf.Triple {
	return slices.Concat(r.axioms(), triples("rdf:nil a rdf:List"),
		each("type subject predicate object first rest value", "rdf:* a rdf:Property"))
}

func (r rdfRegime) About(t rdf.Term, emit func(predicate, object rdf.Term)) {
	r.about(t, emit)
	if isMembership(t) {
		emit(rdfType, rdfProperty)
	}
}

func (r rdfRegime) Rules() []Rule {
	return append(r.rules(), rule("?s ?p ?o => ?p a rdf:Property")) // rdfD2
}

// isMembership reports whether t is one of rdf:_1, rdf:_2 and so on.
func isMembership(t rdf.Term) bool {
	digits, found := strings.CutPrefix(t.Value(), vocab.RDF+"_")
	return found && t.Kind() == rdf.KindIRI && digits != "" && digits[0] != '0' && strings.Trim(digits, "0123456789") == ""
}
