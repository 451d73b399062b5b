package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// find returns the site that an expression of the plan comes from, and whether
// there is no doubt of it. Planning copies expressions and respells some, so it
// tries ever looser likenesses.
func (all *sites) find(k origin) (found *site, sure bool) {
	reads := algebra.ExprVars(k.expr)
	for _, alike := range []func(written algebra.Expr) bool{
		func(written algebra.Expr) bool { return written == k.expr },
		func(written algebra.Expr) bool { return spells(k.expr, written, false) },
		func(written algebra.Expr) bool { return spells(k.expr, written, true) },
		func(written algebra.Expr) bool {
			return len(reads) > 0 && operator(written) == operator(k.expr) && readsAll(written, reads)
		},
	} {
		for _, s := range all.list {
			if s.isFilter() != k.filter || k.aggregate != "" && s.aggregate != k.aggregate || !alike(s.expr) {
				continue
			}
			if found != nil {
				return found, false
			}
			found = s
		}
		if found != nil {
			return found, true
		}
	}
	return nil, false
}

// spells reports whether planned is a copy of written. With folded, any part may
// have become a constant, as a variable does whose value BIND or VALUES gives.
func spells(planned, written algebra.Expr, folded bool) bool {
	if _, exists := written.(*algebra.Exists); exists {
		return isVariable(planned) // which a step of its own binds
	}
	switch planned := planned.(type) {
	case *algebra.Const:
		if written, ok := written.(*algebra.Const); ok {
			return planned.Term == written.Term
		}
		return folded
	case *algebra.Call:
		if planned.Func != operator(written) {
			return false
		}
	case *algebra.Custom:
		if written, ok := written.(*algebra.Custom); !ok || planned.IRI != written.IRI {
			return false
		}
	default:
		return planned == written
	}
	return slices.EqualFunc(algebra.Args(planned), algebra.Args(written), func(p, w algebra.Expr) bool { return spells(p, w, folded) })
}

func readsAll(e algebra.Expr, vars []algebra.Var) bool {
	own := algebra.ExprVars(e)
	return !slices.ContainsFunc(vars, func(v algebra.Var) bool { return !slices.Contains(own, v) })
}
