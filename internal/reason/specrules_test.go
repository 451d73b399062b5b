package reason

import "github.com/rdfstore/rdfstore/internal/reason/regime"

// The rules as the specifications give them, for the naive closure. They share
// nothing with package regime: none is left out, split or helped along. A rule with
// nothing after "=>" finds an inconsistency. The rules that read lists or literals
// are code, in naive_test.go.
var specRules = map[string]string{regime.RDF: rdfRules, regime.RDFS: rdfsRules, regime.D: rdfsRules, regime.OWLRL: owlRules}

const rdfRules = `
rdfD2  ?s ?p ?o => ?p rdf:type rdf:Property`

const rdfsRules = rdfRules + `
rdfs2  ?p rdfs:domain ?c, ?s ?p ?o => ?s rdf:type ?c
rdfs3  ?p rdfs:range ?c, ?s ?p ?o => ?o rdf:type ?c
rdfs4  ?s ?p ?o => ?s rdf:type rdfs:Resource, ?o rdf:type rdfs:Resource
rdfs5  ?a rdfs:subPropertyOf ?b, ?b rdfs:subPropertyOf ?c => ?a rdfs:subPropertyOf ?c
rdfs6  ?p rdf:type rdf:Property => ?p rdfs:subPropertyOf ?p
rdfs7  ?a rdfs:subPropertyOf ?b, ?s ?a ?o => ?s ?b ?o
rdfs8  ?c rdf:type rdfs:Class => ?c rdfs:subClassOf rdfs:Resource
rdfs9  ?a rdfs:subClassOf ?b, ?s rdf:type ?a => ?s rdf:type ?b
rdfs10 ?c rdf:type rdfs:Class => ?c rdfs:subClassOf ?c
rdfs11 ?a rdfs:subClassOf ?b, ?b rdfs:subClassOf ?c => ?a rdfs:subClassOf ?c
rdfs12 ?p rdf:type rdfs:ContainerMembershipProperty => ?p rdfs:subPropertyOf rdfs:member
rdfs13 ?d rdf:type rdfs:Datatype => ?d rdfs:subClassOf rdfs:Literal`

const owlRules = `
eq-sym    ?x owl:sameAs ?y => ?y owl:sameAs ?x
eq-trans  ?x owl:sameAs ?y, ?y owl:sameAs ?z => ?x owl:sameAs ?z
eq-rep-s  ?s owl:sameAs ?t, ?s ?p ?o => ?t ?p ?o
eq-rep-p  ?p owl:sameAs ?t, ?s ?p ?o => ?s ?t ?o
eq-rep-o  ?o owl:sameAs ?t, ?s ?p ?o => ?s ?p ?t
eq-diff1  ?x owl:differentFrom ?y, ?x owl:sameAs ?y =>
prp-dom   ?p rdfs:domain ?c, ?x ?p ?y => ?x rdf:type ?c
prp-rng   ?p rdfs:range ?c, ?x ?p ?y => ?y rdf:type ?c
prp-fp    ?p rdf:type owl:FunctionalProperty, ?x ?p ?y1, ?x ?p ?y2 => ?y1 owl:sameAs ?y2
prp-ifp   ?p rdf:type owl:InverseFunctionalProperty, ?y1 ?p ?x, ?y2 ?p ?x => ?y1 owl:sameAs ?y2
prp-irp   ?p rdf:type owl:IrreflexiveProperty, ?x ?p ?x =>
prp-symp  ?p rdf:type owl:SymmetricProperty, ?x ?p ?y => ?y ?p ?x
prp-asyp  ?p rdf:type owl:AsymmetricProperty, ?x ?p ?y, ?y ?p ?x =>
prp-trp   ?p rdf:type owl:TransitiveProperty, ?x ?p ?y, ?y ?p ?z => ?x ?p ?z
prp-spo1  ?p rdfs:subPropertyOf ?q, ?x ?p ?y => ?x ?q ?y
prp-eqp1  ?p owl:equivalentProperty ?q, ?x ?p ?y => ?x ?q ?y
prp-eqp2  ?p owl:equivalentProperty ?q, ?x ?q ?y => ?x ?p ?y
prp-pdw   ?p owl:propertyDisjointWith ?q, ?x ?p ?y, ?x ?q ?y =>
prp-inv1  ?p owl:inverseOf ?q, ?x ?p ?y => ?y ?q ?x
prp-inv2  ?p owl:inverseOf ?q, ?x ?q ?y => ?y ?p ?x
prp-npa1  ?n owl:sourceIndividual ?x, ?n owl:assertionProperty ?p, ?n owl:targetIndividual ?y, ?x ?p ?y =>
prp-npa2  ?n owl:sourceIndividual ?x, ?n owl:assertionProperty ?p, ?n owl:targetValue ?y, ?x ?p ?y =>
cls-nothing2 ?x rdf:type owl:Nothing =>
cls-com   ?c owl:complementOf ?d, ?x rdf:type ?c, ?x rdf:type ?d =>
cls-svf1  ?x owl:someValuesFrom ?y, ?x owl:onProperty ?p, ?u ?p ?v, ?v rdf:type ?y => ?u rdf:type ?x
cls-svf2  ?x owl:someValuesFrom owl:Thing, ?x owl:onProperty ?p, ?u ?p ?v => ?u rdf:type ?x
cls-avf   ?x owl:allValuesFrom ?y, ?x owl:onProperty ?p, ?u rdf:type ?x, ?u ?p ?v => ?v rdf:type ?y
cls-hv1   ?x owl:hasValue ?y, ?x owl:onProperty ?p, ?u rdf:type ?x => ?u ?p ?y
cls-hv2   ?x owl:hasValue ?y, ?x owl:onProperty ?p, ?u ?p ?y => ?u rdf:type ?x
cls-maxc1 ?x owl:maxCardinality 0, ?x owl:onProperty ?p, ?u rdf:type ?x, ?u ?p ?y =>
cls-maxc2 ?x owl:maxCardinality 1, ?x owl:onProperty ?p, ?u rdf:type ?x, ?u ?p ?y1, ?u ?p ?y2 => ?y1 owl:sameAs ?y2
cls-maxqc1 ?x owl:maxQualifiedCardinality 0, ?x owl:onProperty ?p, ?x owl:onClass ?c, ?u rdf:type ?x, ?u ?p ?y, ?y rdf:type ?c =>
cls-maxqc2 ?x owl:maxQualifiedCardinality 0, ?x owl:onProperty ?p, ?x owl:onClass owl:Thing, ?u rdf:type ?x, ?u ?p ?y =>
cls-maxqc3 ?x owl:maxQualifiedCardinality 1, ?x owl:onProperty ?p, ?x owl:onClass ?c, ?u rdf:type ?x, ?u ?p ?y1, ?y1 rdf:type ?c, ?u ?p ?y2, ?y2 rdf:type ?c => ?y1 owl:sameAs ?y2
cls-maxqc4 ?x owl:maxQualifiedCardinality 1, ?x owl:onProperty ?p, ?x owl:onClass owl:Thing, ?u rdf:type ?x, ?u ?p ?y1, ?u ?p ?y2 => ?y1 owl:sameAs ?y2
cax-sco   ?c rdfs:subClassOf ?d, ?x rdf:type ?c => ?x rdf:type ?d
cax-eqc1  ?c owl:equivalentClass ?d, ?x rdf:type ?c => ?x rdf:type ?d
cax-eqc2  ?c owl:equivalentClass ?d, ?x rdf:type ?d => ?x rdf:type ?c
cax-dw    ?c owl:disjointWith ?d, ?x rdf:type ?c, ?x rdf:type ?d =>
scm-cls   ?c rdf:type owl:Class => ?c rdfs:subClassOf ?c, ?c owl:equivalentClass ?c, ?c rdfs:subClassOf owl:Thing, owl:Nothing rdfs:subClassOf ?c
scm-sco   ?a rdfs:subClassOf ?b, ?b rdfs:subClassOf ?c => ?a rdfs:subClassOf ?c
scm-eqc1  ?a owl:equivalentClass ?b => ?a rdfs:subClassOf ?b, ?b rdfs:subClassOf ?a
scm-eqc2  ?a rdfs:subClassOf ?b, ?b rdfs:subClassOf ?a => ?a owl:equivalentClass ?b
scm-op    ?p rdf:type owl:ObjectProperty => ?p rdfs:subPropertyOf ?p, ?p owl:equivalentProperty ?p
scm-dp    ?p rdf:type owl:DatatypeProperty => ?p rdfs:subPropertyOf ?p, ?p owl:equivalentProperty ?p
scm-spo   ?a rdfs:subPropertyOf ?b, ?b rdfs:subPropertyOf ?c => ?a rdfs:subPropertyOf ?c
scm-eqp1  ?a owl:equivalentProperty ?b => ?a rdfs:subPropertyOf ?b, ?b rdfs:subPropertyOf ?a
scm-eqp2  ?a rdfs:subPropertyOf ?b, ?b rdfs:subPropertyOf ?a => ?a owl:equivalentProperty ?b
scm-dom1  ?p rdfs:domain ?a, ?a rdfs:subClassOf ?b => ?p rdfs:domain ?b
scm-dom2  ?q rdfs:domain ?c, ?p rdfs:subPropertyOf ?q => ?p rdfs:domain ?c
scm-rng1  ?p rdfs:range ?a, ?a rdfs:subClassOf ?b => ?p rdfs:range ?b
scm-rng2  ?q rdfs:range ?c, ?p rdfs:subPropertyOf ?q => ?p rdfs:range ?c
scm-hv    ?a owl:hasValue ?i, ?a owl:onProperty ?p, ?b owl:hasValue ?i, ?b owl:onProperty ?q, ?p rdfs:subPropertyOf ?q => ?a rdfs:subClassOf ?b
scm-svf1  ?a owl:someValuesFrom ?y, ?a owl:onProperty ?p, ?b owl:someValuesFrom ?z, ?b owl:onProperty ?p, ?y rdfs:subClassOf ?z => ?a rdfs:subClassOf ?b
scm-svf2  ?a owl:someValuesFrom ?y, ?a owl:onProperty ?p, ?b owl:someValuesFrom ?y, ?b owl:onProperty ?q, ?p rdfs:subPropertyOf ?q => ?a rdfs:subClassOf ?b
scm-avf1  ?a owl:allValuesFrom ?y, ?a owl:onProperty ?p, ?b owl:allValuesFrom ?z, ?b owl:onProperty ?p, ?y rdfs:subClassOf ?z => ?a rdfs:subClassOf ?b
scm-avf2  ?a owl:allValuesFrom ?y, ?a owl:onProperty ?p, ?b owl:allValuesFrom ?y, ?b owl:onProperty ?q, ?p rdfs:subPropertyOf ?q => ?b rdfs:subClassOf ?a`
