package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// guard finds the rows that one of a site's other conditions rejects. In
// isNumeric(?x) && ?x > 0 the comparison may run first, but its errors lose
// nothing. A guard is for one goroutine at a time.
type guard struct {
	names     []algebra.Var   // of the columns that it was made for
	evaluator *expr.Evaluator // nil if these columns allow no condition
	reads     []int           // the columns that the evaluator needs
	cols      [][]ids.ID      // those, with only the rows in question
	rejected  []int32
}

func newGuard(s *site, f *plan.Fault) *guard {
	g := &guard{names: f.Names}
	rejects := &algebra.Call{Func: algebra.Or}
	for _, c := range s.guards() {
		if !hasExists(c) && !slices.ContainsFunc(algebra.ExprVars(c), func(v algebra.Var) bool { return !slices.Contains(f.Names, v) }) {
			rejects.Args = append(rejects.Args, call(algebra.Not, mayPass(c)))
		}
	}
	if rejects.Args == nil {
		return g
	}
	var cond algebra.Expr = rejects
	if len(rejects.Args) == 1 {
		cond = rejects.Args[0]
	}
	vars := algebra.ExprVars(cond)
	for _, v := range vars {
		g.reads, g.cols = append(g.reads, slices.Index(f.Names, v)), append(g.cols, nil)
	}
	// What does not compile here has failed the query itself.
	if program, err := expr.Compile(cond, func(v algebra.Var) int { return slices.Index(vars, v) }); err == nil {
		g.evaluator, _ = program.Evaluator(f.Terms, f.Env)
	}
	return g
}

// unguarded removes from rows those that the query rejects whatever the error.
func (t *tally) unguarded(f *plan.Fault, rows []int32) []int32 {
	g, ok := t.guards.Get().(*guard)
	if !ok || !slices.Equal(g.names, f.Names) {
		g = newGuard(t.site, f)
	}
	defer t.guards.Put(g)
	if g.evaluator == nil {
		return rows
	}
	for i, column := range g.reads {
		g.cols[i] = g.cols[i][:0]
		for _, row := range rows {
			g.cols[i] = append(g.cols[i], f.Cols[column][row])
		}
	}
	var err error
	if g.rejected, err = g.evaluator.Filter(g.cols, len(rows), g.rejected[:0]); err != nil {
		return nil
	}
	for _, i := range g.rejected {
		rows[i] = -1
	}
	return slices.DeleteFunc(rows, func(row int32) bool { return row < 0 })
}
