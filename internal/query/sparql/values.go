package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// values reads what follows the keyword VALUES.
func (p *parser) values() *algebra.Values {
	vars, bracketed := p.valuesHeader()
	var cells []rdf.Term
	rows := 0
	for p.expect("{"); !p.accept("}"); rows++ {
		p.charge(termBytes)
		if !bracketed {
			cells = append(cells, p.cell())
			continue
		}
		start, bracket := len(cells), p.tok
		for p.expect("("); !p.accept(")"); {
			cells = append(cells, p.cell())
		}
		if n := len(cells) - start; n != len(vars) {
			p.failAt(bracket, "expected as many values as variables, %d, but this row has %d", len(vars), n)
		}
	}
	table := &algebra.Values{Vars: vars, Rows: make([][]rdf.Term, rows)}
	for i := range table.Rows {
		end := (i + 1) * len(vars)
		table.Rows[i] = cells[i*len(vars) : end : end]
	}
	return table
}

func (p *parser) valuesHeader() (vars []algebra.Var, bracketed bool) {
	if !p.accept("(") {
		return []algebra.Var{p.variable()}, false
	}
	var seen algebra.Scope
	for !p.accept(")") {
		if b := p.column(); !seen.Add(b.name) {
			p.failAt(b.at, "VALUES names this variable twice")
		}
	}
	return seen.Vars(), true
}

func (p *parser) cell() rdf.Term {
	if p.accept("UNDEF") {
		p.charge(termBytes)
		return rdf.Term{}
	}
	if p.refuseReified(); p.is("<<(") {
		return p.valueTripleTerm(false)
	}
	return p.constant("an IRI, a literal or UNDEF")
}
