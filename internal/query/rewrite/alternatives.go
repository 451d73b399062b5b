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
	if _, ok := argsOf(c, algebra.Or); !ok {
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
	alternatives := r.lookupsByVariable(operands(nil, c, algebra.Or), p)
	if len(alternatives) < 2 || !r.repeatable(p, maxCopied/len(alternatives)) {
		return p, false
	}
	union := new(algebra.Union)
	var earlier []algebra.Expr
	for _, alternative := range alternatives {
		union.Branches = append(union.Branches, filtered(p, append(conjuncts(nil, alternative), earlier...)...))
		// COALESCE, since an error does not meet an alternative either.
		earlier = append(earlier, call(algebra.Not, call("COALESCE", alternative, boolean(false))))
	}
	return union, true
}

// lookupsByVariable returns conditions of which one is true wherever one of the
// alternatives is, and each of which looks up a variable of p. If an alternative
// does not, it returns nil.
func (r *rewriter) lookupsByVariable(alternatives []algebra.Expr, p algebra.Pattern) []algebra.Expr {
	var groups [][]algebra.Expr
	groupOf := map[algebra.Var]int{} // for the alternatives that are nothing but a lookup
	for _, alternative := range alternatives {
		parts := conjuncts(nil, alternative)
		var v algebra.Var
		if !slices.ContainsFunc(parts, func(part algebra.Expr) (ok bool) {
			left, _ := comparedWith(part)
			v, ok = left.(algebra.Var)
			return ok && r.matched(p, v)
		}) {
			return nil
		}
		if i, ok := groupOf[v]; ok && len(parts) == 1 {
			groups[i] = append(groups[i], alternative)
			continue
		}
		if len(parts) == 1 {
			groupOf[v] = len(groups)
		}
		groups = append(groups, []algebra.Expr{alternative})
	}
	lookups := make([]algebra.Expr, len(groups))
	for i, group := range groups {
		lookups[i] = connect(algebra.Or, group)
	}
	return lookups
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
