package sparql

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// deferHaving moves the conditions of HAVING that read a name given with AS to
// s.afterColumns. SPARQL 1.1 runs HAVING before the columns, where such a name
// is always unbound. Every other condition stays there, and keeps its meaning.
func (s *selection) deferHaving() {
	if s.having == nil {
		return
	}
	var aliases algebra.Scope
	for _, c := range s.columns {
		if c.expr != nil {
			aliases.Add(c.name)
		}
	}
	s.having = slices.DeleteFunc(s.having, func(cond algebra.Expr) bool {
		reads := slices.ContainsFunc(freeVars(cond), aliases.Has)
		if reads {
			s.afterColumns = append(s.afterColumns, cond)
		}
		return reads
	})
}

// freeVars returns the variables that cond reads, less those that an EXISTS
// within it binds for itself.
func freeVars(cond algebra.Expr) []algebra.Var {
	var inner []algebra.Var
	var own algebra.Scope
	algebra.Walk(&algebra.Filter{Input: &algebra.BGP{}, Cond: cond}, func(p algebra.Pattern) bool {
		for _, e := range algebra.Exprs(p) {
			inner = append(inner, algebra.ExprVars(e)...)
		}
		own.AddOwn(p)
		return true
	})
	return append(algebra.ExprVars(cond), slices.DeleteFunc(inner, own.Has)...)
}
