package rdfxml

import (
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// property parses a property element of the subject s.
func (p *parser) property(e *element, s turtle.Term) error {
	if isReserved(e.name, "Description") {
		return p.fail(e.tag, "this name is not allowed as a property element")
	}
	if p.isIgnored(e) {
		_, err := p.xmlLiteral()
		return err
	}
	predicate := p.iri(e, e.name)
	var statement turtle.Term
	if e.has("ID") {
		statement = p.id(e)
	}
	o, err := p.object(e)
	if err != nil {
		return err
	}
	if err := p.emit(s, predicate, o); err != nil {
		return err
	}
	if err := p.annotate(e, s, predicate, o); err != nil || !e.has("ID") {
		return err
	}
	for _, said := range [][2]turtle.Term{{rdfType, rdfStatement}, {rdfSubject, s}, {rdfPredicate, predicate}, {rdfObject, o}} {
		if err := p.emit(statement, said[0], said[1]); err != nil {
			return err
		}
	}
	return nil
}

// object parses the content of a property element.
func (p *parser) object(e *element) (turtle.Term, error) {
	if !e.has("parseType") {
		return p.plainObject(e)
	}
	if err := p.allowOnly(e, "with rdf:parseType", "ID", "parseType"); err != nil {
		return turtle.Term{}, err
	}
	switch e.syntax["parseType"] {
	case "Resource":
		o := p.freshBlank()
		return o, p.propertyElements(e, o)
	case "Collection":
		return p.collection(e)
	case "Triple":
		if e.rdf12 {
			return p.tripleTerm(e)
		}
		p.warn(unversionedTriple + ", so its content was read as an XML literal")
	}
	text, err := p.xmlLiteral()
	return p.literal(text, "", vocab.RDFXMLLiteral), err
}

func (p *parser) collection(e *element) (turtle.Term, error) {
	head, last := rdfNil, turtle.Term{}
	err := p.children(e.inherited, func(child *element) error {
		member, err := p.node(child)
		if err != nil {
			return err
		}
		cell := p.freshBlank()
		if last.Key == nil {
			head = cell
		} else if err := p.emit(last, rdfRest, cell); err != nil {
			return err
		}
		last = cell
		return p.emit(cell, rdfFirst, member)
	})
	if err != nil || last.Key == nil {
		return head, err
	}
	return head, p.emit(last, rdfRest, rdfNil)
}

// plainObject parses content that is text, one node element or nothing.
func (p *parser) plainObject(e *element) (turtle.Term, error) {
	var text []byte
	for start := p.at; ; {
		token, err := p.next()
		if err != nil {
			return turtle.Term{}, err
		}
		switch token.Kind {
		case xmlread.Text:
			if len(text)+len(token.Text) > turtle.MaxStatement {
				return turtle.Term{}, p.exceed(turtle.TooLarge())
			}
			text = append(text, token.Text...)
		case xmlread.Start:
			if !xmlread.IsSpace(text) {
				return turtle.Term{}, p.fail(token.Name.Written, `markup in text needs rdf:parseType="Literal" on `+e.tag)
			}
			return p.nodeObject(e, token)
		case xmlread.End:
			p.at = start
			return p.leafObject(e, text)
		}
	}
}

func (p *parser) nodeObject(e *element, start *xmlread.Token) (turtle.Term, error) {
	if err := p.allowOnly(e, "on a property element that holds a node element", "ID"); err != nil {
		return turtle.Term{}, err
	}
	child, err := p.element(start, e.inherited)
	if err != nil {
		return turtle.Term{}, err
	}
	o, err := p.node(child)
	if err != nil {
		return o, err
	}
	return o, p.children(e.inherited, func(second *element) error {
		return p.fail(second.tag, "expected </"+e.tag+">: a property element holds one node element")
	})
}

// leafObject returns the object of a property element that holds no element.
// Where attributes give the object, white space from pretty-printing is let by.
func (p *parser) leafObject(e *element, text []byte) (turtle.Term, error) {
	if isResource := e.has("resource") || e.has("nodeID") || len(e.properties) > 0; !isResource || !xmlread.IsSpace(text) {
		if err := p.allowOnly(e, "on a property element that holds text", "ID", "datatype"); err != nil {
			return turtle.Term{}, err
		}
		if !e.has("datatype") {
			return p.text(e, string(text)), nil
		}
		datatype := p.iri(e, e.syntax["datatype"])
		if datatype.Fault != nil {
			return datatype, nil
		}
		return p.literal(string(text), "", string(datatype.Key[1:])), nil
	}
	if err := p.allow(e, "on a property element whose object is a resource", "ID", "resource", "nodeID"); err != nil {
		return turtle.Term{}, err
	}
	var o turtle.Term
	switch {
	case e.has("resource") && e.has("nodeID"):
		return o, p.fail(e.tag, "expected at most one of rdf:resource and rdf:nodeID")
	case e.has("resource"):
		o = p.iri(e, e.syntax["resource"])
	case e.has("nodeID"):
		o = p.nodeID(e.syntax["nodeID"])
	default:
		o = p.freshBlank()
	}
	return o, p.propertyAttributes(e, o)
}
