package ofn

import (
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// form is how a constructor is written in RDF: a predicate of the OWL namespace,
// and the signature of its arguments (see operands).
type form struct{ predicate, signature string }

// The grammar wants two operands for an intersection or a union, but tools write one.
var (
	classOperators = map[string]form{
		"ObjectIntersectionOf": {"intersectionOf", "C*"},
		"ObjectUnionOf":        {"unionOf", "C*"},
		"ObjectComplementOf":   {"complementOf", "C"},
		"ObjectOneOf":          {"oneOf", "I*"},
	}
	rangeOperators = map[string]form{
		"DataIntersectionOf": {"intersectionOf", "R*"},
		"DataUnionOf":        {"unionOf", "R*"},
		"DataComplementOf":   {"datatypeComplementOf", "R"},
		"DataOneOf":          {"oneOf", "L*"},
	}
	restrictions = map[string]form{
		"ObjectSomeValuesFrom": {"someValuesFrom", "PC"},
		"ObjectAllValuesFrom":  {"allValuesFrom", "PC"},
		"ObjectHasValue":       {"hasValue", "PI"},
		"DataSomeValuesFrom":   {"someValuesFrom", "UR"},
		"DataAllValuesFrom":    {"allValuesFrom", "UR"},
		"DataHasValue":         {"hasValue", "UL"},
	}
	cardinalities = map[string]form{
		"ObjectMinCardinality":   {"minCardinality", "NPC"},
		"ObjectMaxCardinality":   {"maxCardinality", "NPC"},
		"ObjectExactCardinality": {"cardinality", "NPC"},
		"DataMinCardinality":     {"minCardinality", "NUR"},
		"DataMaxCardinality":     {"maxCardinality", "NUR"},
		"DataExactCardinality":   {"cardinality", "NUR"},
	}
	qualified = map[string]string{
		"minCardinality": "minQualifiedCardinality", "maxCardinality": "maxQualifiedCardinality", "cardinality": "qualifiedCardinality",
	}
)

func (p *parser) class(it *item) rdf.Term {
	if it.kind == fullIRI || it.kind == prefixed {
		return p.iri(it)
	}
	if it.kind != call {
		return p.fail(it, "expected a class expression")
	}
	if f, ok := classOperators[it.text]; ok {
		return p.operator(it, owl("Class"), f)
	}
	n := p.node(owl("Restriction"))
	if f, ok := restrictions[it.text]; ok {
		p.restriction(n, it, f)
	} else if f, ok := cardinalities[it.text]; ok {
		p.cardinality(n, it, f)
	} else if it.text == "ObjectHasSelf" {
		p.add(n, owl("onProperty"), p.operands(it, it.args, "P")[0])
		p.add(n, owl("hasSelf"), rdf.Boolean(true))
	} else {
		p.fail(it, "expected a class expression")
	}
	return n
}

func (p *parser) operator(it *item, class rdf.Term, f form) rdf.Term {
	n, operands := p.node(class), p.operands(it, it.args, f.signature)
	if strings.HasSuffix(f.signature, "*") {
		operands[0] = p.list(operands)
	}
	p.add(n, owl(f.predicate), operands[0])
	return n
}

func (p *parser) restriction(n rdf.Term, it *item, f form) {
	if last := len(it.args) - 1; f.signature == "UR" && last > 1 {
		p.add(n, owl("onProperties"), p.list(p.operands(it, it.args[:last], "U*")))
		p.add(n, owl(f.predicate), p.dataRange(it.args[last]))
		return
	}
	operands := p.operands(it, it.args, f.signature)
	p.add(n, owl("onProperty"), operands[0])
	p.add(n, owl(f.predicate), operands[1])
}

func (p *parser) cardinality(n rdf.Term, it *item, f form) {
	if len(it.args) <= 2 {
		f.signature = f.signature[:2]
	}
	operands := p.operands(it, it.args, f.signature)
	p.add(n, owl("onProperty"), operands[1])
	switch f.signature {
	case "NPC":
		f.predicate = qualified[f.predicate]
		p.add(n, owl("onClass"), operands[2])
	case "NUR":
		f.predicate = qualified[f.predicate]
		p.add(n, owl("onDataRange"), operands[2])
	}
	p.add(n, owl(f.predicate), operands[0])
}

func (p *parser) dataRange(it *item) rdf.Term {
	if it.kind == fullIRI || it.kind == prefixed {
		return p.iri(it)
	}
	if f, ok := rangeOperators[it.text]; ok && it.kind == call {
		return p.operator(it, rdfs("Datatype"), f)
	}
	if it.kind != call || it.text != "DatatypeRestriction" {
		return p.fail(it, "expected a data range")
	}
	if len(it.args) < 3 || len(it.args)%2 == 0 {
		return p.fail(it, "expected a datatype, then one or more facets with their values")
	}
	n := p.node(rdfs("Datatype"))
	p.add(n, owl("onDatatype"), p.iri(it.args[0]))
	var facets []rdf.Term
	for rest := it.args[1:]; len(rest) > 0; rest = rest[2:] {
		facet := p.blank()
		p.add(facet, p.iri(rest[0]), p.literal(rest[1]))
		facets = append(facets, facet)
	}
	p.add(n, owl("withRestrictions"), p.list(facets))
	return n
}
