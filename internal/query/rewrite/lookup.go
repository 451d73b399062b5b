package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// comparedWith takes apart a condition that says that an expression is one of some
// constants: =, sameTerm or IN. For any other, values is nil.
func comparedWith(c algebra.Expr) (left algebra.Expr, values []algebra.Expr) {
	args, ok := argsOf(c, algebra.Equal, algebra.SameTerm)
	if ok && isConstant(args[0]) {
		return args[1], args[:1]
	}
	if !ok {
		args, _ = argsOf(c, algebra.In)
	}
	if len(args) < 2 || slices.ContainsFunc(args[1:], func(e algebra.Expr) bool { return !isConstant(e) }) {
		return nil, nil
	}
	return args[0], args[1:]
}

// textOf returns ?x for STR(?x).
func textOf(e algebra.Expr) (v algebra.Var, ok bool) {
	if args, isStr := argsOf(e, "STR"); isStr {
		v, ok = args[0].(algebra.Var)
	}
	return v, ok
}

// lookedUp returns ?x for ?x or STR(?x).
func lookedUp(e algebra.Expr) (algebra.Var, bool) {
	if v, ok := e.(algebra.Var); ok {
		return v, true
	}
	return textOf(e)
}

// asLookup turns STR(?s) = "a" into ?s = <a> where ?s is no literal, also within
// && and ||. For a blank node that turns an error into false, which only a negation
// could tell apart.
func (r *rewriter) asLookup(c algebra.Expr, input algebra.Pattern) algebra.Expr {
	if _, ok := argsOf(c, algebra.And, algebra.Or); ok {
		return mapArgs(c, func(arg algebra.Expr) algebra.Expr { return r.asLookup(arg, input) })
	}
	left, values := comparedWith(c)
	v, ok := textOf(left)
	if !ok || !r.neverLiteral(input, v) {
		return c
	}
	args := []algebra.Expr{v}
	for _, value := range values {
		text := value.(*algebra.Const).Term
		if text.Kind() != rdf.KindLiteral || text.Datatype() != vocab.XSDString {
			return c
		}
		args = append(args, &algebra.Const{Term: rdf.IRI(text.Value())})
	}
	if len(values) == 1 {
		return call(algebra.Equal, args...)
	}
	return call(algebra.In, args...)
}
