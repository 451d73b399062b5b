package ofn

import (
	"fmt"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

var (
	rdfType  = rdf.IRI(vocab.RDFType)
	rdfFirst = rdf.IRI(vocab.RDFFirst)
	rdfRest  = rdf.IRI(vocab.RDFRest)
	rdfNil   = rdf.IRI(vocab.RDFNil)
)

func owl(name string) rdf.Term  { return rdf.IRI(vocab.OWL + name) }
func rdfs(name string) rdf.Term { return rdf.IRI(vocab.RDFS + name) }

func (p *parser) blank() rdf.Term {
	p.blanks++
	return termkey.Term(string(turtle.AppendFreshBlank(nil, p.blanks)))
}

// node returns a new blank node of the given type.
func (p *parser) node(class rdf.Term) rdf.Term {
	n := p.blank()
	p.add(n, rdfType, class)
	return n
}

func (p *parser) list(members []rdf.Term) rdf.Term {
	rest := rdfNil
	for i := len(members) - 1; i >= 0; i-- {
		cell := p.blank()
		p.add(cell, rdfFirst, members[i])
		p.add(cell, rdfRest, rest)
		rest = cell
	}
	return rest
}

func (p *parser) iri(it *item) rdf.Term {
	text := it.text
	switch it.kind {
	case fullIRI:
		text = iri.Resolve(p.options.Base, text)
	case prefixed:
		namespace, ok := p.prefixes[it.text]
		if !ok {
			return p.fail(it, fmt.Sprintf("the prefix %q is not declared", it.text+":"))
		}
		text = namespace + it.local
	default:
		return p.fail(it, "expected an IRI")
	}
	if t := turtle.IRITerm(text); t.Fault != nil {
		return p.fail(it, t.Fault.Message)
	}
	return rdf.IRI(text)
}

func (p *parser) individual(it *item) rdf.Term {
	if it.kind == blank {
		return termkey.Term(string(turtle.AppendWrittenBlank(nil, []byte(it.text))))
	}
	return p.iri(it)
}

func (p *parser) literal(it *item) rdf.Term {
	if it.kind != literal {
		return p.fail(it, "expected a literal")
	}
	if it.args == nil {
		return rdf.LangString(it.text, it.local)
	}
	datatype := p.iri(it.args[0]).Value()
	if datatype != vocab.RDF+"PlainLiteral" {
		return rdf.Literal(it.text, datatype)
	}
	// RDF writes these as strings, with or without a language.
	i := strings.LastIndexByte(it.text, '@')
	if i < 0 || i+1 < len(it.text) && !lex.IsLangTag(it.text[i+1:]) {
		return p.fail(it, "expected an rdf:PlainLiteral to end in '@' and perhaps a language tag")
	}
	return rdf.LangString(it.text[:i], it.text[i+1:])
}

// operand translates an item of the sort that a letter stands for.
func (p *parser) operand(it *item, sort byte) rdf.Term {
	if p.inRule && (sort == 'I' || sort == 'L') && isCall(it, "Variable") {
		return p.variable(it)
	}
	switch sort {
	case 'C':
		return p.class(it)
	case 'R':
		return p.dataRange(it)
	case 'P':
		if it.kind != call || it.text != "ObjectInverseOf" {
			return p.iri(it)
		}
		n := p.blank()
		p.add(n, owl("inverseOf"), p.operands(it, it.args, "U")[0])
		return n
	case 'I':
		return p.individual(it)
	case 'L':
		return p.literal(it)
	case 'V': // the value of an annotation
		if it.kind == literal {
			return p.literal(it)
		}
		return p.individual(it)
	case 'N':
		if it.kind != number {
			return p.fail(it, "expected a number")
		}
		return rdf.Literal(it.text, vocab.XSDNonNegativeInteger)
	}
	return p.iri(it) // 'U'
}

// operands translates the arguments of a call by a signature: a letter for each,
// as in operand, and perhaps a final '*' that lets the last repeat. There is a
// result for each letter even after a fault.
func (p *parser) operands(parent *item, args []*item, signature string) []rdf.Term {
	sorts, repeats := strings.CutSuffix(signature, "*")
	terms := make([]rdf.Term, max(len(args), len(sorts)))
	if len(args) < len(sorts) || len(args) > len(sorts) && !repeats {
		want := fmt.Sprint(len(sorts))
		if repeats {
			want = "at least " + want
		}
		p.fail(parent, fmt.Sprintf("wrong number of arguments: %s takes %s", parent.text, want))
		return terms
	}
	for i, arg := range args {
		terms[i] = p.operand(arg, sorts[min(i, len(sorts)-1)])
	}
	return terms
}
