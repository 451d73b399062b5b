package plan

import "github.com/rdfstore/rdfstore/internal/query/algebra"

// Reduce merges equal rows where it cheaply can, to spare later steps.
type Reduce struct{ Step }

// Distinct keeps the first row for each combination of Keys. With a Mark it
// keeps every row, and sets that column to 1 in the first and 0 in the others.
type Distinct struct {
	Step
	Keys    []Var
	Mark    Var
	Ordered bool // the input's order must be kept
}

// Group yields a row for each combination of Keys.
type Group struct {
	Step
	Keys       []Var
	Aggregates []Aggregate
}

// Aggregate binds Var to a set function of Arg, or to the number of rows if
// Arg is NoVar. Each row counts as often as the column Times says.
type Aggregate struct {
	Var, Arg, Times Var
	Source          algebra.Aggregate
}

// Sort orders its input. If Top is not negative, only so many rows are wanted.
type Sort struct {
	Step
	Keys []SortKey
	Top  int64
}

// SortKey is one condition of a Sort.
type SortKey struct {
	Expr       Expr
	Descending bool
}

// Slice is OFFSET and LIMIT. A negative Limit is none.
type Slice struct {
	Step
	Offset, Limit int64
}

// Construct yields, as Vars, the well-formed triples that Template gives for
// each input row.
type Construct struct {
	Step
	Template [][3]Place
	Blanks   []Var // the template's blank nodes: fresh for each row
	Vars     [3]Var
}
