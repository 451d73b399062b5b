package algebra

// Inputs returns the patterns that p is made of, left to right. The caller must
// not change the slice.
func Inputs(p Pattern) []Pattern {
	switch p := p.(type) {
	case *Join:
		return p.Parts
	case *Union:
		return p.Branches
	case *LeftJoin:
		return []Pattern{p.Left, p.Right}
	case *Lateral:
		return []Pattern{p.Left, p.Right}
	case *Minus:
		return []Pattern{p.Left, p.Right}
	}
	if in := soleInput(p); in != nil {
		return []Pattern{in}
	}
	return nil
}

// soleInput returns the input of an operator that has just one, or else nil.
func soleInput(p Pattern) Pattern {
	switch p := p.(type) {
	case *Filter:
		return p.Input
	case *Extend:
		return p.Input
	case *Graph:
		return p.Input
	case *Service:
		return p.Input
	case *Group:
		return p.Input
	case *OrderBy:
		return p.Input
	case *Project:
		return p.Input
	case *Distinct:
		return p.Input
	case *Slice:
		return p.Input
	}
	return nil
}

// Exprs returns the expressions that p itself evaluates.
func Exprs(p Pattern) []Expr {
	var exprs []Expr
	switch p := p.(type) {
	case *LeftJoin:
		if p.Cond != nil {
			exprs = append(exprs, p.Cond)
		}
	case *Filter:
		exprs = append(exprs, p.Cond)
	case *Extend:
		exprs = append(exprs, p.Expr)
	case *Group:
		for _, a := range p.Aggregates {
			if a.Arg != nil {
				exprs = append(exprs, a.Arg)
			}
		}
	case *OrderBy:
		for _, k := range p.Keys {
			exprs = append(exprs, k.Expr)
		}
	}
	return exprs
}

// Walk calls visit for p and every pattern within it, those of EXISTS too,
// parents first. Where visit returns false it goes no deeper.
func Walk(p Pattern, visit func(Pattern) bool) {
	if !visit(p) {
		return
	}
	for _, in := range Inputs(p) {
		Walk(in, visit)
	}
	for _, e := range Exprs(p) {
		WalkExpr(e, func(e Expr) {
			if exists, ok := e.(*Exists); ok {
				Walk(exists.Pattern, visit)
			}
		})
	}
}

// WalkExpr calls visit for e and every expression within it, parents first.
// It does not enter the pattern of an EXISTS.
func WalkExpr(e Expr, visit func(Expr)) {
	visit(e)
	for _, arg := range Args(e) {
		WalkExpr(arg, visit)
	}
}

// ExprVars returns the variables that e reads outside any EXISTS, each once.
func ExprVars(e Expr) []Var {
	var s Scope
	WalkExpr(e, func(e Expr) {
		if v, ok := e.(Var); ok {
			s.Add(v)
		}
	})
	return s.Vars()
}

// Args returns the arguments of a call, and nil for any other expression.
func Args(e Expr) []Expr {
	switch e := e.(type) {
	case *Call:
		return e.Args
	case *Custom:
		return e.Args
	}
	return nil
}

// Conjuncts returns the conditions that && joins in cond, at any depth. Of nil
// there are none.
func Conjuncts(cond Expr) []Expr { return operands(nil, cond, And) }

// Disjuncts is Conjuncts for ||.
func Disjuncts(cond Expr) []Expr { return operands(nil, cond, Or) }

func operands(dst []Expr, e Expr, f Func) []Expr {
	if c, ok := e.(*Call); ok && c.Func == f {
		for _, arg := range c.Args {
			dst = operands(dst, arg, f)
		}
	} else if e != nil {
		dst = append(dst, e)
	}
	return dst
}
