package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxListed is the longest list that is made of the rows of VALUES. A longer table
// is better joined by value.
const maxListed = 256

// withKnown replaces each variable of e that has a single value in the solutions
// of input by that value, and each that is another's alias by the other.
func (r *rewriter) withKnown(e algebra.Expr, input algebra.Pattern) algebra.Expr {
	if v, ok := e.(algebra.Var); ok {
		if values := r.valuesOf(input, v); len(values) == 1 {
			return &algebra.Const{Term: values[0]}
		}
		if bind := r.assignment(input, v); bind != nil {
			if from, ok := bind.Expr.(algebra.Var); ok && r.certain(bind.Input, from) {
				return r.withKnown(from, bind.Input)
			}
		}
		return e
	}
	if args, ok := argsOf(e, algebra.Bound); ok {
		if r.certain(input, args[0].(algebra.Var)) {
			return boolean(true)
		}
		return e
	}
	if known := mapArgs(e, func(arg algebra.Expr) algebra.Expr { return r.withKnown(arg, input) }); known != e {
		return r.fold(known)
	}
	return e
}

// valuesOf returns terms to one of which every solution of p binds v, or nil.
func (r *rewriter) valuesOf(p algebra.Pattern, v algebra.Var) []rdf.Term {
	if !r.spend(size(p)) {
		return nil
	}
	switch p := p.(type) {
	case *algebra.Values:
		return r.column(p, v)
	case *algebra.Extend:
		if c, ok := p.Expr.(*algebra.Const); ok && p.Var == v {
			return []rdf.Term{c.Term}
		}
	}
	for _, in := range keptInputs(p, v) {
		if values := r.valuesOf(in, v); values != nil {
			return values
		}
	}
	return nil
}

// assignment returns the BIND of v that every solution of p has passed, or nil. It
// does not look into subqueries, where the variables that it reads may be others.
func (r *rewriter) assignment(p algebra.Pattern, v algebra.Var) *algebra.Extend {
	switch p := p.(type) {
	case *algebra.Project, *algebra.Group:
		return nil
	case *algebra.Extend:
		if p.Var == v {
			return p
		}
	}
	if r.spend(size(p)) {
		for _, in := range keptInputs(p, v) {
			if bind := r.assignment(in, v); bind != nil {
				return bind
			}
		}
	}
	return nil
}

// implied returns lookups that every solution of input which meets c meets too.
func (r *rewriter) implied(c algebra.Expr, input algebra.Pattern) (lookups []algebra.Expr) {
	// After BIND(STR(?s) AS ?t), ?t = "a" implies STR(?s) = "a".
	if left, values := comparedWith(c); values != nil && !r.correlated {
		if v, ok := left.(algebra.Var); ok {
			if text := r.textAssigned(input, v); text != nil {
				return []algebra.Expr{oneOf(text, values)}
			}
		}
	}
	// After VALUES ?t { 1 2 }, ?o = ?t implies ?o IN (1, 2).
	args, _ := argsOf(c, algebra.Equal)
	for i, arg := range args {
		v, isVar := arg.(algebra.Var)
		other := args[1-i]
		if looked, ok := lookedUp(other); !isVar || !ok || looked == v || !r.matched(input, looked) {
			continue
		}
		if values := r.valuesOf(input, v); values != nil && len(values) <= maxListed {
			var list []algebra.Expr
			for _, value := range values {
				list = append(list, &algebra.Const{Term: value})
			}
			lookups = append(lookups, oneOf(other, list))
		}
	}
	return lookups
}

// textAssigned returns the STR(?x) that alone gives v its value, or nil.
func (r *rewriter) textAssigned(input algebra.Pattern, v algebra.Var) algebra.Expr {
	bind := r.assignment(input, v)
	if bind == nil {
		return nil
	}
	from, ok := textOf(bind.Expr)
	if !ok || !r.certain(bind.Input, from) {
		return nil
	}
	// Where STR fails, another pattern could bind v.
	for input != bind {
		places := r.decidingInputs(input, []algebra.Var{v})
		i := slices.IndexFunc(places, func(i int) bool { return r.assignment(algebra.Inputs(input)[i], v) == bind })
		if i < 0 {
			return nil
		}
		input = algebra.Inputs(input)[places[i]]
	}
	return bind.Expr
}
