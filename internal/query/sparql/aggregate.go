package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

// aggregates are those of one SELECT, with its HAVING and ORDER BY.
type aggregates struct {
	list []algebra.Aggregate
	// known lets a repeated aggregate be computed once. An argument other than
	// a variable is a pointer, so it never repeats, as befits RAND().
	known map[algebra.Aggregate]algebra.Var
}

func (p *parser) atAggregate() bool {
	switch algebra.SetFunc(p.tok.symbol) {
	case algebra.Count, algebra.Sum, algebra.Min, algebra.Max, algebra.Avg, algebra.Sample, algebra.GroupConcat:
		return true
	}
	return false
}

// aggregate reads an aggregate and returns the variable that stands for it.
func (p *parser) aggregate() algebra.Var {
	all := p.aggregates
	if all == nil {
		p.failAt(p.tok, "an aggregate can only be in SELECT, HAVING or ORDER BY, and not within another")
	}
	p.aggregates = nil
	a := p.setFunction()
	p.aggregates = all

	if v, ok := all.known[a]; ok {
		return v
	}
	if all.known == nil {
		all.known = map[algebra.Aggregate]algebra.Var{}
	}
	v := algebra.Var(p.newName())
	all.known[a] = v
	a.Var = v
	all.list = append(all.list, a)
	return v
}

func (p *parser) setFunction() algebra.Aggregate {
	a := algebra.Aggregate{Func: algebra.SetFunc(p.take().symbol)}
	p.open("(")
	a.Distinct = p.accept("DISTINCT")
	if a.Func != algebra.Count || !p.accept("*") {
		a.Arg = p.expression()
	}
	if a.Func == algebra.GroupConcat {
		a.Separator = " "
		if p.accept(";") {
			p.expect("SEPARATOR")
			p.expect("=")
			a.Separator = p.quoted()
		}
	}
	p.close(")")
	return a
}

// groupKey reads one condition of GROUP BY.
func (p *parser) groupKey() binding {
	if p.tok.kind == varToken {
		return p.column()
	}
	var key binding
	if p.is("(") {
		p.open("(")
		if key.expr = p.expression(); p.is("AS") {
			key = p.as(key.expr)
		}
		p.close(")")
	} else {
		key.expr = p.constraint()
	}
	if v, ok := key.expr.(algebra.Var); ok && (key.name == "" || key.name == v) {
		return binding{name: v}
	}
	if key.name == "" {
		p.countOperator()
		key.name = algebra.Var(p.newName())
	}
	return key
}

// grouped applies the GROUP BY and the aggregates of s to input.
func (p *parser) grouped(input algebra.Pattern, s *selection) algebra.Pattern {
	var scope, keys algebra.Scope
	for _, key := range s.groupBy {
		if key.expr != nil {
			input = p.extend(input, key, &scope)
		}
		keys.Add(key.name)
	}
	scope.Include(input)
	group := &algebra.Group{Input: input, Keys: keys.Vars(), Aggregates: s.aggregates.list}

	var result algebra.Pattern = group
	for _, v := range s.readAfterGrouping() {
		if scope.Has(v) && !keys.Has(v) {
			p.countOperator()
			group.Aggregates = append(group.Aggregates, algebra.Aggregate{Var: algebra.SampleOf(v), Func: algebra.Sample, Arg: v})
			result = &algebra.Extend{Input: result, Var: v, Expr: algebra.SampleOf(v)}
			s.sampled.Add(v)
		}
	}
	return result
}

// readAfterGrouping returns the variables that HAVING and ORDER BY read, other
// than the columns. Each that is not a key stands for a sample of its group.
func (s *selection) readAfterGrouping() []algebra.Var {
	var vars algebra.Scope
	for _, c := range s.columns {
		vars.Add(c.name)
	}
	columns := len(vars.Vars())
	read := func(e algebra.Expr) {
		if v, ok := e.(algebra.Var); ok {
			vars.Add(v)
		}
	}
	for _, e := range s.having {
		algebra.WalkExpr(e, read)
	}
	for _, key := range s.orderBy {
		algebra.WalkExpr(key.Expr, read)
	}
	return vars.Vars()[columns:]
}

// checkGrouped stops if column c reads a variable that grouping has removed.
func (p *parser) checkGrouped(c binding, s *selection, scope *algebra.Scope) {
	reads := []algebra.Var{c.name}
	if c.expr != nil {
		reads = algebra.ExprVars(c.expr)
	}
	for _, v := range reads {
		if !scope.Has(v) || s.sampled.Has(v) {
			p.failAt(c.at, "?%s must be in GROUP BY or inside an aggregate such as SAMPLE", v)
		}
	}
}
