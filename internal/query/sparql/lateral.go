package sparql

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// lateral reads LATERAL and its braces, and applies them to all of g so far. It
// follows SEP-0006 of the SPARQL community group.
func (p *parser) lateral(g *group) algebra.Pattern {
	p.extension()
	p.countOperator()
	keyword := p.take()
	left := g.take()
	g.scope.Include(left)
	right := p.group()
	for _, v := range assigned(nil, right) {
		if g.scope.Has(v) {
			p.failAt(keyword, "?%s has its value from before LATERAL, so AS or VALUES cannot give it another inside", v)
		}
	}
	return &algebra.Lateral{Left: left, Right: right}
}

// assigned appends the variables in scope in p that AS or VALUES gives values to.
func assigned(dst []algebra.Var, p algebra.Pattern) []algebra.Var {
	among := func(input algebra.Pattern, vars []algebra.Var) []algebra.Var {
		var kept algebra.Scope
		for _, v := range vars {
			kept.Add(v)
		}
		return append(dst, slices.DeleteFunc(assigned(nil, input), func(v algebra.Var) bool { return !kept.Has(v) })...)
	}
	switch p := p.(type) {
	case *algebra.Extend:
		dst = append(dst, p.Var)
	case *algebra.Values:
		return append(dst, p.Vars...)
	case *algebra.Minus:
		return assigned(dst, p.Left)
	case *algebra.Project:
		return among(p.Input, p.Vars)
	case *algebra.Group:
		return among(p.Input, p.Keys)
	}
	for _, input := range algebra.Inputs(p) {
		dst = assigned(dst, input)
	}
	return dst
}
