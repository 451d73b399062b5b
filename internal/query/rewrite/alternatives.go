package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
)

// maxCopied is the most triple patterns and operators that such a union may have.
const maxCopied = 256

// splitAlternatives turns FILTER(?s = :a || ?o = :a) into a union, each branch of
// which looks up one variable. A branch leaves out what the earlier ones have found,
// so that a row which meets two alternatives appears once.
func (r *rewriter) splitAlternatives(c algebra.Expr, p algebra.Pattern) (_ algebra.Pattern, moved bool) {
	if _, ok := argsOf(c, algebra.Or, algebra.In); !ok {
		return p, false
	}
	// Only the part that binds the variables needs copying.
	switch p.(type) {
	case *algebra.LeftJoin, *algebra.Minus, *algebra.Extend, *algebra.Filter, *algebra.Project:
		if r.decidingInputs(p, algebra.ExprVars(c)) != nil {
			if input, moved := r.splitAlternatives(c, algebra.Inputs(p)[0]); moved {
				return withInput(p, 0, input), true
			}
			return p, false
		}
	}
	alternatives := r.lookupsByVariable(algebra.Disjuncts(c), p)
	if len(alternatives) < 2 || !r.repeatable(p, maxCopied/len(alternatives)) {
		return p, false
	}
	union := new(algebra.Union)
	var earlier []algebra.Expr
	for _, alternative := range alternatives {
		union.Branches = append(union.Branches, filtered(p, append(algebra.Conjuncts(alternative), earlier...)...))
		// COALESCE, since an error does not meet an alternative either.
		earlier = append(earlier, call(algebra.Not, call("COALESCE", alternative, boolean(false))))
	}
	return union, true
}

// lookupsByVariable returns conditions of which one is true wherever one of the
// alternatives is, and each of which looks up a variable of p. If an alternative
// does not, it returns nil.
func (r *rewriter) lookupsByVariable(alternatives []algebra.Expr, p algebra.Pattern) []algebra.Expr {
	// Terms that can be listed are found in one way, and numbers and dates in another.
	type access struct {
		v      algebra.Var
		listed bool
	}
	var groups [][]algebra.Expr
	groupOf := map[access]int{}
	add := func(way access, alternative algebra.Expr) {
		if _, ok := groupOf[way]; !ok {
			groupOf[way], groups = len(groups), append(groups, nil)
		}
		groups[groupOf[way]] = append(groups[groupOf[way]], alternative)
	}
	lookup := func(c algebra.Expr) bool {
		left, _ := comparedWith(c)
		v, ok := left.(algebra.Var)
		return ok && r.matched(p, v)
	}
	for _, alternative := range alternatives {
		if !lookup(alternative) {
			if !slices.ContainsFunc(algebra.Conjuncts(alternative), lookup) {
				return nil
			}
			groups = append(groups, []algebra.Expr{alternative})
			continue
		}
		left, values := comparedWith(alternative)
		v := left.(algebra.Var)
		_, sameTerm := argsOf(alternative, algebra.SameTerm)
		listed, others := partitionListable(values)
		if sameTerm || len(listed) == 0 || len(others) == 0 {
			add(access{v, sameTerm || len(others) == 0}, alternative)
		} else {
			add(access{v, true}, oneOf(v, listed))
			add(access{v, false}, oneOf(v, others))
		}
	}
	lookups := make([]algebra.Expr, len(groups))
	for i, group := range groups {
		lookups[i] = connect(algebra.Or, group)
	}
	return lookups
}

// partitionListable separates the constants whose equals can be listed from the others.
func partitionListable(values []algebra.Expr) (listed, others []algebra.Expr) {
	for _, value := range values {
		if expr.EqualTerms(value.(*algebra.Const).Term) != nil {
			listed = append(listed, value)
		} else {
			others = append(others, value)
		}
	}
	return listed, others
}

// repeatable reports whether p has the same solutions each time that it is
// evaluated, and is of at most the given size.
func (r *rewriter) repeatable(p algebra.Pattern, room int) bool {
	algebra.Walk(p, func(p algebra.Pattern) bool {
		switch p.(type) {
		case *algebra.Service, *algebra.Slice, *algebra.Group: // these may choose among rows
			room = -1
		}
		if room -= size(p); !r.spend(size(p)) || slices.ContainsFunc(algebra.Exprs(p), func(e algebra.Expr) bool { return !expr.Pure(e) }) {
			room = -1
		}
		return room >= 0
	})
	return room >= 0
}
