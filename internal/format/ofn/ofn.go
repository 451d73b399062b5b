// Package ofn parses the functional-style syntax of OWL 2 and gives the triples
// that the W3C's "OWL 2 Mapping to RDF Graphs" makes of it. The SWRL rules that
// the OWL API adds to the syntax become their usual triples too.
//
// The document streams in an axiom at a time. scan.go reads one as a tree of
// items, and axioms.go and expressions.go check that tree and translate it.
package ofn

import (
	"context"
	"io"
	"maps"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Parse parses a document of UTF-8 text. An axiom that has balanced brackets but
// is not well formed counts as an invalid statement; any other fault ends the parse.
func Parse(ctx context.Context, r io.Reader, o turtle.Options, sink turtle.Sink) error {
	p := parser{scanner: scanner{ctx: ctx, r: r, options: o}, sink: sink, prefixes: maps.Clone(vocab.Prefixes)}
	for {
		it, err := p.next()
		switch {
		case err != nil:
			return err
		case it.kind == end && !p.pending:
			return nil
		case it.kind == call && it.text == "Prefix":
			p.pending, err = true, p.prefix(it)
		case it.kind == ontologyStart:
			p.pending, err = false, p.ontology()
		default:
			err = p.errorAt(it.at, "expected Prefix( or Ontology(")
		}
		if err != nil {
			return err
		}
	}
}

type parser struct {
	scanner
	sink     turtle.Sink
	prefixes map[string]string
	pending  bool // there have been prefixes, and their ontology is still to come
	inRule   bool // an operand may be a variable
	blanks   uint64

	triples []rdf.Triple      // of the statement being translated
	fault   *errs.SyntaxError // and the first thing wrong with it
	keys    [3][]byte
}

func (p *parser) prefix(it *item) error {
	a := it.args
	if len(a) != 3 || a[0].kind != prefixed || a[0].local != "" || a[1].kind != equals || a[2].kind != fullIRI {
		return p.errorAt(it.at, "expected a prefix declaration, such as Prefix(ex:=<http://example.org/>)")
	}
	namespace := p.iri(a[2]).Value()
	if p.fault != nil {
		return p.fault
	}
	if len(namespace) > turtle.MaxNamespace {
		return p.exceed(turtle.NamespaceTooLong())
	}
	p.prefixes[a[0].text] = namespace
	p.options.Declare(a[0].text, namespace)
	return nil
}

// ontology parses what follows "Ontology(".
func (p *parser) ontology() error {
	var self rdf.Term
	for position, names := 0, 0; ; position++ {
		it, err := p.next()
		if err != nil {
			return err
		}
		isName := (it.kind == fullIRI || it.kind == prefixed) && position == names && names < 2
		if position == 0 {
			if isName {
				self = p.iri(it)
			} else {
				self = p.blank()
			}
			if p.add(self, rdfType, owl("Ontology")); p.fault != nil {
				return p.fault
			}
			if err := p.flush(); err != nil {
				return err
			}
		}
		switch {
		case it.kind == closing:
			return nil
		case it.kind == end:
			return p.errorAt(it.at, "expected ')' to close the ontology")
		case isName:
			if names++; names == 2 {
				p.add(self, owl("versionIRI"), p.iri(it))
			}
		case it.kind != call:
			return p.errorAt(it.at, "expected an axiom")
		case it.text == "Import":
			p.add(self, owl("imports"), p.operands(it, it.args, "U")[0])
		case it.text == "Annotation":
			p.annotate(self, []*item{it})
		default:
			p.axiom(it)
		}
		if err := p.flush(); err != nil {
			return err
		}
	}
}

// flush gives the statement's triples to the sink, or reports it as invalid.
func (p *parser) flush() error {
	triples, fault := p.triples, p.fault
	p.triples, p.fault = p.triples[:0], nil
	if fault != nil {
		return p.options.Invalid(fault)
	}
	for _, t := range triples {
		for i := range t {
			p.keys[i] = termkey.Append(p.keys[i][:0], t[i])
		}
		if err := p.sink.Quad(p.keys[0], p.keys[1], p.keys[2], p.options.Graph); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) add(s, predicate, o rdf.Term) {
	p.triples = append(p.triples, rdf.Triple{s, predicate, o})
}

// fail records the statement's first fault. Translation goes on, and its result is dropped.
func (p *parser) fail(it *item, message string) rdf.Term {
	if p.fault == nil {
		p.fault = p.errorAt(it.at, message)
	}
	return rdf.Term{}
}
