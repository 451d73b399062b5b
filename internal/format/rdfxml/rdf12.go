package rdfxml

import (
	"errors"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// This file has what RDF 1.2 adds. Triple terms and its:dir need rdf:version, as
// RDF 1.1 gives their markup another meaning.

const (
	itsNamespace      = "http://www.w3.org/2005/11/its"
	unversionedTriple = `rdf:parseType="Triple" makes no triple term unless the document says rdf:version="1.2"`
)

// isRDF12 reports whether a version label, such as 1.2-basic, announces RDF 1.2.
func isRDF12(label string) bool { return label == "1.2" || strings.HasPrefix(label, "1.2-") }

func (p *parser) isLenient() bool { return p.options.Version == turtle.RDF11 }

// warn gives a warning, the first time only.
func (p *parser) warn(message string) {
	if p.options.OnWarning == nil || p.warned[message] {
		return
	}
	if p.warned == nil {
		p.warned = map[string]bool{}
	}
	p.warned[message] = true
	p.options.OnWarning(p.options.At(p.at.Line(), errors.New(message)).Error())
}

// settleDirection takes its:dir from the attributes of e. To RDF 1.1, it and
// its:version are property attributes like any other.
func (p *parser) settleDirection(e *element) {
	for _, a := range e.properties {
		if a.name == itsNamespace+"dir" {
			e.direction = a.value
		}
	}
	if !e.rdf12 && p.isLenient() {
		return
	}
	before := len(e.properties)
	if e.dropITS(); !e.rdf12 && len(e.properties) < before {
		p.warn(`its:dir and its:version were left out, as the document does not say rdf:version="1.2"`)
	}
}

func (e *element) dropITS() {
	e.properties = slices.DeleteFunc(e.properties, func(a property) bool {
		return a.name == itsNamespace+"dir" || a.name == itsNamespace+"version"
	})
}

// isIgnored reports whether RDF 1.2 passes over a property element.
func (p *parser) isIgnored(e *element) bool {
	if p.isLenient() || e.rdf12 || e.syntax["parseType"] != "Triple" {
		return false
	}
	p.warn(unversionedTriple + ", so the property was left out; to take it as an XML literal, read the input as RDF 1.1")
	return true
}

// annotate emits the reifier that a property element names for its triple, if any.
func (p *parser) annotate(e *element, s, predicate, o turtle.Term) error {
	var reifier turtle.Term
	switch {
	case !e.isAnnotated():
		return nil
	case !e.has("annotationNodeID"):
		reifier = p.iri(e, e.syntax["annotation"])
	case !e.has("annotation"):
		reifier = p.nodeID(e.syntax["annotationNodeID"])
	default:
		return p.fail(e.tag, "expected at most one of rdf:annotation and rdf:annotationNodeID")
	}
	triple, err := turtle.TripleTerm(s, predicate, o)
	if err != nil {
		return p.exceed(err)
	}
	return p.emit(reifier, rdfReifies, triple)
}

// quotation is a triple term that is being parsed.
type quotation struct {
	tag   string // of its property element
	term  turtle.Term
	found bool
}

const expectedOneTriple = `rdf:parseType="Triple" must hold one node element that states exactly one triple`

// tripleTerm parses the content of an element with rdf:parseType="Triple".
func (p *parser) tripleTerm(e *element) (turtle.Term, error) {
	outer, q := p.quoted, &quotation{tag: e.tag}
	p.quoted = q
	defer func() { p.quoted = outer }()
	err := p.children(e.inherited, func(child *element) error {
		if q.found {
			return p.fail(child.tag, expectedOneTriple)
		}
		_, err := p.node(child)
		if err == nil && !q.found {
			return p.fail(child.tag, expectedOneTriple)
		}
		return err
	})
	if err == nil && !q.found {
		err = p.fail(e.tag, expectedOneTriple)
	}
	return q.term, err
}

// quote takes the one triple of the triple term that is being parsed.
func (p *parser) quote(s, predicate, o turtle.Term) (err error) {
	q := p.quoted
	if q.found {
		return p.fail(q.tag, expectedOneTriple)
	}
	q.found = true
	if q.term, err = turtle.TripleTerm(s, predicate, o); err != nil {
		return p.exceed(err)
	}
	return nil
}
