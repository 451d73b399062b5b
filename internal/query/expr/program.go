package expr

import (
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Program is a compiled expression. It is immutable.
type Program struct {
	root       *node
	conditions []condition // the operands of a && at the top, or the whole
	registers  int
	constants  []*node
	functions  []*algebra.Custom // to find in Env.Functions
}

// Values of node.slot that name no column.
const (
	noSlot    = -1
	manySlots = -2
)

// evalFunc computes a node for the current row. Nil is an error or an unbound
// variable. The result is valid until the next row.
type evalFunc func(ev *Evaluator, n *node) *value

type node struct {
	eval          evalFunc
	text          textFunc
	kernel        kernel // may be nil
	isString      bool   // its value is a plain or tagged string, or an error
	args          []*node
	register      int
	slot          int          // the one column that the subtree reads
	volatile      bool         // its value is not a function of its columns
	costly        bool         // it does more than compare, test and calculate
	fn            algebra.Func // of a call
	variable      bool
	castsToString bool
	term          rdf.Term // of a constant
	id            ids.ID   // of a constant that is inline
}

func (n *node) isConstant() bool { return !n.term.IsZero() }

// Compile prepares e, which holds no Exists. slot gives the column of each
// variable, or -1 if it is never bound.
func Compile(e algebra.Expr, slot func(algebra.Var) int) (*Program, error) {
	c := compiler{Program: new(Program), slot: slot, variables: map[int]*node{}}
	var err error
	if c.root, err = c.compile(e); err != nil {
		return nil, err
	}
	c.addConditions(c.root)
	return c.Program, nil
}

// Pure reports whether e always gives the same value for the same bindings.
func Pure(e algebra.Expr) bool {
	pure := true
	algebra.WalkExpr(e, func(e algebra.Expr) {
		switch e := e.(type) {
		case *algebra.Call:
			pure = pure && builtins[e.Func].class != volatile
		case *algebra.Custom:
			_, standard := xpathFunction(e)
			pure = pure && (standard || e.Purity == algebra.Pure || castTarget(e.IRI) != nil)
		}
	})
	return pure
}

type compiler struct {
	*Program
	slot      func(algebra.Var) int
	variables map[int]*node // by slot, so that a term is parsed once however often it is named
}

func (c *compiler) compile(e algebra.Expr) (*node, error) {
	switch e := e.(type) {
	case algebra.Var:
		return c.variable(c.slot(e)), nil
	case *algebra.Const:
		return c.constant(e.Term), nil
	case *algebra.Call:
		return c.call(e)
	case *algebra.Custom:
		return c.custom(e)
	}
	return nil, fmt.Errorf("cannot compile an expression of type %T", e)
}

func (c *compiler) newNode(eval evalFunc, args ...*node) *node {
	n := &node{eval: eval, text: evalText, args: args, register: c.registers, slot: noSlot}
	c.registers++
	for _, arg := range args {
		n.volatile, n.costly = n.volatile || arg.volatile, n.costly || arg.costly
		if n.slot == noSlot {
			n.slot = arg.slot
		} else if arg.slot != noSlot && arg.slot != n.slot {
			n.slot = manySlots
		}
	}
	return n
}

func (c *compiler) variable(slot int) *node {
	if slot < 0 {
		return c.newNode(func(*Evaluator, *node) *value { return nil })
	}
	if c.variables[slot] == nil {
		n := c.newNode(loadVariable)
		n.slot, n.variable, n.text, n.kernel = slot, true, variableText, variableKernel
		c.variables[slot] = n
	}
	return c.variables[slot]
}

func (c *compiler) constant(t rdf.Term) *node {
	n := c.newNode((*Evaluator).register)
	n.term, n.kernel = t, constantKernel
	if t.Language() != "" || t.Datatype() == vocab.XSDString {
		n.text, n.isString = constantText, true
	}
	n.id, _ = ids.Inline(termkey.Append(nil, t))
	c.constants = append(c.constants, n)
	return n
}

func (c *compiler) compileAll(exprs []algebra.Expr) ([]*node, error) {
	nodes := make([]*node, len(exprs))
	for i, e := range exprs {
		var err error
		if nodes[i], err = c.compile(e); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

func (c *compiler) call(e *algebra.Call) (*node, error) {
	b, known := builtins[e.Func]
	if !known || len(e.Args) < b.least || len(e.Args) > b.most {
		return nil, noSuchFunction(string(e.Func), len(e.Args))
	}
	if e.Func == algebra.In && len(e.Args) > shortList {
		return c.longIn(e.Args[0], e.Args[1:])
	}
	args, err := c.compileAll(e.Args)
	if err != nil {
		return nil, err
	}
	n, err := c.apply(b, args)
	if err != nil {
		return nil, err
	}
	n.fn = e.Func
	n.kernel = callKernel(n)
	return c.folded(n), nil
}

func (c *compiler) apply(b builtin, args []*node) (n *node, err error) {
	n = c.newNode(b.eval, args...)
	n.volatile, n.costly = n.volatile || b.class == volatile, n.costly || b.class != cheap
	if b.prepare != nil {
		err = b.prepare(n)
	}
	return n, err
}

// custom compiles a call by IRI: a cast, one of XPath's functions, or a
// registered function.
func (c *compiler) custom(e *algebra.Custom) (*node, error) {
	args, err := c.compileAll(e.Args)
	if err != nil {
		return nil, err
	}
	b, standard := xpathFunction(e)
	switch target := castTarget(e.IRI); {
	case target != nil && len(args) != 1:
		return nil, noSuchFunction(e.IRI, len(args))
	case target != nil:
		b = builtin{class: costly, prepare: cast(target)}
	case !standard:
		b = builtin{class: volatile, eval: registered(e.IRI)}
		if e.Purity == algebra.Pure {
			b.class = costly
		}
		c.functions = append(c.functions, e)
	}
	n, err := c.apply(b, args)
	if err != nil {
		return nil, err
	}
	return c.folded(n), nil
}

// xpathFunction returns the function of XPath that e calls. One that the caller
// has registered under the same IRI comes first.
func xpathFunction(e *algebra.Custom) (builtin, bool) {
	b, known := xpathFunctions[e.IRI]
	return b, known && e.Purity == algebra.Unregistered && len(e.Args) >= b.least && len(e.Args) <= b.most
}

func noSuchFunction(name string, arguments int) error {
	return &errs.SyntaxError{Text: name, Message: fmt.Sprintf("no such function takes %d arguments", arguments)}
}

// folded arranges for a node that reads no column to be computed only once.
func (c *compiler) folded(n *node) *node {
	if n.slot != noSlot || n.volatile {
		return n
	}
	once := c.newNode(func(ev *Evaluator, once *node) *value {
		r := ev.register(once)
		if r.folded == nil {
			if r.folded = ev.eval(n); r.folded == nil {
				r.folded = r // marks an error
			}
		}
		if r.folded == r {
			return nil
		}
		return r.folded
	})
	once.isString = n.isString
	return once
}
