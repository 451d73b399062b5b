package algebra

import (
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// FormatExpr returns e in SPARQL's syntax, with hidden variables as they are named.
func FormatExpr(e Expr) string {
	var w writer
	w.expr(e, 0)
	return w.String()
}

// FormatExprWith is FormatExpr with each term and variable written by spell.
func FormatExprWith(e Expr, spell func(rdf.Term) string) string {
	w := writer{spell: spell}
	w.expr(e, 0)
	return w.String()
}

// FormatPath returns p in SPARQL's syntax.
func FormatPath(p Path) string {
	var w writer
	w.path(p, 0)
	return w.String()
}

// FormatSelect returns a whole query that selects the visible variables of p.
// It declares base if it calls the IRI function, and its version if the meaning
// depends on that.
func FormatSelect(p Pattern, base string) string {
	query := &Project{Input: p, Vars: Visible(p)}
	var draft writer
	draft.subselect(query)

	// Only now is it known which names are free for the hidden variables.
	w := writer{names: map[Var]Var{}}
	next := 0
	for _, v := range draft.seen.Vars() {
		for name := v; name.Hidden() || name != v && draft.seen.Has(name); next++ {
			name = Var("_" + strconv.Itoa(next))
			w.names[v] = name
		}
	}
	if draft.needs12 {
		w.text(`VERSION "1.2" `)
	}
	if draft.usesBase && base != "" {
		w.text("BASE ", rdf.IRI(base).String(), " ")
	}
	w.subselect(query)
	return w.String()
}

type writer struct {
	strings.Builder
	names    map[Var]Var           // for hidden variables
	spell    func(rdf.Term) string // if set, it replaces the usual spelling
	seen     Scope
	usesBase bool
	needs12  bool
}

func (w *writer) text(parts ...string) {
	for _, s := range parts {
		w.WriteString(s)
	}
}

func (w *writer) variable(v Var) {
	if w.spell != nil {
		w.text(w.spell(rdf.Var(string(v))))
		return
	}
	w.seen.Add(v)
	if name, ok := w.names[v]; ok {
		v = name
	}
	w.text("?", string(v))
}

func (w *writer) term(t rdf.Term) {
	switch v := t.Value(); {
	case t.IsZero():
		w.text("UNDEF")
	case t.Kind() == rdf.KindTriple:
		parts, _ := t.Triple()
		w.text("<<( ")
		list(w, parts[:], " ", w.term)
		w.text(" )>>")
	case w.spell != nil:
		w.text(w.spell(t))
	case t.Kind() == rdf.KindVariable:
		w.variable(Var(v))
	case t.Datatype() == vocab.XSDInteger && v != "" && strings.Trim(v, "0123456789") == "",
		t.Datatype() == vocab.XSDBoolean && (v == "true" || v == "false"):
		w.text(v)
	default:
		w.text(t.String())
	}
}

// list writes items with a separator between them.
func list[T any](w *writer, items []T, separator string, write func(T)) {
	for i, item := range items {
		if i > 0 {
			w.text(separator)
		}
		write(item)
	}
}

// How tightly the operators bind.
const (
	levelOr = iota + 1
	levelAnd
	levelComparison
	levelSum
	levelProduct
	levelUnary
	levelPrimary
)

func (c *Call) level() int {
	switch c.Func {
	case Or:
		return levelOr
	case And:
		return levelAnd
	case Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, In:
		return levelComparison
	case Multiply, Divide:
		return levelProduct
	case Add, Subtract, Not:
		if len(c.Args) == 1 {
			return levelUnary
		}
		return levelSum
	}
	return levelPrimary
}

// expr writes e, in parentheses if it binds less tightly than least.
func (w *writer) expr(e Expr, least int) {
	switch e := e.(type) {
	case Var:
		w.variable(e)
	case *Const:
		w.term(e.Term)
	case *Custom:
		w.term(rdf.IRI(e.IRI))
		w.arguments(e.Args)
	case *Exists:
		w.text("EXISTS ")
		w.group(e.Pattern)
	case *Call:
		if e.Func == Truth12 {
			w.needs12 = true
			w.expr(e.Args[0], least)
		} else if e.level() < least {
			w.arguments([]Expr{e})
		} else {
			w.call(e)
		}
	}
}

func (w *writer) arguments(args []Expr) {
	w.text("(")
	list(w, args, ", ", func(e Expr) { w.expr(e, 0) })
	w.text(")")
}

func (w *writer) call(c *Call) {
	switch level := c.level(); {
	case c.Func == "BNODE" && len(c.Args) > 1: // the parser's own addition has no syntax
		w.call(&Call{Func: c.Func, Args: c.Args[:1]})
	case level == levelPrimary:
		w.usesBase = w.usesBase || c.Func == "IRI"
		w.text(string(c.Func))
		w.arguments(c.Args)
	case level == levelUnary:
		w.text(string(c.Func))
		if _, constant := c.Args[0].(*Const); constant {
			w.text(" ") // or the sign would become part of a number
		}
		w.expr(c.Args[0], levelPrimary)
	case c.Func == In:
		w.expr(c.Args[0], levelSum)
		w.text(" IN ")
		w.arguments(c.Args[1:])
	default:
		least := level
		if level == levelComparison {
			least++
		}
		list(w, c.Args, " "+string(c.Func)+" ", func(e Expr) {
			w.expr(e, least)
			least = level + 1
		})
	}
}

// pathLevel tells how tightly the operator at the top of p binds.
func pathLevel(p Path) int {
	switch p.(type) {
	case *Alternative:
		return 0
	case *Sequence:
		return 1
	case *Inverse:
		return 2
	case *Repeat:
		return 3
	}
	return 4
}

func (w *writer) path(p Path, least int) {
	level := pathLevel(p)
	if level < least {
		w.text("(")
		defer w.text(")")
	}
	operand := func(p Path) { w.path(p, level+1) }
	switch p := p.(type) {
	case *Link:
		w.term(p.Predicate)
	case *NegatedSet:
		w.text("!(")
		list(w, p.Predicates, "|", w.term)
		w.text(")")
	case *Inverse:
		w.text("^")
		operand(p.Path)
	case *Sequence:
		list(w, p.Steps, "/", operand)
	case *Alternative:
		list(w, p.Choices, "|", operand)
	case *Repeat:
		operand(p.Path)
		switch {
		case !p.Many:
			w.text("?")
		case p.Zero:
			w.text("*")
		default:
			w.text("+")
		}
	}
}
