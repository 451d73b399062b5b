package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// This file knows the errors that authors mean to have.

// isTypeTest reports whether a condition only asks what kind of term a variable
// has, as DATATYPE(?x) = xsd:date does. It fails on an IRI or an unbound
// variable, and that is just a way of saying no.
func isTypeTest(cond algebra.Expr) bool {
	args := algebra.Args(cond)
	switch operator(cond) {
	case "ISIRI", "ISBLANK", "ISLITERAL", "ISNUMERIC":
		return isVariable(args[0])
	case algebra.Or:
		return !slices.ContainsFunc(args, func(arg algebra.Expr) bool { return !isTypeTest(arg) })
	case algebra.Equal, algebra.SameTerm, algebra.In, "LANGMATCHES":
		return slices.ContainsFunc(args, isTypeOfVariable) && len(algebra.ExprVars(cond)) == 1
	}
	return false
}

func isTypeOfVariable(e algebra.Expr) bool {
	if lang := languageOf(e); lang != nil {
		e = lang
	}
	return (operator(e) == "LANG" || operator(e) == "DATATYPE") && isVariable(algebra.Args(e)[0])
}

func isVariable(e algebra.Expr) bool {
	_, ok := e.(algebra.Var)
	return ok
}

// mayPass returns the condition that is true unless cond rejects a row on
// purpose: by being false or, as a type test, by failing.
func mayPass(cond algebra.Expr) algebra.Expr {
	return call("COALESCE", cond, &algebra.Const{Term: rdf.Boolean(!isTypeTest(cond))})
}

// providedFor reports whether all errors at s are meant: it is a type test, or
// the query checks whether it gave a value, perhaps under a column's name.
func (all *sites) providedFor(s *site) bool {
	if s.isFilter() {
		return isTypeTest(s.expr)
	}
	return s.target != "" && (all.tested.Has(s.target) || slices.ContainsFunc(all.list, func(other *site) bool {
		return other.expr == s.target && other.clause == "AS" && all.tested.Has(other.target)
	}))
}

// isMeant reports whether an error at s with the given cause is meant.
func isMeant(s *site, c cause) bool {
	if c.inBranch && len(algebra.ExprVars(c.expr)) == 0 {
		return true // as in IF(?ok, ?x, 1/0)
	}
	// Whoever looks for text, as with STRSTARTS(STR(?s), "http:"), wants no blank node.
	negated := false
	algebra.WalkExpr(s.expr, func(e algebra.Expr) {
		negated = negated || operator(e) == algebra.Not || operator(e) == algebra.NotEqual
	})
	return s.isFilter() && !negated && operator(c.expr) == "STR" && c.args[0].Kind() == rdf.KindBlank
}
