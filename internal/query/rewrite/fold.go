package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxFolded is the most text, in bytes, that a folded call may take. Nested calls
// can multiply it, and only a running query has a memory budget.
const maxFolded = 1 << 10

// fold returns the value of a call whose arguments are constants. A call that
// fails stays, to fail for each row and be warned of.
func (r *rewriter) fold(e algebra.Expr) algebra.Expr {
	// NOW has no arguments, and so stays: a plan may be run again later.
	args, size := algebra.Args(e), 0
	for _, arg := range args {
		c, ok := arg.(*algebra.Const)
		if !ok || nested.Has(c.Term, rdf.KindBlank) {
			return e
		}
		size += len(c.Term.Value())
	}
	if len(args) == 0 || size > maxFolded || !expr.Pure(e) || !r.spend(size) {
		return e
	}
	program, err := expr.Compile(e, func(algebra.Var) int { return -1 })
	if err != nil {
		return e
	}
	var terms plan.TermList
	evaluator, err := program.Evaluator(&terms, &r.env)
	var value [1]ids.ID
	if err != nil || evaluator.Eval(nil, 1, value[:]) != nil || value[0] == ids.None {
		return e
	}
	return &algebra.Const{Term: terms.Term(value[0])}
}

// withoutFalse drops the alternatives of a filter's condition that are false, such
// as the first of "!BOUND(?x) || ?s = ?x" once ?x is a parameter.
func withoutFalse(c algebra.Expr) algebra.Expr {
	if _, ok := argsOf(c, algebra.Or); !ok {
		return c
	}
	alternatives := algebra.Disjuncts(c)
	if i := slices.IndexFunc(alternatives, func(e algebra.Expr) bool { return isBoolean(e, true) }); i >= 0 {
		return alternatives[i]
	}
	before := len(alternatives)
	alternatives = slices.DeleteFunc(alternatives, func(e algebra.Expr) bool { return isBoolean(e, false) })
	if len(alternatives) == 0 || len(alternatives) == before {
		return c
	}
	return connect(algebra.Or, alternatives)
}
