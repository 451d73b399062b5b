package rdfxml

import (
	"github.com/rdfstore/rdfstore/internal/iri"
	"github.com/rdfstore/rdfstore/internal/lex"
	"github.com/rdfstore/rdfstore/internal/syntax"
)

// The functions here make terms. A bad one is reported with each triple that it
// would be part of, so that just those triples can be skipped.

func (p *parser) iri(e *element, ref string) syntax.Term {
	return p.located(syntax.IRITerm(iri.Resolve(e.base, ref)))
}

func (p *parser) literal(text, language, datatype string) syntax.Term {
	return p.located(syntax.LiteralTerm(text, language, datatype))
}

func (p *parser) located(t syntax.Term) syntax.Term {
	if t.Fault != nil {
		t.Fault = p.fail(t.Fault.Text, t.Fault.Message)
	}
	return t
}

func (p *parser) freshBlank() syntax.Term {
	p.blanks++
	return syntax.Term{Key: syntax.AppendFreshBlank(nil, p.blanks)}
}

func (p *parser) nodeID(label string) syntax.Term {
	if !lex.IsNCName(label) {
		return syntax.Term{Fault: p.fail(label, "rdf:nodeID must be an XML name without a colon")}
	}
	return syntax.Term{Key: syntax.AppendWrittenBlank(nil, []byte(label))}
}

// id returns the IRI that an element's rdf:ID stands for.
func (p *parser) id(e *element) syntax.Term {
	id := e.syntax["ID"]
	if !lex.IsNCName(id) {
		return syntax.Term{Fault: p.fail(id, "rdf:ID must be an XML name without a colon")}
	}
	t := p.iri(e, "#"+id)
	if t.Fault == nil && p.ids[string(t.Key)] {
		return syntax.Term{Fault: p.fail(id, "this rdf:ID has been used already")}
	}
	p.ids[string(t.Key)] = true
	return t
}
