// Package rdfxml parses RDF/XML 1.2 as it streams in, on top of package xmlread.
package rdfxml

import (
	"bytes"
	"context"
	"io"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// Parse parses a document of UTF-8 text. A triple with a bad IRI, name or
// language tag counts as an invalid statement; any other fault ends the parse.
func Parse(ctx context.Context, r io.Reader, o turtle.Options, sink turtle.Sink) error {
	p := parser{xml: xmlread.New(ctx, r, o), options: o, sink: sink, ids: map[string]bool{}}
	p.xml.Concatenated = true
	return p.children(inherited{base: o.Base}, p.root)
}

type parser struct {
	xml             *xmlread.Reader
	at              turtle.Position // of the last token
	options         turtle.Options
	sink            turtle.Sink
	blanks, triples uint64
	ids             map[string]bool // the keys that rdf:ID has made
	quoted          *quotation      // takes the triples while a triple term is parsed
	warned          map[string]bool
}

var (
	rdfType      = turtle.IRITerm(vocab.RDFType)
	rdfFirst     = turtle.IRITerm(vocab.RDFFirst)
	rdfRest      = turtle.IRITerm(vocab.RDFRest)
	rdfNil       = turtle.IRITerm(vocab.RDFNil)
	rdfStatement = turtle.IRITerm(vocab.RDFStatement)
	rdfSubject   = turtle.IRITerm(vocab.RDFSubject)
	rdfPredicate = turtle.IRITerm(vocab.RDFPredicate)
	rdfObject    = turtle.IRITerm(vocab.RDFObject)
	rdfReifies   = turtle.IRITerm(vocab.RDFReifies)
)

func (p *parser) next() (*xmlread.Token, error) {
	token, err := p.xml.Next()
	p.at = p.xml.Position()
	return token, err
}

// fail returns an error at the last token.
func (p *parser) fail(text, message string) *errs.SyntaxError {
	err := p.xml.ErrorAt(p.at, text, message)
	err.File = p.options.File
	return err
}

func (p *parser) exceed(limit error) error { return p.options.At(p.at.Line(), limit) }

func (p *parser) emit(s, predicate, o turtle.Term) error {
	if p.quoted != nil {
		return p.quote(s, predicate, o)
	}
	p.triples++
	return p.options.Emit(p.sink, s, predicate, o, turtle.Term{})
}

// children calls visit for each element up to the end of the enclosing one, and
// refuses text between them. visit reads up to its element's end tag.
func (p *parser) children(outer inherited, visit func(*element) error) error {
	for {
		token, err := p.next()
		if err != nil {
			return err
		}
		switch token.Kind {
		case xmlread.EOF, xmlread.End:
			return nil
		case xmlread.Text:
			if err := p.onlySpace(token.Text); err != nil {
				return err
			}
		case xmlread.Start:
			e, err := p.element(token, outer)
			if err != nil {
				return err
			}
			if err := visit(e); err != nil {
				return err
			}
		}
	}
}

// onlySpace refuses text other than white space and stray byte-order marks.
func (p *parser) onlySpace(text []byte) error {
	rest := bytes.TrimLeft(text, " \t\r\n\uFEFF")
	if len(rest) == 0 {
		return nil
	}
	p.at.Advance(text[:len(text)-len(rest)])
	return p.fail(turtle.Excerpt(rest), "expected an element, not text")
}

func (p *parser) root(e *element) error {
	if e.name != vocab.RDF+"RDF" {
		return p.topNode(e)
	}
	if err := p.allow(e, "on rdf:RDF"); err != nil {
		return err
	}
	return p.children(e.inherited, p.topNode)
}

func (p *parser) topNode(e *element) error {
	before := p.triples
	s, err := p.node(e)
	if err == nil && s.Fault != nil && p.triples == before {
		return p.options.Invalid(s.Fault) // no triple has reported it
	}
	return err
}

// node parses a node element and returns its subject.
func (p *parser) node(e *element) (turtle.Term, error) {
	s, err := p.subject(e)
	if err != nil {
		return s, err
	}
	if e.name != vocab.RDF+"Description" {
		if err := p.emit(s, rdfType, p.iri(e, e.name)); err != nil {
			return s, err
		}
	}
	if err := p.propertyAttributes(e, s); err != nil {
		return s, err
	}
	return s, p.propertyElements(e, s)
}

func (p *parser) subject(e *element) (turtle.Term, error) {
	if isReserved(e.name, "li") {
		return turtle.Term{}, p.fail(e.tag, "this name is not allowed as a node element")
	}
	if err := p.allow(e, "on a node element", "ID", "nodeID", "about"); err != nil {
		return turtle.Term{}, err
	}
	switch {
	case e.isAnnotated():
		return turtle.Term{}, p.fail(e.tag, "rdf:annotation and rdf:annotationNodeID belong on a property element, not on a node element")
	case len(e.syntax) > 1:
		return turtle.Term{}, p.fail(e.tag, "expected at most one of rdf:about, rdf:ID and rdf:nodeID")
	case e.has("about"):
		return p.iri(e, e.syntax["about"]), nil
	case e.has("ID"):
		return p.id(e), nil
	case e.has("nodeID"):
		return p.nodeID(e.syntax["nodeID"]), nil
	}
	return p.freshBlank(), nil
}

func (p *parser) propertyAttributes(e *element, s turtle.Term) error {
	for _, a := range e.properties {
		o := p.text(e, a.value)
		if a.name == vocab.RDFType {
			o = p.iri(e, a.value)
		}
		if err := p.emit(s, p.iri(e, a.name), o); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) propertyElements(parent *element, s turtle.Term) error {
	members := 0
	return p.children(parent.inherited, func(e *element) error {
		if e.name == vocab.RDF+"li" {
			members++
			e.name = vocab.RDF + "_" + strconv.Itoa(members)
		}
		return p.property(e, s)
	})
}
