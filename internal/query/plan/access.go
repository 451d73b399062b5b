package plan

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// GraphSet is a choice of graphs.
type GraphSet struct {
	Default  bool
	AllNamed bool
	Named    []ids.ID // ascending
}

// Has reports whether the set holds the graph g, where None is the default graph.
func (s *GraphSet) Has(g ids.ID) bool {
	if g == ids.None {
		return s.Default
	}
	if s.AllNamed {
		return true
	}
	_, found := slices.BinarySearch(s.Named, g)
	return found
}

// Only returns the set's graph if it is a single named one, or else None.
func (s *GraphSet) Only() ids.ID {
	if s.Default || s.AllNamed || len(s.Named) != 1 {
		return ids.None
	}
	return s.Named[0]
}

// Graph is where a pattern is matched: with a Var, in each graph of Set, and
// without one in their merge.
type Graph struct {
	Set *GraphSet
	Var Var
}

// Pattern is a triple pattern in a graph.
type Pattern struct {
	Places [3]Place
	Graph  Graph
}

// Access reads a pattern through an order whose first Bound columns are
// constant or always bound in the input. The others are distinct new variables.
type Access struct {
	Pattern
	Order ids.Order
	Bound int
}

// Place returns the place that the order holds in its column i.
func (a *Access) Place(i int) Place { return a.Places[a.Order.Positions()[i]] }

// Scan joins each input row with the matches of a pattern.
type Scan struct {
	Step
	Access
	// Merge says that the input is expected to be sorted as the order is.
	// It changes the speed and never the result.
	Merge bool
	// A Scan may leave out the values of its first free column that fail the
	// conditions Within, which Filters then check, or are not among the Leaders.
	Within  []Expr
	Leaders *Leaders
	// Tally says that only those Filters read the column. One value that passes
	// may then stand for many, with their number as its weight.
	Tally bool
}

// Match is a Scan for any pattern: with a repeated variable, a variable that
// only some rows bind, or a small graph. It picks an order for each row.
type Match struct {
	Step
	Pattern
}

// Intersect binds Var to the values that all Sides have as their last column.
type Intersect struct {
	Step
	Var   Var
	Sides []Access
}

// HashJoin joins each input row with the compatible rows of Build, which does
// not depend on the input and runs once.
type HashJoin struct {
	Step
	Build  Node
	Shared []Var // all that both sides may bind
	Keys   []Var // those of Shared that are hashed
}

// Sieve drops, right where Var is bound, the rows that a later hash join on it
// will find no match for.
type Sieve struct {
	Step
	Var  Var
	Join *HashJoin
}

// NamedGraphs binds Name to each existing graph of Set, or checks it if bound.
type NamedGraphs struct {
	Step
	Name Place
	Set  *GraphSet
}

// Path joins each input row with the distinct nodes that an automaton reaches
// from From, which is always bound, as is the graph's variable.
type Path struct {
	Step
	From, To Place
	Graph    Graph
	// States lists the moves out of each state. One round of the path leads
	// from state 0 to state 1.
	States     [][]Move
	Zero, Many bool // as in algebra.Repeat
	// A node that the graph lacks reaches only itself, and only if Reflexive is
	// set and the node stands for a constant: FromFixed or ToFixed is bound.
	Reflexive          bool
	FromFixed, ToFixed Place
	Source             algebra.Path
}

// Move is a transition of a path's automaton.
type Move struct {
	To         int
	Kind       MoveKind
	Backward   bool
	Predicates []ids.ID
}

// MoveKind says which edges a Move follows.
type MoveKind uint8

// The kinds of move.
const (
	Stay   MoveKind = iota // no edge
	Along                  // an edge with the one predicate
	Except                 // an edge with none of the predicates
)

// Describe yields, as Vars, the triples about each target and about the blank
// nodes that those lead to.
type Describe struct {
	Step
	Targets []Place
	Graph   Graph
	Vars    [3]Var
}
