package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// expression compiles source, adding the steps that it depends on.
func (p *planner) expression(source algebra.Expr, in stream, e env) (stream, plan.Expr) {
	if hasExists(source) {
		source = p.withMarks(source, &in, e)
	}
	if !expr.Pure(source) {
		in = p.inGraph(in, e)
		in = in.then(&plan.Expand{}, in.rows, 0)
	}
	return in, p.compile(source, e)
}

func (p *planner) compile(source algebra.Expr, e env) plan.Expr {
	return p.compileWith(source, func(name algebra.Var) plan.Var { return p.variable(name, e) })
}

// compilePart compiles a subexpression of whole.
func (p *planner) compilePart(part algebra.Expr, whole plan.Expr) plan.Expr {
	names := algebra.ExprVars(whole.Source)
	return p.compileWith(part, func(name algebra.Var) plan.Var { return whole.Args[slices.Index(names, name)] })
}

func (p *planner) compileWith(source algebra.Expr, variable func(algebra.Var) plan.Var) plan.Expr {
	names := algebra.ExprVars(source)
	slots, args := make(map[algebra.Var]int, len(names)), make([]plan.Var, len(names))
	for i, name := range names {
		slots[name], args[i] = i, variable(name)
	}
	program, err := expr.Compile(source, func(name algebra.Var) int { return slots[name] })
	p.fail(err)
	return plan.Expr{Program: program, Args: args, Source: source}
}

func hasExists(source algebra.Expr) (found bool) {
	algebra.WalkExpr(source, func(e algebra.Expr) {
		if _, ok := e.(*algebra.Exists); ok {
			found = true
		}
	})
	return found
}

// withMarks replaces each EXISTS by a variable that a new step of in binds.
func (p *planner) withMarks(source algebra.Expr, in *stream, e env) algebra.Expr {
	marked := func(args []algebra.Expr) []algebra.Expr {
		out := make([]algebra.Expr, len(args))
		for i, arg := range args {
			out[i] = p.withMarks(arg, in, e)
		}
		return out
	}
	switch source := source.(type) {
	case *algebra.Exists:
		mark := p.newVar("exists")
		*in = p.exists(&plan.Exists{Mark: mark}, source.Pattern, *in, e).binding(mark)
		return p.alias(mark)
	case *algebra.Call:
		return &algebra.Call{Func: source.Func, Args: marked(source.Args)}
	case *algebra.Custom:
		return &algebra.Custom{IRI: source.IRI, Args: marked(source.Args), Purity: source.Purity}
	}
	return source
}

// exists plans the body of node with the bindings of in substituted at every depth.
func (p *planner) exists(node *plan.Exists, pattern algebra.Pattern, in stream, e env) stream {
	in = p.inGraph(in, e)
	body, inner := p.substituting(pattern, in.seed(), e)
	body = p.pattern(pattern, body, inner)
	node.Body, node.RowID = body.node, p.hiddenVar()
	rows := in.rows
	if node.Mark == plan.NoVar {
		rows *= defaultSelectivity
	}
	return in.then(node, rows, body.cost+in.rows*costRow)
}
