package ofn

import (
	"github.com/rdfstore/rdfstore/rdf"
)

// link is an axiom that is one triple, or one for each two neighbouring arguments.
type link struct {
	predicate rdf.Term
	signature string
	group     string // the type of the node that stands for three or more arguments, if any
}

var links = map[string]link{
	"SubClassOf":                 {rdfs("subClassOf"), "CC", ""},
	"EquivalentClasses":          {owl("equivalentClass"), "CC*", ""},
	"DisjointClasses":            {owl("disjointWith"), "CC*", "AllDisjointClasses"},
	"SubObjectPropertyOf":        {rdfs("subPropertyOf"), "PP", ""},
	"EquivalentObjectProperties": {owl("equivalentProperty"), "PP*", ""},
	"DisjointObjectProperties":   {owl("propertyDisjointWith"), "PP*", "AllDisjointProperties"},
	"InverseObjectProperties":    {owl("inverseOf"), "PP", ""},
	"ObjectPropertyDomain":       {rdfs("domain"), "PC", ""},
	"ObjectPropertyRange":        {rdfs("range"), "PC", ""},
	"SubDataPropertyOf":          {rdfs("subPropertyOf"), "UU", ""},
	"EquivalentDataProperties":   {owl("equivalentProperty"), "UU*", ""},
	"DisjointDataProperties":     {owl("propertyDisjointWith"), "UU*", "AllDisjointProperties"},
	"DataPropertyDomain":         {rdfs("domain"), "UC", ""},
	"DataPropertyRange":          {rdfs("range"), "UR", ""},
	"DatatypeDefinition":         {owl("equivalentClass"), "UR", ""},
	"SameIndividual":             {owl("sameAs"), "II*", ""},
	"DifferentIndividuals":       {owl("differentFrom"), "II*", "AllDifferent"},
	"SubAnnotationPropertyOf":    {rdfs("subPropertyOf"), "UU", ""},
	"AnnotationPropertyDomain":   {rdfs("domain"), "UU", ""},
	"AnnotationPropertyRange":    {rdfs("range"), "UU", ""},
}

var characteristics = map[string]form{
	"FunctionalObjectProperty":        {"FunctionalProperty", "P"},
	"InverseFunctionalObjectProperty": {"InverseFunctionalProperty", "P"},
	"ReflexiveObjectProperty":         {"ReflexiveProperty", "P"},
	"IrreflexiveObjectProperty":       {"IrreflexiveProperty", "P"},
	"SymmetricObjectProperty":         {"SymmetricProperty", "P"},
	"AsymmetricObjectProperty":        {"AsymmetricProperty", "P"},
	"TransitiveObjectProperty":        {"TransitiveProperty", "P"},
	"FunctionalDataProperty":          {"FunctionalProperty", "U"},
}

var entityTypes = map[string]rdf.Term{
	"Class": owl("Class"), "Datatype": rdfs("Datatype"), "ObjectProperty": owl("ObjectProperty"),
	"DataProperty": owl("DatatypeProperty"), "AnnotationProperty": owl("AnnotationProperty"), "NamedIndividual": owl("NamedIndividual"),
}

func isCall(it *item, name string) bool { return it.kind == call && it.text == name }

// splitAnnotations separates the annotations that start a call's arguments from the rest.
func splitAnnotations(it *item) (annotations, args []*item) {
	n := 0
	for n < len(it.args) && isCall(it.args[n], "Annotation") {
		n++
	}
	return it.args[:n], it.args[n:]
}

// annotate says each of the annotations about a subject.
func (p *parser) annotate(subject rdf.Term, annotations []*item) {
	for _, it := range annotations {
		nested, args := splitAnnotations(it)
		operands := p.operands(it, args, "UV")
		p.annotated(rdf.Triple{subject, operands[0], operands[1]}, "Annotation", nested)
	}
}

// annotated adds a triple and, if it has annotations, a node of the given type to carry them.
func (p *parser) annotated(t rdf.Triple, class string, annotations []*item) {
	p.triples = append(p.triples, t)
	if len(annotations) > 0 {
		n := p.node(owl(class))
		p.add(n, owl("annotatedSource"), t[0])
		p.add(n, owl("annotatedProperty"), t[1])
		p.add(n, owl("annotatedTarget"), t[2])
		p.annotate(n, annotations)
	}
}

func (p *parser) axiom(it *item) {
	annotations, args := splitAnnotations(it)
	l, isLink := links[it.text]
	switch {
	case it.text == "SubObjectPropertyOf" && len(args) == 2 && isCall(args[0], "ObjectPropertyChain"):
		chain := p.list(p.operands(args[0], args[0].args, "PP*"))
		p.annotated(rdf.Triple{p.operand(args[1], 'P'), owl("propertyChainAxiom"), chain}, "Axiom", annotations)
	case isLink:
		p.link(it, l, args, annotations)
	case it.text == "NegativeObjectPropertyAssertion":
		p.annotate(p.negativeAssertion(p.operands(it, args, "PII"), "targetIndividual"), annotations)
	case it.text == "NegativeDataPropertyAssertion":
		p.annotate(p.negativeAssertion(p.operands(it, args, "UIL"), "targetValue"), annotations)
	case it.text == "DLSafeRule":
		p.annotate(p.rule(it, args), annotations)
	default:
		p.annotated(p.mainTriple(it, args), "Axiom", annotations)
	}
}

// maxRepeats bounds how often an annotation is copied to the triples of one axiom.
const maxRepeats = 1 << 20

func (p *parser) link(it *item, l link, args, annotations []*item) {
	operands := p.operands(it, args, l.signature)
	switch {
	case l.group != "" && len(operands) > 2:
		n := p.node(owl(l.group))
		p.add(n, owl("members"), p.list(operands))
		p.annotate(n, annotations)
	case len(operands) > 2 && len(operands)*size(annotations) > maxRepeats:
		p.fail(it, "the axiom has too many annotations to repeat for each two of its arguments")
	default:
		for i := range len(operands) - 1 {
			p.annotated(rdf.Triple{operands[i], l.predicate, operands[i+1]}, "Axiom", annotations)
		}
	}
}

// size counts items at any depth.
func size(items []*item) int {
	n := len(items)
	for _, it := range items {
		n += size(it.args)
	}
	return n
}

func (p *parser) negativeAssertion(operands []rdf.Term, target string) rdf.Term {
	n := p.node(owl("NegativePropertyAssertion"))
	p.add(n, owl("sourceIndividual"), operands[1])
	p.add(n, owl("assertionProperty"), operands[0])
	p.add(n, owl(target), operands[2])
	return n
}

// mainTriple translates an axiom that is one triple and what hangs from it.
func (p *parser) mainTriple(it *item, args []*item) rdf.Triple {
	if f, ok := characteristics[it.text]; ok {
		return rdf.Triple{p.operands(it, args, f.signature)[0], rdfType, owl(f.predicate)}
	}
	switch it.text {
	case "Declaration":
		if len(args) == 1 && args[0].kind == call && !entityTypes[args[0].text].IsZero() {
			return rdf.Triple{p.operands(args[0], args[0].args, "U")[0], rdfType, entityTypes[args[0].text]}
		}
		p.fail(it, "expected one entity, such as Class(:A)")
	case "ClassAssertion":
		o := p.operands(it, args, "CI")
		return rdf.Triple{o[1], rdfType, o[0]}
	case "ObjectPropertyAssertion":
		if len(args) == 3 && isCall(args[0], "ObjectInverseOf") {
			return rdf.Triple{p.individual(args[2]), p.operands(args[0], args[0].args, "U")[0], p.individual(args[1])}
		}
		return p.assertion(it, args, "UII")
	case "DataPropertyAssertion":
		return p.assertion(it, args, "UIL")
	case "AnnotationAssertion":
		return p.assertion(it, args, "UIV")
	case "DisjointUnion":
		o := p.operands(it, args, "UCC*")
		return rdf.Triple{o[0], owl("disjointUnionOf"), p.list(o[1:])}
	case "HasKey":
		return p.key(it, args)
	default:
		p.fail(it, "expected an axiom")
	}
	return rdf.Triple{}
}

func (p *parser) assertion(it *item, args []*item, signature string) rdf.Triple {
	o := p.operands(it, args, signature)
	return rdf.Triple{o[1], o[0], o[2]}
}

func (p *parser) key(it *item, args []*item) rdf.Triple {
	if len(args) != 3 || !isCall(args[1], "") || !isCall(args[2], "") {
		p.fail(it, "expected a class, a bracketed list of object properties and one of data properties")
		return rdf.Triple{}
	}
	var properties []rdf.Term
	for i, sort := range []byte("PU") {
		for _, arg := range args[1+i].args {
			properties = append(properties, p.operand(arg, sort))
		}
	}
	return rdf.Triple{p.class(args[0]), owl("hasKey"), p.list(properties)}
}
