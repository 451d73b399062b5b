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

// asLookups respells the comparisons with constants in a filter's condition, also
// within && and ||. It may turn an error into false, which only a negation could
// tell apart.
func (r *rewriter) asLookups(c algebra.Expr, input algebra.Pattern) algebra.Expr {
	// :a IN (?s, ?o) is defined as :a = ?s || :a = ?o.
	if args, _ := argsOf(c, algebra.In); len(args) > 1 && isConstant(args[0]) {
		var alternatives []algebra.Expr
		for _, arg := range args[1:] {
			alternatives = append(alternatives, call(algebra.Equal, arg, args[0]))
		}
		c = connect(algebra.Or, alternatives)
	}
	if _, ok := argsOf(c, algebra.And, algebra.Or); ok {
		return withoutFalse(mapArgs(c, func(arg algebra.Expr) algebra.Expr { return r.asLookups(arg, input) }))
	}
	left, values := comparedWith(c)
	v, ok := lookedUp(left)
	if !ok || left == v && !slices.ContainsFunc(values, isLiteral) || !r.neverLiteral(input, v) {
		return c
	}
	if left == v {
		return oneOf(v, slices.DeleteFunc(slices.Clone(values), isLiteral))
	}
	// STR(?s) = "a" is ?s = <a>.
	var iris []algebra.Expr
	for _, value := range values {
		text := value.(*algebra.Const).Term
		if !isLiteral(value) || text.Datatype() != vocab.XSDString {
			return c
		}
		iris = append(iris, &algebra.Const{Term: rdf.IRI(text.Value())})
	}
	return oneOf(v, iris)
}

func isLiteral(constant algebra.Expr) bool {
	return constant.(*algebra.Const).Term.Kind() == rdf.KindLiteral
}

// oneOf returns the condition that e equals one of values.
func oneOf(e algebra.Expr, values []algebra.Expr) algebra.Expr {
	switch len(values) {
	case 0:
		return boolean(false)
	case 1:
		return call(algebra.Equal, e, values[0])
	}
	return call(algebra.In, append([]algebra.Expr{e}, values...)...)
}
