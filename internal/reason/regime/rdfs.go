package regime

import (
	"slices"

	"github.com/rdfstore/rdfstore/rdf"
)

// rdfsRegime is RDFS entailment, as in RDF 1.1 Semantics. With more datatypes
// recognised, it is the regime D.
type rdfsRegime struct{ rdfRegime }

var (
	rdfsResource   = term("rdfs:Resource")
	rdfsDomain     = term("rdfs:domain")
	rdfsRange      = term("rdfs:range")
	rdfsMembership = term("rdfs:ContainerMembershipProperty")
)

func (r rdfsRegime) Axioms() []rdf.Triple {
	return slices.Concat(r.rdfRegime.Axioms(),
		r.declared("?d a rdfs:Datatype"), // rdfs1
		each("rdf:type rdf:value rdfs:member rdfs:seeAlso rdfs:isDefinedBy rdfs:comment rdfs:label", "* rdfs:domain rdfs:Resource"),
		each("rdfs:domain rdfs:range rdfs:subPropertyOf", "* rdfs:domain rdf:Property"),
		each("rdf:subject rdf:predicate rdf:object", "* rdfs:domain rdf:Statement, * rdfs:range rdfs:Resource"),
		each("rdf:first rdf:rest", "* rdfs:domain rdf:List"),
		each("rdf:type rdfs:domain rdfs:range rdfs:subClassOf", "* rdfs:range rdfs:Class"),
		each("rdf:first rdf:value rdfs:member rdfs:seeAlso rdfs:isDefinedBy", "* rdfs:range rdfs:Resource"),
		each("rdfs:comment rdfs:label", "* rdfs:range rdfs:Literal"),
		each("rdf:Alt rdf:Bag rdf:Seq", "* rdfs:subClassOf rdfs:Container"),
		triples(`rdfs:subClassOf rdfs:domain rdfs:Class, rdfs:subPropertyOf rdfs:range rdf:Property,
			rdf:rest rdfs:range rdf:List, rdfs:ContainerMembershipProperty rdfs:subClassOf rdf:Property,
			rdfs:isDefinedBy rdfs:subPropertyOf rdfs:seeAlso, rdfs:Datatype rdfs:subClassOf rdfs:Class`))
}

func (r rdfsRegime) About(t rdf.Term, emit func(predicate, object rdf.Term)) {
	r.rdfRegime.About(t, emit)
	emit(rdfType, rdfsResource) // rdfs4a, rdfs4b
	if isMembership(t) {
		emit(rdfType, rdfsMembership)
		emit(rdfsDomain, rdfsResource)
		emit(rdfsRange, rdfsResource)
	}
}

func (r rdfsRegime) Rules() []Rule {
	return slices.Concat(r.rdfRegime.Rules(), hierarchyRules(), []Rule{
		rule("?p a rdf:Property => ?p rdfs:subPropertyOf ?p"),                              // rdfs6
		rule("?c a rdfs:Class => ?c rdfs:subClassOf rdfs:Resource, ?c rdfs:subClassOf ?c"), // rdfs8, rdfs10
		rule("?p a rdfs:ContainerMembershipProperty => ?p rdfs:subPropertyOf rdfs:member"), // rdfs12
		rule("?d a rdfs:Datatype => ?d rdfs:subClassOf rdfs:Literal"),                      // rdfs13
		r.emptySubclass(),
	})
}

// hierarchyRules are the rules that RDFS and OWL 2 RL share.
func hierarchyRules() []Rule {
	return []Rule{
		rule("?c rdfs:subClassOf ?d | ?x a ?c => ?x a ?d"),                                     // rdfs9, cax-sco
		rule("?p rdfs:domain ?c | ?x ?p ?y => ?x a ?c"),                                        // rdfs2, prp-dom
		rule("?p rdfs:range ?c | ?x ?p ?y => ?y a ?c"),                                         // rdfs3, prp-rng
		rule("?p rdfs:subPropertyOf ?q | ?x ?p ?y => ?x ?q ?y"),                                // rdfs7, prp-spo1
		rule("?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?r => ?p rdfs:subPropertyOf ?r"), // rdfs5, scm-spo
		rule("?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?e => ?c rdfs:subClassOf ?e"),          // rdfs11, scm-sco
	}
}
