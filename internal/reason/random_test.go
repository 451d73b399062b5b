package reason

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/rdf"
)

// In a shape, I is an individual, C a class, P a property, L a literal, D a datatype,
// V a term of the vocabulary, N a new node, and a letter in brackets a new list of such.
var (
	instanceShapes = []string{"I rdf:type C", "I P I", "I P I", "I P I", "I P L"}
	rdfsShapes     = []string{
		"C rdfs:subClassOf C", "C rdfs:subClassOf C", "P rdfs:subPropertyOf P", "P rdfs:domain C", "P rdfs:range C",
		"I rdf:_2 I", "P rdfs:range D", "I rdf:type D", "P rdfs:subPropertyOf _:b",
	}
	// These make the schema depend on instances.
	metaShapes = []string{
		"P rdfs:subPropertyOf V, C P C", "P rdfs:subPropertyOf V, P P P", "V rdfs:subPropertyOf P", "V rdfs:domain C", "V rdfs:range C",
		"C rdfs:subClassOf rdfs:Datatype", "C rdfs:subClassOf rdfs:ContainerMembershipProperty, P rdf:type C", "D rdfs:subClassOf C", "C rdfs:subClassOf D",
	}
	owlShapes = []string{
		"I owl:sameAs I", "I owl:sameAs I", "C owl:sameAs C", "P owl:sameAs P", "I owl:differentFrom I", "P rdfs:subPropertyOf owl:sameAs", "P owl:sameAs V, C P C",
		"C owl:equivalentClass C", "P owl:equivalentProperty P", "P owl:inverseOf P", "C rdf:type owl:Class",
		"P rdf:type owl:ObjectProperty", "P rdf:type owl:DatatypeProperty",
		"P rdf:type owl:TransitiveProperty", "P rdf:type owl:TransitiveProperty", "P rdf:type owl:SymmetricProperty",
		"C rdfs:subClassOf owl:TransitiveProperty, P rdf:type C",
		"P rdf:type owl:FunctionalProperty", "P rdf:type owl:InverseFunctionalProperty",
		"P rdf:type owl:IrreflexiveProperty", "P rdf:type owl:AsymmetricProperty", "P owl:propertyDisjointWith P",
		"C owl:disjointWith C", "C owl:complementOf C", "C rdfs:subClassOf owl:Nothing",
		"R owl:onProperty P, R owl:someValuesFrom C", "R owl:onProperty P, R owl:someValuesFrom owl:Thing", "R owl:onProperty P, R owl:someValuesFrom D",
		"R owl:onProperty P, R owl:allValuesFrom C", "R owl:onProperty P, R owl:hasValue I", "R owl:onProperty P, R owl:hasValue L",
		"R owl:onProperty P, R owl:maxCardinality #", "R owl:onProperty P, R owl:maxQualifiedCardinality #, R owl:onClass C",
		"R owl:onProperty P, R owl:maxQualifiedCardinality #, R owl:onClass owl:Thing",
		"N owl:sourceIndividual I, N owl:assertionProperty P, N owl:targetIndividual I",
		"N owl:sourceIndividual I, N owl:assertionProperty P, N owl:targetValue L",
		"C owl:intersectionOf (C)", "C owl:unionOf (C)", "C owl:oneOf (I)", "P owl:propertyChainAxiom (P)", "C owl:hasKey (P)",
		"N rdf:type owl:AllDifferent, N owl:members (I)", "N rdf:type owl:AllDifferent, N owl:distinctMembers (I)",
		"N rdf:type owl:AllDisjointClasses, N owl:members (C)", "N rdf:type owl:AllDisjointProperties, N owl:members (P)",
	}
	pools = map[string][]string{
		"I": {":a", ":b", ":c", ":d", ":e", "_:b"},
		"C": {":A", ":B", ":C", ":D"},
		"P": {":p", ":q", ":r"},
		"L": {`"x"`, "x@en", "1", "01^^xsd:integer", "1.0^^xsd:decimal", "-1", "2^^xsd:byte", "1^^:unknown", "0^^xsd:positiveInteger"},
		"D": {"xsd:string", "xsd:integer", "xsd:positiveInteger", "rdf:langString"},
		"V": {"rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range"},
		"#": {"0^^xsd:nonNegativeInteger", "1^^xsd:nonNegativeInteger", "1"},
	}
)

var (
	usesVocabulary = regexp.MustCompile(`\bV\b`)
	equates        = regexp.MustCompile(`subPropertyOf owl:sameAs|Functional`)
)

// generator makes small graphs in which the rules of a regime run into each other.
// Each one keeps to a few shapes, or everything would be the same as everything.
type generator struct {
	*rand.Rand
	shapes []string
	nodes  int
}

func newGenerator(seed uint64, name string) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.shapes = append(g.shapes, instanceShapes...)
	g.choose(rdfsShapes, 3)
	g.choose(metaShapes, g.IntN(3))
	if name == regime.OWLRL {
		g.choose(owlShapes, 5)
	}
	// Were rdf:type to imply owl:sameAs, every term would be related to every
	// other by every other, and no closure would be small.
	if slices.ContainsFunc(g.shapes, usesVocabulary.MatchString) {
		g.shapes = slices.DeleteFunc(g.shapes, equates.MatchString)
	}
	return g
}

func (g *generator) choose(shapes []string, n int) {
	for range n {
		g.shapes = append(g.shapes, g.pick(shapes))
	}
}

func (g *generator) pick(from []string) string { return from[g.IntN(len(from))] }

func (g *generator) node() string {
	g.nodes++
	return fmt.Sprint(":n", g.nodes)
}

// statement returns the triples of one shape.
func (g *generator) statement() rdf.Graph {
	same := map[string]string{"N": g.node(), "R": g.pick(pools["C"])}
	var text, lists string
	for w := range strings.FieldsSeq(strings.ReplaceAll(g.pick(g.shapes), ",", " ,")) {
		switch {
		case same[w] != "":
			w = same[w]
		case pools[w] != nil:
			w = g.pick(pools[w])
		case w[0] == '(':
			pool := pools[w[1:2]]
			w = "rdf:nil"
			for range 1 + g.IntN(3) {
				cell := g.node()
				lists += fmt.Sprintf(", %s rdf:first %s, %s rdf:rest %s", cell, g.pick(pool), cell, w)
				w = cell
			}
		}
		text += w + " "
	}
	return graphOf(text + lists)
}
