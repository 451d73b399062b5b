package sparql

import (
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// This file reads the triple terms of SPARQL 1.2, and the two shorthands that give
// one a reifier: << s p o ~ r >>, and an annotation after an object.

var rdfReifies = rdf.IRI(vocab.RDFReifies)

// tripleTerm reads <<( s p o )>>, with part reading the subject and the object.
func (p *parser) tripleTerm(part func(position int) rdf.Term, predicate func() rdf.Term) rdf.Term {
	p.since12()
	p.open("<<(")
	s, verb, o := part(0), predicate(), part(2)
	p.close(")>>")
	return p.newTripleTerm(s, verb, o)
}

// newTripleTerm charges for the term, which holds a copy of its parts.
func (p *parser) newTripleTerm(s, verb, o rdf.Term) rdf.Term {
	limit(1+max(nested.Depth(s), nested.Depth(o)), rdf.MaxNesting, "triple term nesting", "levels")
	p.charge(termBytes + textSize(s) + textSize(verb) + textSize(o))
	return rdf.TripleTerm(s, verb, o)
}

func textSize(t rdf.Term) (size int) {
	for leaf := range nested.Leaves(t) {
		size += len(leaf.Value()) + len(leaf.Datatype()) + len(leaf.Language())
	}
	return size
}

// patternTripleTerm reads a triple term of a pattern, a template or data.
func (p *parser) patternTripleTerm() rdf.Term {
	return p.tripleTerm(func(int) rdf.Term { return p.singleTerm() }, p.singleVerb)
}

// singleTerm reads a node that brings no triples with it.
func (p *parser) singleTerm() rdf.Term {
	switch {
	case p.is("(") || p.is("<<"):
		p.failAt(p.tok, "expected a single term: a triple within brackets cannot hold a list, nor a triple term a reified triple")
	case p.is("["):
		node := p.blank(p.take(), p.newName())
		p.expect("]")
		return node
	}
	return p.node()
}

// singleVerb reads a predicate that is no path.
func (p *parser) singleVerb() rdf.Term {
	if p.is("a") {
		return p.predicate()
	}
	return p.varOrIRI()
}

// reifiedTriple reads << s p o ~ r >>, and returns its reifier.
func (p *parser) reifiedTriple() rdf.Term {
	part := func() rdf.Term {
		if p.is("<<") {
			return p.reifiedTriple()
		}
		return p.singleTerm()
	}
	p.since12()
	bracket := p.tok
	p.open("<<")
	s, verb, o := part(), p.singleVerb(), part()
	reifier := p.reifier(bracket)
	p.close(">>")
	p.addTriple(reifier, rdfReifies, p.newTripleTerm(s, verb, o))
	return reifier
}

// reifier reads "~" and a name, as far as they are there. Without a name it makes a
// blank node, which is taken to be written at the given token.
func (p *parser) reifier(at token) rdf.Term {
	if p.accept("~") && (p.tok.kind == varToken || p.tok.kind == blankToken || p.atIRI() || p.is("[")) {
		return p.singleTerm()
	}
	if !p.block.kind.blanks {
		p.failAt(at, "%s cannot hold a blank node, so this needs a reifier: name one after ~", p.block.kind.name)
	}
	return p.blank(at, p.newName())
}

func (p *parser) atAnnotation() bool { return p.is("~") || p.is("{|") }

// annotations reads the reifiers and the blocks that follow an object. A block is
// about the reifier just before it, or else about a new one.
func (p *parser) annotations(subject rdf.Term, v verb, object rdf.Term) {
	if p.since12(); v.path != nil {
		p.failAt(p.tok, "a property path is no triple, so it cannot have a reifier or an annotation")
	}
	triple := p.newTripleTerm(subject, v.predicate, object)
	for p.atAnnotation() {
		reifier := p.reifier(p.tok)
		p.addTriple(reifier, rdfReifies, triple)
		if p.is("{|") {
			p.open("{|")
			p.properties(reifier)
			p.close("|}")
		}
	}
}

// valueTripleTerm reads a triple term of VALUES or, with variables, of an expression.
// Neither has blank nodes, or a subject that RDF does not allow.
func (p *parser) valueTripleTerm(variables bool) rdf.Term {
	orVariable := func(read func() rdf.Term) rdf.Term {
		if variables && p.tok.kind == varToken {
			return rdf.Var(string(p.variable()))
		}
		return read()
	}
	object := func() rdf.Term {
		if p.is("<<(") {
			return p.valueTripleTerm(variables)
		}
		return p.constant("an IRI, a literal or a triple term")
	}
	return p.tripleTerm(func(position int) rdf.Term {
		if position == 0 {
			return orVariable(p.iri)
		}
		return orVariable(object)
	}, func() rdf.Term { return orVariable(p.predicate) })
}

// refuseReified stops at a reified triple where a value is needed. RDF-star wrote
// its triple terms so.
func (p *parser) refuseReified() {
	if p.is("<<") {
		p.failAt(p.tok, "<< s p o >> as a value is the older RDF-star syntax; in SPARQL 1.2 a triple term is <<( s p o )>>")
	}
}

// splitLess undoes the lexer's reading of ?a<<urn:b>, which SPARQL 1.1 takes for a
// comparison with an IRI.
func (p *parser) splitLess() {
	if !p.meaning12 && (p.is("<<") || p.is("<<(")) {
		p.emitSymbol(p.tok.pos, p.tok.pos+1)
	}
}
