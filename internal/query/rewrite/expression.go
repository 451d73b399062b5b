package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

func call(f algebra.Func, args ...algebra.Expr) algebra.Expr {
	return &algebra.Call{Func: f, Args: args}
}

// argsOf returns the arguments of e if it is a call of one of funcs.
func argsOf(e algebra.Expr, funcs ...algebra.Func) ([]algebra.Expr, bool) {
	if c, ok := e.(*algebra.Call); ok && slices.Contains(funcs, c.Func) {
		return c.Args, true
	}
	return nil, false
}

// mapArgs replaces the arguments of a call. If none changes it returns e itself,
// by which a warning finds the place in the query.
func mapArgs(e algebra.Expr, f func(algebra.Expr) algebra.Expr) algebra.Expr {
	if len(algebra.Args(e)) == 0 {
		return e
	}
	if mapped := algebra.MapExpr(e, nil, f); !slices.Equal(algebra.Args(mapped), algebra.Args(e)) {
		return mapped
	}
	return e
}

// all joins conditions with &&. Of none it makes nil.
func all(conditions []algebra.Expr) algebra.Expr { return connect(algebra.And, conditions) }

func connect(f algebra.Func, conditions []algebra.Expr) algebra.Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	return call(f, conditions...)
}

func isConstant(e algebra.Expr) bool {
	_, ok := e.(*algebra.Const)
	return ok
}

func boolean(value bool) algebra.Expr { return &algebra.Const{Term: rdf.Boolean(value)} }

func isBoolean(e algebra.Expr, value bool) bool {
	c, ok := e.(*algebra.Const)
	return ok && c.Term == rdf.Boolean(value)
}
