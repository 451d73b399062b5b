package sparql

import (
	"math"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// selection is all that surrounds a WHERE clause. Only SELECT has columns.
type selection struct {
	distinct      bool
	star          token // if it selects *
	columns       []binding
	groupBy       []binding
	having        []algebra.Expr
	afterColumns  []algebra.Expr // see deferHaving
	orderBy       []algebra.OrderKey
	offset, limit int64
	values        *algebra.Values
	aggregates    aggregates
	sampled       algebra.Scope // see readAfterGrouping
}

// selectQuery reads a SELECT, which may have FROM clauses only at the top.
func (p *parser) selectQuery(top bool) algebra.Query {
	var s selection
	var q algebra.Query
	p.selectClause(&s)
	if top {
		q.Dataset = p.dataset("FROM")
	}
	p.accept("WHERE")
	pattern := p.modified(p.group(), &s)
	if s.columns == nil {
		q.Vars = algebra.Visible(pattern)
	} else {
		pattern, q.Vars = p.project(pattern, &s)
		pattern = filtered(pattern, combine(algebra.And, s.afterColumns))
	}
	q.Pattern = &algebra.Project{Input: s.ordered(pattern), Vars: q.Vars}
	if s.distinct {
		q.Pattern = &algebra.Distinct{Input: q.Pattern}
	}
	q.Pattern = s.sliced(q.Pattern)
	return q
}

func (p *parser) selectClause(s *selection) {
	p.expect("SELECT")
	if s.distinct = p.accept("DISTINCT"); !s.distinct {
		p.accept("REDUCED") // it may keep every duplicate, which is cheapest
	}
	if p.is("*") {
		s.star = p.take()
		return
	}
	p.aggregates = &s.aggregates
	s.columns = make([]binding, 0, 4)
	for p.tok.kind == varToken || p.is("(") {
		if p.is("(") {
			p.open("(")
			s.columns = append(s.columns, p.as(p.expression()))
			p.close(")")
		} else {
			s.columns = append(s.columns, p.column())
		}
	}
	p.aggregates = nil
	// Some stores accept the first two, so pasted queries have them.
	switch {
	case p.atBuiltin():
		p.failAt(p.tok, "a selected expression needs brackets and a name: (%s(...) AS ?name)", p.tok.text)
	case p.is(","):
		p.failAt(p.tok, "expected no comma between the columns of a SELECT")
	case len(s.columns) == 0:
		p.expected(`a variable, "(expression AS ?name)" or "*"`)
	}
}

// modified reads the solution modifiers into s, and returns where with those
// applied that come before the columns: grouping, HAVING and VALUES.
func (p *parser) modified(where algebra.Pattern, s *selection) algebra.Pattern {
	p.modifiers(s)
	if s.isGrouped() {
		if s.star.text != "" {
			p.failAt(s.star, "SELECT * cannot be used with GROUP BY or aggregates")
		}
		where = p.grouped(where, s)
	}
	if !p.strict() {
		s.deferHaving()
	}
	where = filtered(where, combine(algebra.And, s.having))
	if s.values == nil {
		return where
	}
	var g group
	g.add(where)
	g.add(s.values)
	return g.take()
}

func (s *selection) isGrouped() bool { return s.groupBy != nil || s.aggregates.list != nil }

func (p *parser) modifiers(s *selection) {
	if p.accept("GROUP") {
		p.expect("BY")
		for more := true; more; more = p.tok.kind == varToken || p.atConstraint() {
			s.groupBy = append(s.groupBy, p.groupKey())
		}
	}
	p.aggregates = &s.aggregates
	if p.accept("HAVING") {
		for more := true; more; more = p.atConstraint() {
			s.having = append(s.having, p.condition(p.constraint()))
		}
	}
	if p.accept("ORDER") {
		p.expect("BY")
		for more := true; more; more = p.tok.kind == varToken || p.atConstraint() || p.is("ASC") || p.is("DESC") {
			s.orderBy = append(s.orderBy, p.orderKey())
		}
	}
	p.aggregates = nil
	p.limitAndOffset(s)
	if p.accept("VALUES") {
		s.values = p.values()
	}
}

func (p *parser) orderKey() algebra.OrderKey {
	switch {
	case p.tok.kind == varToken:
		return algebra.OrderKey{Expr: p.variable()}
	case p.is("ASC") || p.is("DESC"):
		return algebra.OrderKey{Descending: p.take().symbol == "DESC", Expr: p.bracketed()}
	case !p.atConstraint():
		p.expected("a variable or an expression to order by")
	}
	return algebra.OrderKey{Expr: p.constraint()}
}

func (p *parser) limitAndOffset(s *selection) {
	s.limit = -1
	if p.accept("LIMIT") {
		s.limit = p.count()
	}
	if p.accept("OFFSET") {
		s.offset = p.count()
	}
	if s.limit < 0 && p.accept("LIMIT") {
		s.limit = p.count()
	}
	if s.limit >= math.MaxInt64-s.offset {
		s.limit = -1 // out of reach, and the sum must not overflow
	}
}

func (p *parser) count() int64 {
	if p.tok.kind != integerToken || !lex.IsDigit(p.tok.text[0]) {
		p.expected("a whole number without a sign")
	}
	n, _ := strconv.ParseInt(p.take().text, 10, 64) // too large a number gives the largest
	return n
}

// project binds the computed columns of s and returns the names of all of them.
func (p *parser) project(input algebra.Pattern, s *selection) (algebra.Pattern, []algebra.Var) {
	input = p.shareBlanks(input, s.columns)
	var scope, names algebra.Scope
	for _, c := range s.columns {
		if s.isGrouped() {
			scope.Include(input)
			p.checkGrouped(c, s, &scope)
		}
		if isNew := names.Add(c.name); c.expr != nil {
			if !isNew {
				p.failAt(c.at, "AS needs a new variable, and this one is already selected")
			}
			input = p.extend(input, c, &scope)
		}
	}
	return input, names.Vars()
}

// shareBlanks makes BNODE(label) give one node for a label in all the columns
// of a solution. Each column is an operator of its own, so the calls get a
// second argument that identifies the solution.
func (p *parser) shareBlanks(input algebra.Pattern, columns []binding) algebra.Pattern {
	var calls []*algebra.Call
	for _, c := range columns {
		algebra.WalkExpr(c.expr, func(e algebra.Expr) {
			if c, ok := e.(*algebra.Call); ok && c.Func == "BNODE" && len(c.Args) == 1 {
				calls = append(calls, c)
			}
		})
	}
	if len(calls) < 2 {
		return input
	}
	solution := algebra.Var(p.newName())
	for _, c := range calls {
		c.Args = append(c.Args, solution)
	}
	return &algebra.Extend{Input: input, Var: solution, Expr: call("BNODE")}
}

func (s *selection) ordered(input algebra.Pattern) algebra.Pattern {
	if s.orderBy == nil {
		return input
	}
	return &algebra.OrderBy{Input: input, Keys: s.orderBy}
}

func (s *selection) sliced(input algebra.Pattern) algebra.Pattern {
	if s.offset == 0 && s.limit < 0 {
		return input
	}
	return &algebra.Slice{Input: input, Offset: s.offset, Limit: s.limit}
}
