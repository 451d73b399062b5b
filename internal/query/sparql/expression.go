package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

func call(f algebra.Func, args ...algebra.Expr) algebra.Expr {
	return &algebra.Call{Func: f, Args: args}
}

// combine joins operands by && or ||. It returns nil if there are none.
func combine(f algebra.Func, operands []algebra.Expr) algebra.Expr {
	switch len(operands) {
	case 0:
		return nil
	case 1:
		return operands[0]
	}
	return call(f, operands...)
}

func (p *parser) expression() algebra.Expr { return p.logical(algebra.Or, (*parser).conjunction) }

func (p *parser) conjunction() algebra.Expr { return p.logical(algebra.And, (*parser).comparison) }

func (p *parser) logical(f algebra.Func, operand func(*parser) algebra.Expr) algebra.Expr {
	first := operand(p)
	if !p.is(string(f)) {
		return first
	}
	operands := []algebra.Expr{p.condition(first)}
	for p.accept(string(f)) {
		operands = append(operands, p.condition(operand(p)))
	}
	return call(f, operands...)
}

func (p *parser) comparison() algebra.Expr {
	left := p.sum()
	switch p.splitLess(); p.tok.symbol {
	case "=", "!=", "<", "<=", ">", ">=":
		f := algebra.Func(p.take().symbol)
		return call(f, left, p.sum())
	case "IN":
		return p.in(left)
	case "NOT":
		p.next()
		return call(algebra.Not, p.in(left))
	}
	return left
}

func (p *parser) in(value algebra.Expr) algebra.Expr {
	p.expect("IN")
	return call(algebra.In, p.arguments([]algebra.Expr{value})...)
}

func (p *parser) sum() algebra.Expr {
	left := p.product()
	for {
		var f algebra.Func
		switch {
		case p.is("+") || p.is("-"):
			f = algebra.Func(p.take().symbol)
		case p.atNumber() && (p.tok.text[0] == '+' || p.tok.text[0] == '-'):
			// In "?x -1" the lexer took the operator for the number's sign.
			f = algebra.Func(p.tok.text[:1])
			p.tok.text, p.tok.pos = p.tok.text[1:], p.tok.pos+1
		default:
			return left
		}
		p.countOperator()
		left = call(f, left, p.product())
	}
}

func (p *parser) product() algebra.Expr {
	left := p.unary()
	for p.is("*") || p.is("/") {
		p.countOperator()
		f := algebra.Func(p.take().symbol)
		left = call(f, left, p.unary())
	}
	return left
}

func (p *parser) unary() algebra.Expr {
	if p.accept("!") {
		if !p.is("!") && !p.is("+") && !p.is("-") || p.version == Version11 {
			return call(algebra.Not, p.condition(p.primary()))
		}
		p.countOperator()
		return call(algebra.Not, p.condition(p.unary()))
	}
	if p.is("+") || p.is("-") {
		f := algebra.Func(p.take().symbol)
		return call(f, p.primary())
	}
	return p.primary()
}

func (p *parser) primary() algebra.Expr {
	switch {
	case p.tok.kind == varToken:
		return p.variable()
	case p.is("("):
		return p.bracketed()
	case p.is("<<("):
		return algebra.TermExpr(p.valueTripleTerm(true))
	case p.atBuiltin():
		return p.builtin()
	case p.atIRI():
		at := p.tok
		name := p.iri()
		if p.is("(") {
			return p.custom(at, name.Value())
		}
		return &algebra.Const{Term: name}
	case p.atUnknownFunction():
		p.unknownFunction()
	}
	p.refuseReified()
	return &algebra.Const{Term: p.constant("an expression")}
}

func (p *parser) bracketed() algebra.Expr {
	p.open("(")
	e := p.expression()
	p.close(")")
	return e
}

// arguments reads a list of expressions in parentheses and appends it to args.
func (p *parser) arguments(args []algebra.Expr) []algebra.Expr {
	p.open("(")
	if p.is("DISTINCT") {
		p.failAt(p.tok, "DISTINCT is only for the built-in aggregates")
	}
	for more := !p.is(")"); more; more = p.accept(",") {
		args = append(args, p.expression())
	}
	p.close(")")
	return args
}

// custom reads the arguments of the function whose IRI was written at the given
// token, and notes where it is first called with so many.
func (p *parser) custom(at token, name string) algebra.Expr {
	place := p.locate(at.pos)
	c := &algebra.Custom{IRI: name, Args: p.arguments(nil)}
	if site := (algebra.CallSite{IRI: name, Args: len(c.Args)}); !p.remote && !p.called[site] {
		if p.called == nil {
			p.called = map[algebra.CallSite]bool{}
		}
		p.called[site] = true
		site.Text, site.Line, site.Column = at.text, 1+place.line, 1+place.column
		site.Before, site.After = p.src[:at.pos], p.src[at.pos:]
		p.calls = append(p.calls, site)
	}
	return c
}

// atUnknownFunction reports whether a word that the grammar lacks comes before a "(".
func (p *parser) atUnknownFunction() bool {
	return p.tok.kind == symbolToken && lex.IsLetter(p.tok.text[0]) && !keywords[p.tok.symbol] &&
		p.at(p.skipSpace(p.tok.pos+len(p.tok.text))) == '('
}

func (p *parser) atConstraint() bool { return p.is("(") || p.atIRI() || p.atBuiltin() }

// constraint reads what may follow FILTER: an expression in parentheses, or a call.
func (p *parser) constraint() algebra.Expr {
	if !p.atConstraint() && !p.atUnknownFunction() {
		p.expected(`"(" or a function call`)
	}
	if p.atIRI() {
		at := p.tok
		return p.custom(at, p.iri().Value())
	}
	return p.primary()
}
