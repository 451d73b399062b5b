package warn

import (
	"context"
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// example is one row with an error, on which parts of an expression can be tried.
type example struct {
	vars   []algebra.Var
	values []rdf.Term
	env    expr.Env // without the caller's functions, which must not be called again
	tries  int
}

// The bounds on trying things on one example.
const (
	maxTries   = 200
	maxTryTime = time.Second
)

func newExample(ctx context.Context, t *tally, values []rdf.Term) *example {
	return &example{vars: algebra.ExprVars(t.expr), values: values, env: expr.Env{Context: ctx, Base: t.env.Base, Now: t.env.Now}}
}

// value returns the value of e, the zero Term for an error, and whether it could be told.
func (x *example) value(e algebra.Expr) (_ rdf.Term, known bool) {
	if x.tries++; x.tries > maxTries {
		return rdf.Term{}, false
	}
	program, err := expr.Compile(e, func(v algebra.Var) int { return slices.Index(x.vars, v) })
	if err != nil {
		return rdf.Term{}, false
	}
	table := new(plan.TermList)
	evaluator, err := program.Evaluator(table, &x.env)
	if err != nil {
		return rdf.Term{}, false
	}
	cols, out := make([][]ids.ID, len(x.values)), []ids.ID{ids.None}
	for i, t := range x.values {
		cols[i] = []ids.ID{table.ID(t)}
	}
	err = evaluator.Eval(cols, 1, out)
	return table.Term(out[0]), err == nil
}

func (x *example) succeeds(e algebra.Expr) bool {
	t, _ := x.value(e)
	return !t.IsZero()
}

// cause is the innermost part of an expression that fails.
type cause struct {
	expr     algebra.Expr
	args     []rdf.Term // the values of its arguments, none of which fails
	inBranch bool       // of an IF
}

// cause looks for the part of e that fails. It returns false if that cannot be told.
func (x *example) cause(e algebra.Expr) (c cause, ok bool) {
	if t, known := x.value(e); !known || !t.IsZero() {
		return cause{expr: e, args: []rdf.Term{t}}, known // it has a value, so it lacks a truth value
	}
descend:
	for c.expr = e; ; {
		args := algebra.Args(c.expr)
		if call, ok := c.expr.(*algebra.Call); ok && call.Func == "IF" {
			if test, _ := x.value(&algebra.Call{Func: algebra.Not, Args: args[:1]}); !test.IsZero() {
				c.expr, c.inBranch = args[1], true
				if test == rdf.Boolean(true) {
					c.expr = args[2]
				}
				continue
			}
			args = args[:1]
		}
		c.args = nil
		for _, arg := range args {
			t, known := x.value(arg)
			if !known {
				return c, false
			}
			if t.IsZero() {
				c.expr = arg
				continue descend
			}
			c.args = append(c.args, t)
		}
		return c, true
	}
}
