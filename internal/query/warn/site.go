package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/rdf"
)

// site is an expression as the query has it: one condition of a filter, a value
// to bind or to order by, or an aggregate's argument.
type site struct {
	expr      algebra.Expr
	clause    string
	aggregate algebra.SetFunc // whose argument it is
	target    algebra.Var     // that gets its value, or the aggregate's

	input algebra.Pattern // whose solutions it is evaluated on
	place
}

// place is what surrounds a pattern.
type place struct {
	graph      rdf.Term // of the nearest GRAPH
	correlated bool     // within EXISTS or LATERAL, so its solutions depend on a row outside
	filters    *filters
}

// unfiltered returns the place within an operator that outer filters do not reach into.
func (at place) unfiltered() place {
	at.filters = nil
	return at
}

// filters lists the conditions that a solution has to pass, from the inside out.
type filters struct {
	conditions []algebra.Expr
	outer      *filters
}

func (s *site) isFilter() bool { return s.clause == "FILTER" || s.clause == "HAVING" }

// sites is every site of a query.
type sites struct {
	list       []*site
	aggregates map[algebra.Var]algebra.Aggregate
	// tested has the variables that the query checks with BOUND or COALESCE. An
	// error that leaves one of them unbound has been provided for.
	tested algebra.Scope
}

func findSites(p algebra.Pattern) *sites {
	all := &sites{aggregates: map[algebra.Var]algebra.Aggregate{}}
	all.visit(p, place{})
	return all
}

// visit adds the sites of p after those of its inputs.
func (all *sites) visit(p algebra.Pattern, at place) {
	switch p := p.(type) {
	case *algebra.Service:
	case *algebra.Filter:
		all.visitFiltered(p.Input, p.Cond, site{clause: clause(p), input: p.Input, place: at})
	case *algebra.LeftJoin:
		all.visit(p.Left, at)
		all.visitFiltered(p.Right, p.Cond, site{clause: clause(p), input: &algebra.Join{Parts: algebra.Inputs(p)}, place: at})
	case *algebra.Minus:
		all.visit(p.Left, at)
		all.visit(p.Right, at.unfiltered())
	case *algebra.Lateral:
		all.visit(p.Left, at)
		at.correlated = true
		all.visit(p.Right, at)
	case *algebra.Graph:
		at.graph = p.Name
		all.visit(p.Input, at)
	case *algebra.Project, *algebra.Slice:
		all.visit(algebra.Inputs(p)[0], at.unfiltered())
	case *algebra.Extend:
		all.visit(p.Input, at)
		all.add(&site{expr: p.Expr, clause: clause(p), target: p.Var, input: p.Input, place: at})
	case *algebra.OrderBy:
		all.visit(p.Input, at)
		for _, key := range p.Keys {
			all.add(&site{expr: key.Expr, clause: clause(p), input: p.Input, place: at})
		}
	case *algebra.Group:
		all.visit(p.Input, at.unfiltered())
		for _, a := range p.Aggregates {
			if all.aggregates[a.Var] = a; a.Arg != nil {
				all.add(&site{expr: a.Arg, clause: string(a.Func), aggregate: a.Func, target: a.Var, input: p.Input, place: at.unfiltered()})
			}
		}
	default:
		for _, input := range algebra.Inputs(p) {
			all.visit(input, at)
		}
	}
}

// visitFiltered visits p under cond, which may be nil, and adds a site like the
// given one for each of its conditions.
func (all *sites) visitFiltered(p algebra.Pattern, cond algebra.Expr, like site) {
	like.filters = &filters{algebra.Conjuncts(cond), like.filters}
	all.visit(p, like.place)
	for _, c := range like.filters.conditions {
		s := like
		s.expr = c
		all.add(&s)
	}
}

func (all *sites) add(s *site) {
	all.list = append(all.list, s)
	algebra.WalkExpr(s.expr, func(e algebra.Expr) {
		switch e := e.(type) {
		case *algebra.Exists:
			all.visit(e.Pattern, place{graph: s.graph, correlated: true})
		case *algebra.Call:
			if e.Func == algebra.Bound {
				merge(&all.tested, scopeOf(algebra.ExprVars(e)))
			} else if e.Func == "COALESCE" && len(e.Args) > 1 {
				merge(&all.tested, scopeOf(algebra.ExprVars(&algebra.Call{Args: e.Args[:len(e.Args)-1]})))
			}
		}
	})
}

// maxGuards bounds the work on each row with an error.
const maxGuards = 64

// guards returns the other conditions that a solution at s has to pass, whether
// they are written around it, beside it or within its input.
func (s *site) guards() (list []algebra.Expr) {
	for f := s.filters; f != nil; f = f.outer {
		list = append(list, f.conditions...)
	}
	list = innerConditions(list, s.input)
	return slices.DeleteFunc(list[:min(len(list), maxGuards)], func(c algebra.Expr) bool { return c == s.expr || !expr.Pure(c) })
}

// innerConditions appends the conditions that every solution of p has passed.
func innerConditions(dst []algebra.Expr, p algebra.Pattern) []algebra.Expr {
	switch p := p.(type) {
	case *algebra.Filter:
		return innerConditions(append(dst, algebra.Conjuncts(p.Cond)...), p.Input)
	case *algebra.Join:
		for _, part := range p.Parts {
			dst = innerConditions(dst, part)
		}
	case *algebra.Extend, *algebra.Graph, *algebra.LeftJoin, *algebra.Minus, *algebra.Lateral:
		return innerConditions(dst, algebra.Inputs(p)[0])
	}
	return dst
}

func hasExists(e algebra.Expr) (found bool) {
	algebra.WalkExpr(e, func(e algebra.Expr) {
		_, is := e.(*algebra.Exists)
		found = found || is
	})
	return found
}
