package plan

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Var is a variable's number within a plan.
type Var int32

const (
	// NoVar is the absence of a variable.
	NoVar Var = iota
	// Weight is a column that says how many times its row occurs, so that
	// matches which differ only in unused variables are counted, not listed.
	// Without the column each row occurs once. Where multiplicity does not
	// matter, as under DISTINCT, nothing asks for it.
	Weight
	// FirstVar is the lowest number of an ordinary variable.
	FirstVar
)

// Place is a variable or, if Var is NoVar, the constant ID.
type Place struct {
	Var Var
	ID  ids.ID
}

// Node is one step of a plan.
type Node interface{ Common() *Step }

// Step is what all nodes have.
type Step struct {
	Input  Node    // nil for a Seed
	Out    []Var   // the output columns, ascending: only what a later step uses
	Rows   float64 // estimated output
	Cost   float64 // estimated, with that of the inputs
	Number int     // below Plan.Steps
}

// Common returns s.
func (s *Step) Common() *Step { return s }

// Column returns the place of v among the output columns, or -1.
func (s *Step) Column(v Var) int {
	if i, ok := slices.BinarySearch(s.Out, v); ok {
		return i
	}
	return -1
}

// Seed yields the solutions handed to a body, or else one empty solution.
type Seed struct{ Step }

// Expr is a compiled expression. Its slots are the places in Args.
type Expr struct {
	Program *expr.Program
	Args    []Var
	Source  algebra.Expr
}

// Filter keeps the rows for which Cond is true.
type Filter struct {
	Step
	Cond Expr
}

// Extend binds Var to the value of Expr.
type Extend struct {
	Step
	Var  Var
	Expr Expr
}

// Unify makes To equal to From where From is bound, and drops the rows in
// which they are bound to different terms.
type Unify struct {
	Step
	From, To Var
}

// Expand repeats each row as often as its weight says, for expressions that
// give a new value each time.
type Expand struct{ Step }

// Optional yields the rows of Body, and the input rows that led to none.
type Optional struct {
	Step
	Body  Node
	RowID Var // numbers the rows that Body is seeded with
}

// Exists keeps the input rows for which Body has a row, or with Negated those
// for which it has none. With a Mark it keeps all and binds Mark to the answer.
type Exists struct {
	Step
	Body    Node
	RowID   Var
	Negated bool
	Mark    Var
}

// Union seeds each branch with the input.
type Union struct {
	Step
	Branches []Node
}

// Lateral runs Body anew for each input row, so Body may sort, group and
// slice. Body sees Params and adds Binds.
type Lateral struct {
	Step
	Body          Node
	Params, Binds []Var
	// Once says that Body gives new values each time, as BNODE does, and that input
	// rows with the same Params must share one run of it.
	Once bool
}

// Outer binds Vars as in the row that the nearest Lateral is working on.
type Outer struct {
	Step
	Vars []Var
}

// Values yields a table, held by column. Its input is one empty solution.
type Values struct {
	Step
	Vars []Var
	Cols [][]ids.ID
	Len  int
	// Allowed, if set, is the filter that the table stands for, by listing the terms
	// that pass it. StoredOnly says that those which the store lacks can be left out.
	Allowed    algebra.Expr
	StoredOnly bool
}

// Service yields another endpoint's answers. Its input is one solution.
type Service struct {
	Step
	Endpoint Place
	Query    string
	Silent   bool
	Vars     []Var
	Names    []algebra.Var // of Vars, in Query
}

// Parallel runs the steps above Source, up to Input, on every core, sharing
// out the rows of Source. It keeps their order.
type Parallel struct {
	Step
	Source Node
}
