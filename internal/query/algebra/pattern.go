// Package algebra is the SPARQL algebra: what the parser produces and the
// planner consumes. Its values are not changed once built, so they can be
// cached and shared.
//
// The parser turns each blank node of a pattern into a hidden variable. A blank
// node that is left in a pattern or an expression is a stored node, bound as a
// parameter; in a template it is a fresh node for each solution. A triple term in
// a pattern or a template may hold variables and blank nodes at any depth.
package algebra

import (
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// Var is a variable's name, without "?".
type Var string

// HiddenPrefix starts the name of a variable that the query's author cannot
// refer to: a blank node, a step of a path, an aggregate.
const HiddenPrefix = "_:"

// Hidden reports whether v is left out of SELECT * and COUNT(DISTINCT *).
func (v Var) Hidden() bool { return strings.HasPrefix(string(v), HiddenPrefix) }

// Pattern is a graph pattern: it evaluates to a multiset of solutions.
type Pattern interface{ pattern() }

// BGP matches all its triple patterns. The empty one has one empty solution.
type BGP struct{ Triples []rdf.Triple }

// PathPattern matches the pairs of nodes that Path connects. At the top of a
// path, the parser turns links, inverses and sequences into triple patterns.
type PathPattern struct {
	Subject rdf.Term
	Path    Path
	Object  rdf.Term
}

// Join combines the compatible solutions of two or more parts.
type Join struct{ Parts []Pattern }

// LeftJoin is OPTIONAL. Cond sees both sides and may be nil.
type LeftJoin struct {
	Left, Right Pattern
	Cond        Expr
}

// Lateral evaluates Right once for each solution of Left, with that solution's
// values substituted as EXISTS does, and joins the results to it.
type Lateral struct{ Left, Right Pattern }

// Minus drops the solutions of Left that share a variable with, and are
// compatible with, a solution of Right.
type Minus struct{ Left, Right Pattern }

// Union is the solutions of all its branches.
type Union struct{ Branches []Pattern }

// Filter keeps the solutions for which Cond is true.
type Filter struct {
	Input Pattern
	Cond  Expr
}

// Extend binds Var to the value of Expr, or leaves it unbound on an error.
type Extend struct {
	Input Pattern
	Var   Var
	Expr  Expr
}

// Graph evaluates Input in the named graph Name, a constant or a variable.
type Graph struct {
	Name  rdf.Term
	Input Pattern
}

// Values is a table of solutions. A zero term is UNDEF.
type Values struct {
	Vars []Var
	Rows [][]rdf.Term
}

// Service evaluates Input at another endpoint.
type Service struct {
	Endpoint rdf.Term // an IRI or a variable
	Silent   bool
	Input    Pattern
	Query    string // Input as a whole query, to send; empty within another Service
}

// Group has one solution for each combination of Keys, which binds the keys
// and the aggregates. With no keys it has exactly one. The parser binds a key
// that is an expression with an Extend below.
type Group struct {
	Input      Pattern
	Keys       []Var
	Aggregates []Aggregate
}

// Aggregate binds the hidden variable Var to a set function's result.
type Aggregate struct {
	Var       Var
	Func      SetFunc
	Arg       Expr // nil for COUNT(*)
	Distinct  bool
	Separator string // of GROUP_CONCAT, with the default filled in
}

// SetFunc is an aggregate's keyword.
type SetFunc string

// The set functions.
const (
	Count       SetFunc = "COUNT"
	Sum         SetFunc = "SUM"
	Min         SetFunc = "MIN"
	Max         SetFunc = "MAX"
	Avg         SetFunc = "AVG"
	Sample      SetFunc = "SAMPLE"
	GroupConcat SetFunc = "GROUP_CONCAT"
)

// OrderBy sorts its input.
type OrderBy struct {
	Input Pattern
	Keys  []OrderKey
}

// OrderKey is one condition of ORDER BY.
type OrderKey struct {
	Expr       Expr
	Descending bool
}

// Project keeps Vars and hides every other variable of Input from the outside.
type Project struct {
	Input Pattern
	Vars  []Var
}

// Distinct drops repeated solutions. Its input is a Project.
type Distinct struct{ Input Pattern }

// Slice is OFFSET and LIMIT. A negative Limit is none.
type Slice struct {
	Input         Pattern
	Offset, Limit int64
}

func (*BGP) pattern()         {}
func (*PathPattern) pattern() {}
func (*Join) pattern()        {}
func (*LeftJoin) pattern()    {}
func (*Lateral) pattern()     {}
func (*Minus) pattern()       {}
func (*Union) pattern()       {}
func (*Filter) pattern()      {}
func (*Extend) pattern()      {}
func (*Graph) pattern()       {}
func (*Values) pattern()      {}
func (*Service) pattern()     {}
func (*Group) pattern()       {}
func (*OrderBy) pattern()     {}
func (*Project) pattern()     {}
func (*Distinct) pattern()    {}
func (*Slice) pattern()       {}
