package algebra

// Map returns a copy of p with its inputs and its own expressions replaced by
// what the two functions make of them. A pattern that has neither is returned as
// it is, and so is a Service, whose text is fixed.
func Map(p Pattern, input func(Pattern) Pattern, expr func(Expr) Expr) Pattern {
	optional := func(e Expr) Expr {
		if e == nil {
			return nil
		}
		return expr(e)
	}
	switch p := p.(type) {
	case *Join:
		return &Join{mapped(p.Parts, input)}
	case *Union:
		return &Union{mapped(p.Branches, input)}
	case *LeftJoin:
		return &LeftJoin{input(p.Left), input(p.Right), optional(p.Cond)}
	case *Lateral:
		return &Lateral{input(p.Left), input(p.Right)}
	case *Minus:
		return &Minus{input(p.Left), input(p.Right)}
	case *Filter:
		return &Filter{input(p.Input), expr(p.Cond)}
	case *Extend:
		return &Extend{input(p.Input), p.Var, expr(p.Expr)}
	case *Graph:
		return &Graph{p.Name, input(p.Input)}
	case *Group:
		return &Group{input(p.Input), p.Keys, mapped(p.Aggregates, func(a Aggregate) Aggregate {
			a.Arg = optional(a.Arg)
			return a
		})}
	case *OrderBy:
		return &OrderBy{input(p.Input), mapped(p.Keys, func(k OrderKey) OrderKey { return OrderKey{expr(k.Expr), k.Descending} })}
	case *Project:
		return &Project{input(p.Input), p.Vars}
	case *Distinct:
		return &Distinct{input(p.Input)}
	case *Slice:
		return &Slice{input(p.Input), p.Offset, p.Limit}
	}
	return p
}

// MapExpr is Map for an expression: it replaces the arguments of a call, or the
// pattern of an EXISTS.
func MapExpr(e Expr, pattern func(Pattern) Pattern, arg func(Expr) Expr) Expr {
	switch e := e.(type) {
	case *Call:
		return &Call{e.Func, mapped(e.Args, arg)}
	case *Custom:
		return &Custom{e.IRI, mapped(e.Args, arg), e.Purity}
	case *Exists:
		return &Exists{pattern(e.Pattern)}
	}
	return e
}
