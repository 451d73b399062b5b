package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

func (p *parser) query() *algebra.Query {
	p.prologue()
	p.beginBlock(patternBlock)
	var q algebra.Query
	switch {
	case p.is("SELECT"):
		q = p.selectQuery(true)
	case p.accept("ASK"):
		q = algebra.Query{Form: algebra.Ask, Dataset: p.dataset("FROM")}
		q.Pattern = p.unprojected(p.where())
	case p.accept("CONSTRUCT"):
		q = p.construct()
	case p.accept("DESCRIBE"):
		q = p.describe()
	case p.atOperation():
		p.failAt(p.tok, "expected a query, but this is an update")
	default:
		p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
	}
	q.Base, q.Prefixes, q.Calls = p.base, p.inUse(), p.calls
	return &q
}

func (p *parser) where() algebra.Pattern {
	p.accept("WHERE")
	return p.group()
}

// unprojected reads the solution modifiers of a query that is not a SELECT and
// applies them to where.
func (p *parser) unprojected(where algebra.Pattern) algebra.Pattern {
	var s selection
	where = p.modified(where, &s)
	return s.sliced(s.ordered(where))
}

// dataset reads FROM or USING clauses. It returns nil if there are none.
func (p *parser) dataset(keyword string) *algebra.Dataset {
	if !p.is(keyword) {
		return nil
	}
	d := new(algebra.Dataset)
	for p.accept(keyword) {
		if p.accept("NAMED") {
			d.Named = append(d.Named, p.iri())
		} else {
			d.Default = append(d.Default, p.iri())
		}
	}
	return d
}

// template reads triples in braces, which belong to the current block.
func (p *parser) template() []rdf.Triple {
	p.expect("{")
	p.statements()
	if !p.accept("}") {
		p.expected(`a triple or "}"`)
	}
	return p.popTriples(0)
}

func (p *parser) construct() algebra.Query {
	q := algebra.Query{Form: algebra.Construct}
	if p.is("{") {
		p.beginBlock(templateBlock)
		q.Template = p.template()
		q.Dataset = p.dataset("FROM")
		q.Pattern = p.unprojected(p.where())
		return q
	}
	if q.Dataset = p.dataset("FROM"); !p.accept("WHERE") {
		p.expected(`"{" or WHERE`)
	}
	p.beginBlock(constructWhereBlock)
	triples := p.template()
	q.Pattern = p.unprojected(&algebra.BGP{Triples: triples})
	for _, triple := range triples {
		for i, t := range triple {
			triple[i] = nested.Map(t, asBlank)
		}
		q.Template = append(q.Template, triple)
	}
	return q
}

// asBlank turns a hidden variable back into the blank node that it stands for.
func asBlank(t rdf.Term) rdf.Term {
	if t.Kind() == rdf.KindVariable && algebra.Var(t.Value()).Hidden() {
		return rdf.Blank(t.Value()[len(algebra.HiddenPrefix):])
	}
	return t
}

func (p *parser) describe() algebra.Query {
	q := algebra.Query{Form: algebra.Describe}
	star := p.accept("*")
	for more := !star; more; more = p.tok.kind == varToken || p.atIRI() {
		q.Targets = append(q.Targets, p.varOrIRI())
	}
	q.Dataset = p.dataset("FROM")
	if p.is("WHERE") || p.is("{") {
		q.Pattern = p.unprojected(p.where())
	} else {
		q.Pattern = p.unprojected(&algebra.BGP{})
	}
	if star {
		for _, v := range algebra.Visible(q.Pattern) {
			q.Targets = append(q.Targets, rdf.Var(string(v)))
		}
	}
	return q
}
