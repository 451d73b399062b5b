package plan

import (
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/screen"
)

// Leaders says that only the rows with the Keep least or greatest values of a
// variable matter, as under ORDER BY with LIMIT, MIN or MAX. The steps that share
// one must run only once, and lead row by row to its final Cutoff.
type Leaders struct {
	Reading         screen.Reading // of the variable, by which it is ranked
	Keep            int
	Least, Greatest bool
	Distinct        bool // equal rows count as one
}

func (l *Leaders) String() string {
	switch {
	case !l.Greatest:
		return fmt.Sprintf("the least %d", l.Keep)
	case !l.Least:
		return fmt.Sprintf("the greatest %d", l.Keep)
	}
	return fmt.Sprintf("the least and greatest %d", l.Keep)
}

// Cutoff drops rows whose value of Var is known not to be among the Leaders. It
// may let any through, so the step that wants them still has to pick them out.
type Cutoff struct {
	Step
	Var     Var
	Leaders *Leaders
	Final   bool // nothing drops the rows that pass it, so they tell who leads
}

// Ranged reports whether n skips some ranges of values.
func (n *Scan) Ranged() bool { return n.Within != nil || n.Leaders != nil }

// Counted reports whether n may tally, and yields no later column.
func (n *Scan) Counted() bool {
	for i := n.Bound + 1; i < 3; i++ {
		if n.Column(n.Place(i).Var) >= 0 {
			return false
		}
	}
	return n.Tally && n.Bound < 2
}

// Sources returns the algebra of some expressions.
func Sources(exprs []Expr) []algebra.Expr {
	sources := make([]algebra.Expr, len(exprs))
	for i, e := range exprs {
		sources[i] = e.Source
	}
	return sources
}
