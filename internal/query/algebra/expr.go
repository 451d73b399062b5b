package algebra

import "github.com/rdfstore/rdfstore/rdf"

// Expr is an expression: a Var, *Const, *Call, *Custom or *Exists.
type Expr interface{ expr() }

// Const is a term.
type Const struct{ Term rdf.Term }

// Call applies an operator or a built-in function.
type Call struct {
	Func Func
	Args []Expr
}

// Custom applies a function named by an IRI: a cast, or one registered from Go.
type Custom struct {
	IRI    string
	Args   []Expr
	Purity Purity // see [DeclareFunctions]
}

// Exists tests whether Pattern has a solution under the current bindings.
// NOT EXISTS is a Not around it.
type Exists struct{ Pattern Pattern }

func (Var) expr()     {}
func (*Const) expr()  {}
func (*Call) expr()   {}
func (*Custom) expr() {}
func (*Exists) expr() {}

// Func is an operator's symbol, or a built-in function's keyword in upper case
// such as "STRLEN". URI is written "IRI" and isURI "ISIRI".
type Func string

// The operators, and the functions that the planner knows.
const (
	Or           Func = "||" // two or more arguments
	And          Func = "&&" // two or more arguments
	Not          Func = "!"
	Equal        Func = "="
	NotEqual     Func = "!="
	Less         Func = "<"
	LessEqual    Func = "<="
	Greater      Func = ">"
	GreaterEqual Func = ">="
	Add          Func = "+" // with one argument, unary plus
	Subtract     Func = "-" // with one argument, negation
	Multiply     Func = "*"
	Divide       Func = "/"
	In           Func = "IN" // the value, then the list; NOT IN is a Not around it
	Bound        Func = "BOUND"
	SameTerm     Func = "SAMETERM"
	Triple       Func = "TRIPLE"
	// Truth12 is the effective boolean value as SPARQL 1.2 has it. It has no syntax: the
	// parser puts it around the conditions of a text that means that version.
	Truth12 Func = "EBV"
)
