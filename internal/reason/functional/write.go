// Package functional writes axioms in the functional-style syntax of OWL 2, which
// is how tests and benchmarks hand an ontology to other reasoners.
package functional

import (
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Document returns an ontology of the axioms that declares the entities of v.
func Document(v *owl.Vocabulary, axioms []owl.Axiom) string {
	w, lines := writer{v}, []string{"Ontology(<urn:ontology>"}
	declare := func(kind string, name rdf.Term) {
		if name.Kind() == rdf.KindIRI && !strings.HasPrefix(name.Value(), vocab.OWL) {
			lines = append(lines, call("Declaration", call(kind, name.String())))
		}
	}
	for c := range owl.Class(v.NumClasses()) {
		declare("Class", v.Expression(c).Name)
	}
	for p := 0; p < v.NumObjectProperties(); p += 2 {
		declare("ObjectProperty", v.ObjectPropertyName(owl.ObjectProperty(p)))
	}
	for p := range owl.DataProperty(v.NumDataProperties()) {
		declare("DataProperty", v.DataPropertyName(p))
	}
	for i := range owl.Individual(v.NumIndividuals()) {
		declare("NamedIndividual", v.IndividualName(i))
	}
	return strings.Join(append(append(lines, each(axioms, w.axiom)...), ")\n"), "\n")
}

// Axiom returns the text of one axiom.
func Axiom(v *owl.Vocabulary, a owl.Axiom) string { return writer{v}.axiom(a) }

type writer struct{ v *owl.Vocabulary }

func call(name string, arguments ...string) string {
	return name + "(" + strings.Join(arguments, " ") + ")"
}

func each[T any](members []T, write func(T) string) []string {
	texts := make([]string, len(members))
	for i, member := range members {
		texts[i] = write(member)
	}
	return texts
}

func (w writer) individual(i owl.Individual) string {
	if w.v.IsAnonymous(i) {
		return "_:a" + strconv.Itoa(int(i))
	}
	return w.v.IndividualName(i).String()
}

var quoted = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func (w writer) literal(l owl.Literal) string {
	t := w.v.LiteralTerm(l)
	text := `"` + quoted.Replace(t.Value()) + `"`
	if t.Language() != "" {
		return text + "@" + termkey.Tag(t)
	}
	return text + "^^<" + t.Datatype() + ">"
}

func (w writer) dataProperty(p owl.DataProperty) string { return w.v.DataPropertyName(p).String() }

func (w writer) property(p owl.ObjectProperty) string {
	if p.IsInverse() {
		return call("ObjectInverseOf", w.property(p.Named()))
	}
	return w.v.ObjectPropertyName(p).String()
}

var rangeNames = [...]string{
	owl.DataIntersectionOf: "DataIntersectionOf", owl.DataUnionOf: "DataUnionOf", owl.DataComplementOf: "DataComplementOf",
	owl.DataOneOf: "DataOneOf", owl.DatatypeRestriction: "DatatypeRestriction",
}

func (w writer) dataRange(r owl.DataRange) string {
	e := w.v.RangeExpression(r)
	if e.Kind == owl.Datatype {
		return e.Name.String()
	}
	arguments := append(each(e.Operands, w.dataRange), each(e.Literals, w.literal)...)
	for _, f := range e.Facets {
		arguments = append(arguments, "<"+f.Facet.IRI()+">", w.literal(f.Value))
	}
	return call(rangeNames[e.Kind], arguments...)
}

var classNames = [...]string{
	owl.ObjectIntersectionOf: "ObjectIntersectionOf", owl.ObjectUnionOf: "ObjectUnionOf", owl.ObjectComplementOf: "ObjectComplementOf",
	owl.ObjectOneOf: "ObjectOneOf", owl.ObjectSomeValuesFrom: "ObjectSomeValuesFrom", owl.ObjectAllValuesFrom: "ObjectAllValuesFrom",
	owl.ObjectHasValue: "ObjectHasValue", owl.ObjectHasSelf: "ObjectHasSelf", owl.ObjectMinCardinality: "ObjectMinCardinality",
	owl.ObjectMaxCardinality: "ObjectMaxCardinality", owl.ObjectExactCardinality: "ObjectExactCardinality",
	owl.DataSomeValuesFrom: "DataSomeValuesFrom", owl.DataAllValuesFrom: "DataAllValuesFrom", owl.DataHasValue: "DataHasValue",
	owl.DataMinCardinality: "DataMinCardinality", owl.DataMaxCardinality: "DataMaxCardinality", owl.DataExactCardinality: "DataExactCardinality",
}

func (w writer) class(c owl.Class) string {
	e := w.v.Expression(c)
	if e.Kind == owl.NamedClass {
		return e.Name.String()
	}
	name, arguments := classNames[e.Kind], each(e.Operands, w.class)
	if strings.HasSuffix(name, "Cardinality") {
		arguments = append(arguments, strconv.FormatUint(uint64(e.N), 10))
	}
	if e.Kind.IsObjectRestriction() {
		arguments = append(arguments, w.property(e.Property))
	}
	switch {
	case e.Kind == owl.DataHasValue:
		arguments = append(arguments, w.dataProperty(e.DataProperty), w.literal(e.Literal))
	case e.Kind.IsDataRestriction():
		arguments = append(arguments, w.dataProperty(e.DataProperty), w.dataRange(e.Range))
	case len(e.Individuals) > 0:
		arguments = append(arguments, each(e.Individuals, w.individual)...)
	case len(e.Operands) == 0 && e.Kind != owl.ObjectHasSelf:
		arguments = append(arguments, w.class(e.Filler))
	}
	return call(name, arguments...)
}

var characteristicNames = [...]string{
	owl.Functional: "Functional", owl.InverseFunctional: "InverseFunctional", owl.Reflexive: "Reflexive", owl.Irreflexive: "Irreflexive",
	owl.Symmetric: "Symmetric", owl.Asymmetric: "Asymmetric", owl.Transitive: "Transitive",
}

func (w writer) axiom(axiom owl.Axiom) string {
	switch a := axiom.(type) {
	case owl.SubClassOf:
		return call("SubClassOf", w.class(a.Sub), w.class(a.Super))
	case owl.EquivalentClasses:
		return call("EquivalentClasses", each(a.Classes, w.class)...)
	case owl.DisjointClasses:
		return call("DisjointClasses", each(a.Classes, w.class)...)
	case owl.DisjointUnion:
		return call("DisjointUnion", append([]string{w.class(a.Class)}, each(a.Parts, w.class)...)...)
	case owl.DatatypeDefinition:
		return call("DatatypeDefinition", w.dataRange(a.Datatype), w.dataRange(a.Range))
	case owl.HasKey:
		return call("HasKey", w.class(a.Class), call("", each(a.ObjectProperties, w.property)...), call("", each(a.DataProperties, w.dataProperty)...))
	case owl.SameIndividual:
		return call("SameIndividual", each(a.Individuals, w.individual)...)
	case owl.DifferentIndividuals:
		return call("DifferentIndividuals", each(a.Individuals, w.individual)...)
	case owl.ClassAssertion:
		return call("ClassAssertion", w.class(a.Class), w.individual(a.Individual))
	case owl.ObjectPropertyAssertion:
		return call("ObjectPropertyAssertion", w.property(a.Property), w.individual(a.Subject), w.individual(a.Object))
	case owl.NegativeObjectPropertyAssertion:
		return "Negative" + w.axiom(owl.ObjectPropertyAssertion(a))
	case owl.DataPropertyAssertion:
		return call("DataPropertyAssertion", w.dataProperty(a.Property), w.individual(a.Subject), w.literal(a.Value))
	case owl.NegativeDataPropertyAssertion:
		return "Negative" + w.axiom(owl.DataPropertyAssertion(a))
	}
	return w.propertyAxiom(axiom)
}

func (w writer) propertyAxiom(axiom owl.Axiom) string {
	switch a := axiom.(type) {
	case owl.SubObjectPropertyOf:
		return call("SubObjectPropertyOf", w.property(a.Sub), w.property(a.Super))
	case owl.SubPropertyChainOf:
		return call("SubObjectPropertyOf", call("ObjectPropertyChain", each(a.Chain, w.property)...), w.property(a.Super))
	case owl.EquivalentObjectProperties:
		if p := a.Properties; len(p) == 2 && !p[0].IsInverse() && p[1].IsInverse() {
			return call("InverseObjectProperties", w.property(p[0]), w.property(p[1].Named()))
		}
		return call("EquivalentObjectProperties", each(a.Properties, w.property)...)
	case owl.DisjointObjectProperties:
		return call("DisjointObjectProperties", each(a.Properties, w.property)...)
	case owl.ObjectPropertyDomain:
		return call("ObjectPropertyDomain", w.property(a.Property), w.class(a.Domain))
	case owl.ObjectPropertyRange:
		return call("ObjectPropertyRange", w.property(a.Property), w.class(a.Range))
	case owl.ObjectPropertyCharacteristic:
		return call(characteristicNames[a.Is]+"ObjectProperty", w.property(a.Property))
	case owl.SubDataPropertyOf:
		return call("SubDataPropertyOf", w.dataProperty(a.Sub), w.dataProperty(a.Super))
	case owl.EquivalentDataProperties:
		return call("EquivalentDataProperties", each(a.Properties, w.dataProperty)...)
	case owl.DisjointDataProperties:
		return call("DisjointDataProperties", each(a.Properties, w.dataProperty)...)
	case owl.DataPropertyDomain:
		return call("DataPropertyDomain", w.dataProperty(a.Property), w.class(a.Domain))
	case owl.DataPropertyRange:
		return call("DataPropertyRange", w.dataProperty(a.Property), w.dataRange(a.Range))
	case owl.FunctionalDataProperty:
		return call("FunctionalDataProperty", w.dataProperty(a.Property))
	}
	return ""
}
