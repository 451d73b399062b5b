package plan

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Fault is the rows of one batch on which an expression or an aggregate met an
// error. SPARQL passes over these in silence; warnings are made from them. A
// Fault and its slices last only for the call that it is given to, which may
// overwrite Rows.
type Fault struct {
	Source    algebra.Expr    // the expression, or the aggregate's argument
	Aggregate algebra.SetFunc // empty for an expression
	Filter    bool            // the rows were dropped, and not just left without a value
	// Template, if not 0, is the number of a triple of CONSTRUCT, from 1, for which
	// the one row of Cols is not RDF. There is no Source then.
	Template int

	// Cols has a column for each of Names: first the Reads variables of Source,
	// then whatever else the rows bind. An aggregate has only its argument's values.
	Names   []algebra.Var
	Cols    [][]ids.ID
	Reads   int
	Rows    []int32
	Weights []ids.ID // how many solutions each row of Cols stands for; nil for one each

	Terms expr.Terms
	Env   *expr.Env
}
