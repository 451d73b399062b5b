package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

func (p *parser) atIRI() bool { return p.tok.kind == iriToken || p.tok.kind == nameToken }

func (p *parser) atNumber() bool { return p.tok.kind >= integerToken }

// iri reads an IRI in angle brackets or a prefixed name.
func (p *parser) iri() rdf.Term {
	if p.tok.kind == nameToken {
		return rdf.IRI(p.prefixedName())
	}
	if p.tok.kind != iriToken {
		p.expected("an IRI")
	}
	return rdf.IRI(p.iriRef())
}

func (p *parser) iriRef() string {
	if p.tok.kind != iriToken {
		p.expected("an IRI in angle brackets")
	}
	ref := p.unquote(1)
	if len(ref) != len(p.tok.text)-2 {
		for _, r := range ref {
			if !iri.Allows(r) {
				p.failAt(p.tok, "an IRI cannot hold %q, even escaped", r)
			}
		}
	}
	if !iri.IsAbsolute(ref) {
		if p.base == "" {
			p.failAt(p.tok, "a relative IRI needs a base: declare one with BASE")
		}
		p.charge(len(p.base))
		if ref = iri.Resolve(p.base, ref); !iri.IsAbsolute(ref) {
			p.failAt(p.tok, "the base %q is not an absolute IRI", p.base)
		}
	}
	p.charge(termBytes)
	p.next()
	return ref
}

func (p *parser) variable() algebra.Var {
	if p.tok.kind != varToken {
		p.expected("a variable")
	}
	p.charge(termBytes)
	return algebra.Var(p.take().text[1:])
}

func (p *parser) varOrIRI() rdf.Term {
	if p.tok.kind == varToken {
		return p.variableTerm()
	}
	if !p.atIRI() {
		p.expected("a variable or an IRI")
	}
	return p.iri()
}

func (p *parser) variableTerm() rdf.Term {
	if !p.block.kind.variables {
		p.failAt(p.tok, "%s cannot hold a variable; without DATA, and followed by WHERE {}, it can", p.block.kind.name)
	}
	return rdf.Var(string(p.variable()))
}

var numberTypes = [...]string{integerToken: vocab.XSDInteger, decimalToken: vocab.XSDDecimal, doubleToken: vocab.XSDDouble}

// constant reads an IRI or a literal; what names the things that could come here.
func (p *parser) constant(what string) rdf.Term {
	if p.atIRI() {
		return p.iri()
	}
	p.charge(termBytes)
	switch {
	case p.tok.kind == stringToken:
		return p.literal()
	case p.atNumber():
		t := p.take()
		return rdf.Literal(t.text, numberTypes[t.kind])
	case !p.is("TRUE") && !p.is("FALSE"):
		p.expected(what)
	}
	return rdf.Boolean(p.take().symbol == "TRUE")
}

func (p *parser) literal() rdf.Term {
	text := p.quoted()
	if p.tok.kind == langToken {
		return termkey.Tagged(text, p.take().text[1:])
	}
	if p.accept("^^") {
		return rdf.Literal(text, p.iri().Value())
	}
	return rdf.String(text)
}

func (p *parser) quoted() string {
	if p.tok.kind != stringToken {
		p.expected("a string")
	}
	text := p.unquote(quoteLength(p.tok.text))
	p.next()
	return text
}

// labelled reads a blank node label, which only one block may use. Templates
// are free of that rule, since each makes its own nodes.
func (p *parser) labelled() rdf.Term {
	label := p.tok.text
	if p.block.kind != templateBlock {
		if owner, ok := p.labels[label]; ok && owner != p.block.id {
			p.failAt(p.tok, "this blank node label is already used in another basic graph pattern or INSERT DATA")
		}
		if p.labels == nil {
			p.labels = map[string]int{}
		}
		p.labels[label] = p.block.id
	}
	node := p.blank(p.tok, label)
	p.next()
	return node
}

// blank returns what a blank node, written at t and named with its "_:", stands
// for in the current block.
func (p *parser) blank(t token, name string) rdf.Term {
	if !p.block.kind.blanks {
		p.failAt(t, "%s cannot hold a blank node", p.block.kind.name)
	}
	if p.block.kind.pattern {
		return rdf.Var(name)
	}
	return rdf.Blank(name[len(algebra.HiddenPrefix):])
}
