package rdfxml

import (
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// The functions here make terms. A bad one is reported with each triple that it
// would be part of, so that just those triples can be skipped.

func (p *parser) iri(e *element, ref string) turtle.Term {
	return p.located(turtle.IRITerm(iri.Resolve(e.base, ref)))
}

func (p *parser) literal(text, language, datatype string) turtle.Term {
	return p.located(p.options.Literal(text, language, datatype))
}

// text returns a string in the language and the direction that are in force at e.
func (p *parser) text(e *element, text string) turtle.Term {
	t := p.literal(text, e.language, "")
	switch {
	case !e.rdf12 || e.direction == "" || e.language == "":
		return t
	case e.direction != "ltr" && e.direction != "rtl":
		return turtle.Term{Fault: p.fail(e.direction, `expected its:dir to be "ltr" or "rtl"`)}
	}
	return t.WithDirection(e.direction)
}

func (p *parser) located(t turtle.Term) turtle.Term {
	if t.Fault != nil {
		t.Fault = p.fail(t.Fault.Text, t.Fault.Message)
	}
	return t
}

func (p *parser) freshBlank() turtle.Term {
	p.blanks++
	return turtle.Term{Key: turtle.AppendFreshBlank(nil, p.blanks)}
}

func (p *parser) nodeID(label string) turtle.Term {
	if !lex.IsNCName(label) {
		return turtle.Term{Fault: p.fail(label, "rdf:nodeID must be an XML name without a colon")}
	}
	return turtle.Term{Key: turtle.AppendWrittenBlank(nil, []byte(label))}
}

// id returns the IRI that an element's rdf:ID stands for.
func (p *parser) id(e *element) turtle.Term {
	id := e.syntax["ID"]
	if !lex.IsNCName(id) {
		return turtle.Term{Fault: p.fail(id, "rdf:ID must be an XML name without a colon")}
	}
	t := p.iri(e, "#"+id)
	if t.Fault == nil && p.ids[string(t.Key)] {
		return turtle.Term{Fault: p.fail(id, "this rdf:ID has been used already")}
	}
	p.ids[string(t.Key)] = true
	return t
}
