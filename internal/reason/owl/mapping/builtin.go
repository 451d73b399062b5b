package mapping

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// The built-in terms have the same Node in every Graph. Each group is a range.
const (
	none Node = iota

	// Predicates that are syntax: their subject is an expression, a list or an axiom.
	rdfFirst
	rdfRest
	owlIntersectionOf
	owlUnionOf
	owlComplementOf
	owlOneOf
	owlDatatypeComplementOf
	owlOnDatatype
	owlWithRestrictions
	owlOnProperty
	owlOnClass
	owlOnDataRange
	owlSomeValuesFrom
	owlAllValuesFrom
	owlHasValue
	owlHasSelf
	owlMinCardinality
	owlMaxCardinality
	owlCardinality
	owlMinQualifiedCardinality
	owlMaxQualifiedCardinality
	owlQualifiedCardinality
	owlMembers
	owlDistinctMembers
	owlSourceIndividual
	owlAssertionProperty
	owlTargetIndividual
	owlTargetValue

	// The facets, which are syntax too, in the order of owl.Facet.
	xsdMinInclusive
	xsdMinExclusive
	xsdMaxInclusive
	xsdMaxExclusive
	xsdLength
	xsdMinLength
	xsdMaxLength
	xsdPattern
	rdfLangRange

	// Predicates that state an axiom.
	rdfType
	rdfsSubClassOf
	owlEquivalentClass
	owlDisjointWith
	owlDisjointUnionOf
	owlHasKey
	rdfsSubPropertyOf
	owlEquivalentProperty
	owlPropertyDisjointWith
	owlInverseOf
	owlPropertyChainAxiom
	rdfsDomain
	rdfsRange
	owlSameAs
	owlDifferentFrom

	// Predicates that entail nothing.
	rdfsLabel
	rdfsComment
	rdfsSeeAlso
	rdfsIsDefinedBy
	owlDeprecated
	owlVersionInfo
	owlPriorVersion
	owlBackwardCompatibleWith
	owlIncompatibleWith
	owlImports
	owlVersionIRI
	owlAnnotatedSource
	owlAnnotatedProperty
	owlAnnotatedTarget
	rdfReifies

	// Types that declare an entity.
	owlClass
	rdfsClass
	rdfsDatatype
	owlDataRange
	owlObjectProperty
	owlDatatypeProperty
	owlAnnotationProperty
	owlOntologyProperty
	rdfProperty
	owlNamedIndividual

	// Types that entail nothing.
	owlOntology
	owlAxiom
	owlAnnotation
	owlDeprecatedClass
	owlDeprecatedProperty

	// Types that are syntax.
	rdfList
	owlRestriction
	owlAllDifferent
	owlAllDisjointClasses
	owlAllDisjointProperties
	owlNegativePropertyAssertion

	// Types that state a characteristic, in the order of owl.Characteristic.
	owlFunctionalProperty
	owlInverseFunctionalProperty
	owlReflexiveProperty
	owlIrreflexiveProperty
	owlSymmetricProperty
	owlAsymmetricProperty
	owlTransitiveProperty

	// Built-in entities, and the empty list.
	owlThing
	owlNothing
	rdfsResource
	owlTopObjectProperty
	owlBottomObjectProperty
	owlTopDataProperty
	owlBottomDataProperty
	rdfsLiteral
	rdfPlainLiteral
	rdfXMLLiteral
	rdfLangString
	rdfHTML
	rdfJSON
	owlReal
	owlRational
	rdfNil

	numBuiltIn
)

// builtInNames lists the built-in terms in the order of their constants.
const builtInNames = `
	rdf:first rdf:rest owl:intersectionOf owl:unionOf owl:complementOf owl:oneOf owl:datatypeComplementOf owl:onDatatype
	owl:withRestrictions owl:onProperty owl:onClass owl:onDataRange owl:someValuesFrom owl:allValuesFrom owl:hasValue
	owl:hasSelf owl:minCardinality owl:maxCardinality owl:cardinality owl:minQualifiedCardinality
	owl:maxQualifiedCardinality owl:qualifiedCardinality owl:members owl:distinctMembers owl:sourceIndividual
	owl:assertionProperty owl:targetIndividual owl:targetValue

	xsd:minInclusive xsd:minExclusive xsd:maxInclusive xsd:maxExclusive xsd:length xsd:minLength xsd:maxLength xsd:pattern
	rdf:langRange

	rdf:type rdfs:subClassOf owl:equivalentClass owl:disjointWith owl:disjointUnionOf owl:hasKey rdfs:subPropertyOf
	owl:equivalentProperty owl:propertyDisjointWith owl:inverseOf owl:propertyChainAxiom rdfs:domain rdfs:range owl:sameAs
	owl:differentFrom

	rdfs:label rdfs:comment rdfs:seeAlso rdfs:isDefinedBy owl:deprecated owl:versionInfo owl:priorVersion
	owl:backwardCompatibleWith owl:incompatibleWith owl:imports owl:versionIRI owl:annotatedSource owl:annotatedProperty
	owl:annotatedTarget rdf:reifies

	owl:Class rdfs:Class rdfs:Datatype owl:DataRange owl:ObjectProperty owl:DatatypeProperty owl:AnnotationProperty
	owl:OntologyProperty rdf:Property owl:NamedIndividual

	owl:Ontology owl:Axiom owl:Annotation owl:DeprecatedClass owl:DeprecatedProperty

	rdf:List owl:Restriction owl:AllDifferent owl:AllDisjointClasses owl:AllDisjointProperties
	owl:NegativePropertyAssertion

	owl:FunctionalProperty owl:InverseFunctionalProperty owl:ReflexiveProperty owl:IrreflexiveProperty
	owl:SymmetricProperty owl:AsymmetricProperty owl:TransitiveProperty

	owl:Thing owl:Nothing rdfs:Resource owl:topObjectProperty owl:bottomObjectProperty owl:topDataProperty
	owl:bottomDataProperty rdfs:Literal rdf:PlainLiteral rdf:XMLLiteral rdf:langString rdf:HTML rdf:JSON owl:real
	owl:rational rdf:nil`

var builtInTerms, builtInNodes = func() ([]rdf.Term, map[rdf.Term]Node) {
	terms, nodes := []rdf.Term{none: {}}, map[rdf.Term]Node{}
	for name := range strings.FieldsSeq(builtInNames) {
		prefix, local, _ := strings.Cut(name, ":")
		t := rdf.IRI(vocab.Prefixes[prefix] + local)
		nodes[t], terms = Node(len(terms)), append(terms, t)
	}
	return terms, nodes
}()

func (n Node) in(first, last Node) bool { return first <= n && n <= last }

func (n Node) isSyntaxPredicate() bool { return n.in(rdfFirst, rdfLangRange) }
func (n Node) isSetOperator() bool     { return n.in(owlIntersectionOf, owlOneOf) }
func (n Node) isDeclarationType() bool { return n.in(owlClass, owlNamedIndividual) }
func (n Node) isSyntaxType() bool      { return n.in(rdfList, owlNegativePropertyAssertion) }
func (n Node) isCharacteristic() bool  { return n.in(owlFunctionalProperty, owlTransitiveProperty) }

const (
	w3   = "http://www.w3.org/"
	swrl = w3 + "2003/11/swrl#"
)

func hasNamespace(t rdf.Term, namespace string) bool {
	return t.Kind() == rdf.KindIRI && strings.HasPrefix(t.Value(), namespace)
}

// isReserved reports whether t is in a namespace that OWL 2 keeps for itself.
func isReserved(t rdf.Term) bool {
	return hasNamespace(t, w3) &&
		(hasNamespace(t, vocab.RDF) || hasNamespace(t, vocab.RDFS) || hasNamespace(t, vocab.OWL) || hasNamespace(t, vocab.XSD))
}

// short writes a term for a message, with a prefix if it is reserved.
func short(t rdf.Term) string {
	for prefix, namespace := range vocab.Prefixes {
		if hasNamespace(t, namespace) {
			return prefix + ":" + t.Value()[len(namespace):]
		}
	}
	if isAnonymous(t) {
		return "a blank node"
	}
	return t.String()
}
