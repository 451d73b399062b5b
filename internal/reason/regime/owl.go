package regime

import (
	"slices"

	"github.com/rdfstore/rdfstore/rdf"
)

// owlRegime is the OWL 2 RL/RDF rules of OWL 2 Profiles, whose names the comments
// use. Six are left out, since the schema rules turn their axioms into subclasses
// and subproperties: cax-eqc1, cax-eqc2, prp-eqp1, prp-eqp2, cls-int2 and cls-uni.
type owlRegime struct{ literals }

var (
	owlSameAs   = term("owl:sameAs")
	rdfsLiteral = term("rdfs:Literal")
)

func (r owlRegime) Axioms() []rdf.Triple {
	return slices.Concat(r.axioms(),
		r.declared("?d a rdfs:Datatype"), triples("rdfs:Literal a rdfs:Datatype"), // dt-type1
		each("owl:Thing owl:Nothing", "* a owl:Class"), // cls-thing, cls-nothing1
		each(`rdfs:label rdfs:comment rdfs:seeAlso rdfs:isDefinedBy owl:deprecated owl:versionInfo
			owl:priorVersion owl:backwardCompatibleWith owl:incompatibleWith`, "* a owl:AnnotationProperty")) // prp-ap
}

func (r owlRegime) About(t rdf.Term, emit func(predicate, object rdf.Term)) {
	if t.Kind() != rdf.KindLiteral {
		emit(owlSameAs, t) // eq-ref
	} else if r.about(t, emit) { // dt-type2
		emit(rdfType, rdfsLiteral)
	}
}

func (r owlRegime) Rules() []Rule {
	return slices.Concat(hierarchyRules(), r.rules(), []Rule{r.emptySubclass()}, // with dt-eq and dt-not-type
		propertyRules(), classRules(), schemaRules(), listRules(), r.equalityRules())
}

func substitution(from, to string) Rule {
	s := rule("?a owl:sameAs ?b, "+from+" => "+to).distinct("?a", "?b")
	s.Substitutes = true
	return s
}

// IndividualEquality returns the rules of owl:sameAs for subjects and objects.
func IndividualEquality() []Rule {
	return []Rule{
		rule("?x owl:sameAs ?y => ?y owl:sameAs ?x"),                   // eq-sym
		rule("?x owl:sameAs ?y, ?y owl:sameAs ?z => ?x owl:sameAs ?z"), // eq-trans
		substitution("?a ?p ?o", "?b ?p ?o"),                           // eq-rep-s
		substitution("?s ?p ?a", "?s ?p ?b"),                           // eq-rep-o
	}
}

func (r owlRegime) equalityRules() []Rule {
	return append(IndividualEquality(),
		substitution("?s ?a ?o", "?s ?b ?o"), // eq-rep-p
		constraint("two things are both the same and different (eq-diff1)", "?x owl:sameAs ?y, ?x owl:differentFrom ?y"),
		constraint("two different values must be the same (dt-diff)", "?x owl:sameAs ?y").distinct("?x", "?y").when(r.differ, "?x", "?y"),
	)
}

func propertyRules() []Rule {
	const denial = "?n owl:sourceIndividual ?x, ?n owl:assertionProperty ?p, "
	return []Rule{
		rule("?p a owl:FunctionalProperty | ?x ?p ?y, ?x ?p ?z => ?y owl:sameAs ?z").distinct("?y", "?z"),        // prp-fp
		rule("?p a owl:InverseFunctionalProperty | ?y ?p ?x, ?z ?p ?x => ?y owl:sameAs ?z").distinct("?y", "?z"), // prp-ifp
		rule("?p a owl:SymmetricProperty | ?x ?p ?y => ?y ?p ?x"),                                                // prp-symp
		rule("?p a owl:TransitiveProperty | ?x ?p ?y, ?y ?p ?z => ?x ?p ?z"),                                     // prp-trp
		rule("?p owl:inverseOf ?q | ?x ?p ?y => ?y ?q ?x"),                                                       // prp-inv1
		rule("?p owl:inverseOf ?q | ?x ?q ?y => ?y ?p ?x"),                                                       // prp-inv2
		constraint("an irreflexive property links something to itself (prp-irp)", "?p a owl:IrreflexiveProperty | ?x ?p ?x"),
		constraint("an asymmetric property holds both ways (prp-asyp)", "?p a owl:AsymmetricProperty | ?x ?p ?y, ?y ?p ?x"),
		constraint("disjoint properties link the same pair (prp-pdw)", "?p owl:propertyDisjointWith ?q | ?x ?p ?y, ?x ?q ?y"),
		constraint("a denied triple holds (prp-npa1)", denial+"?n owl:targetIndividual ?y | ?x ?p ?y"),
		constraint("a denied triple holds (prp-npa2)", denial+"?n owl:targetValue ?y | ?x ?p ?y"),
	}
}

func classRules() []Rule {
	const (
		on        = ", ?r owl:onProperty ?p | "
		twoValues = "?x ?p ?y, ?x a ?r, ?x ?p ?z"
		tooMany   = "a property has a value where its cardinality is 0 "
	)
	return []Rule{
		rule("?r owl:someValuesFrom ?c" + on + "?x ?p ?y, ?y a ?c => ?x a ?r"), // cls-svf1
		rule("?r owl:someValuesFrom owl:Thing" + on + "?x ?p ?y => ?x a ?r"),   // cls-svf2
		rule("?r owl:allValuesFrom ?c" + on + "?x a ?r, ?x ?p ?y => ?y a ?c"),  // cls-avf
		rule("?r owl:hasValue ?y" + on + "?x a ?r => ?x ?p ?y"),                // cls-hv1
		rule("?r owl:hasValue ?y" + on + "?x ?p ?y => ?x a ?r"),                // cls-hv2

		// cls-maxc2, cls-maxqc3 and cls-maxqc4
		rule("?r owl:maxCardinality 1"+on+twoValues+" => ?y owl:sameAs ?z").distinct("?y", "?z"),
		rule("?r owl:maxQualifiedCardinality 1, ?r owl:onClass ?c"+on+twoValues+", ?y a ?c, ?z a ?c => ?y owl:sameAs ?z").distinct("?y", "?z"),
		rule("?r owl:maxQualifiedCardinality 1, ?r owl:onClass owl:Thing"+on+twoValues+" => ?y owl:sameAs ?z").distinct("?y", "?z"),

		constraint(tooMany+"(cls-maxc1)", "?r owl:maxCardinality 0"+on+"?x a ?r, ?x ?p ?y"),
		constraint(tooMany+"(cls-maxqc1)", "?r owl:maxQualifiedCardinality 0, ?r owl:onClass ?c"+on+"?x a ?r, ?x ?p ?y, ?y a ?c"),
		constraint(tooMany+"(cls-maxqc2)", "?r owl:maxQualifiedCardinality 0, ?r owl:onClass owl:Thing"+on+"?x a ?r, ?x ?p ?y"),
		constraint("something is an owl:Nothing (cls-nothing2)", "?x a owl:Nothing"),
		constraint("something is in a class and its complement (cls-com)", "?c owl:complementOf ?d | ?x a ?c, ?x a ?d"),
		constraint("something is in two disjoint classes (cax-dw)", "?c owl:disjointWith ?d | ?x a ?c, ?x a ?d"),
	}
}

func schemaRules() []Rule {
	const (
		reflexive      = "?p rdfs:subPropertyOf ?p, ?p owl:equivalentProperty ?p"
		sameProperty   = ", ?r owl:onProperty ?p, ?s owl:onProperty ?p, ?c rdfs:subClassOf ?d => "
		nestedProperty = ", ?r owl:onProperty ?p, ?s owl:onProperty ?q, ?p rdfs:subPropertyOf ?q => "
	)
	return []Rule{
		rule("?c a owl:Class => ?c rdfs:subClassOf ?c, ?c owl:equivalentClass ?c"),                 // scm-cls
		rule("?c a owl:Class => ?c rdfs:subClassOf owl:Thing, owl:Nothing rdfs:subClassOf ?c"),     // scm-cls
		rule("?c owl:equivalentClass ?d => ?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?c"),          // scm-eqc1
		rule("?c rdfs:subClassOf ?d, ?d rdfs:subClassOf ?c => ?c owl:equivalentClass ?d"),          // scm-eqc2
		rule("?p a owl:ObjectProperty => " + reflexive),                                            // scm-op
		rule("?p a owl:DatatypeProperty => " + reflexive),                                          // scm-dp
		rule("?p owl:equivalentProperty ?q => ?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?p"), // scm-eqp1
		rule("?p rdfs:subPropertyOf ?q, ?q rdfs:subPropertyOf ?p => ?p owl:equivalentProperty ?q"), // scm-eqp2
		rule("?p rdfs:domain ?c, ?c rdfs:subClassOf ?d => ?p rdfs:domain ?d"),                      // scm-dom1
		rule("?p rdfs:subPropertyOf ?q, ?q rdfs:domain ?c => ?p rdfs:domain ?c"),                   // scm-dom2
		rule("?p rdfs:range ?c, ?c rdfs:subClassOf ?d => ?p rdfs:range ?d"),                        // scm-rng1
		rule("?p rdfs:subPropertyOf ?q, ?q rdfs:range ?c => ?p rdfs:range ?c"),                     // scm-rng2
		rule("?r owl:hasValue ?v, ?s owl:hasValue ?v" + nestedProperty + "?r rdfs:subClassOf ?s"),  // scm-hv

		// scm-svf1, scm-svf2, scm-avf1 and scm-avf2
		rule("?r owl:someValuesFrom ?c, ?s owl:someValuesFrom ?d" + sameProperty + "?r rdfs:subClassOf ?s"),
		rule("?r owl:someValuesFrom ?c, ?s owl:someValuesFrom ?c" + nestedProperty + "?r rdfs:subClassOf ?s"),
		rule("?r owl:allValuesFrom ?c, ?s owl:allValuesFrom ?d" + sameProperty + "?r rdfs:subClassOf ?s"),
		rule("?r owl:allValuesFrom ?c, ?s owl:allValuesFrom ?c" + nestedProperty + "?s rdfs:subClassOf ?r"),
	}
}
