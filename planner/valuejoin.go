package planner

import (
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// A filter f(?x) = g(?y) is a join, though not on IDs: 1 equals 1.0. It is planned
// in one of two ways, and in both the filter stays, as the final check.
//
// If a triple pattern binds ?y, the equality is an atom of the join. Once ?x is
// bound, it binds ?y to those of the pattern's terms that may be equal, and the
// pattern then joins on IDs like any other. Otherwise the atoms behind one side
// are split off, planned by themselves, and joined to the rest by value.

// valueLookup binds the one variable of key, given the variables of probe.
type valueLookup struct {
	probe, key plan.Expr
	triple     *atom   // that binds the variable
	values     float64 // how many it has for it
	alike      float64 // the chance that two of them have the same key
	direct     bool    // as in plan.ValueJoin
	onlyNodes  bool    // none of the values is a literal. It affects cost only
}

// equalSides returns the two sides of an equality, if each has variables of its own.
func (p *planner) equalSides(cond plan.Expr) *[2]plan.Expr {
	c, ok := cond.Source.(*algebra.Call)
	if !ok || len(cond.Args) < 2 || c.Func != algebra.Equal && c.Func != algebra.SameTerm {
		return nil
	}
	sides := &[2]plan.Expr{p.compilePart(c.Args[0], cond), p.compilePart(c.Args[1], cond)}
	if left, right := len(sides[0].Args), len(sides[1].Args); left == 0 || right == 0 || left+right > len(cond.Args) {
		return nil
	}
	return sides
}

// throughBind adds, for each waiting equality that reads the variable of a BIND,
// the equality on the BIND's expression, so that a join below can use it.
func (p *planner) throughBind(bind *algebra.Extend, in stream, e env) env {
	v := p.variable(bind.Var, e)
	if !deterministic(bind.Expr) || in.possible.has(v) {
		return e
	}
	for _, f := range e.filters {
		if f.done || f.sides == nil || !f.final.has(v) || f.depth == maxBindDepth || readsBound(f.cond) {
			continue
		}
		names := algebra.ExprVars(f.cond.Source)
		var inline func(algebra.Expr) algebra.Expr
		inline = func(x algebra.Expr) algebra.Expr {
			name, ok := x.(algebra.Var)
			if !ok {
				return algebra.MapExpr(x, nil, inline)
			}
			if arg := f.cond.Args[slices.Index(names, name)]; arg != v {
				return p.alias(arg)
			}
			return bind.Expr
		}
		implied := p.newFilter(p.compile(inline(f.cond.Source), e))
		implied.hint, implied.depth = true, f.depth+1
		implied.final = f.final.minus(setOf(v)).union(p.finalVars(bind.Expr, bind.Input, in, e))
		e.filters = append(slices.Clip(e.filters), implied)
	}
	return e
}

// maxBindDepth bounds the equalities that a chain of BINDs gives rise to.
const maxBindDepth = 3

// readsBound reports whether cond calls BOUND, whose argument has to stay a variable.
func readsBound(cond plan.Expr) (found bool) {
	algebra.WalkExpr(cond.Source, func(e algebra.Expr) {
		c, ok := e.(*algebra.Call)
		found = found || ok && c.Func == algebra.Bound
	})
	return found
}

// lookup returns how to bind one side of an equality from the other, or nil.
func (c *collector) lookup(f *filter, side int) *valueLookup {
	l := &valueLookup{key: f.sides[side], probe: f.sides[1-side]}
	if len(l.key.Args) > 1 || c.in.possible.has(l.key.Args[0]) {
		return nil
	}
	for _, a := range c.atoms {
		if e := a.varOf(l.key.Args[0]); e != nil && a.kind == tripleAtom && e.position != ids.G {
			if values := min(e.domain, a.keys); l.triple == nil || values < l.values {
				l.triple, l.values = a, values
			}
		}
	}
	if l.triple == nil {
		return nil
	}
	if op, ok := equates(f.cond); ok && op == algebra.Equal {
		l.direct = true
		l.onlyNodes = l.triple.varOf(l.key.Args[0]).position != ids.O || !c.stats.hasLiterals(l.triple.constants[ids.P])
	}
	return l
}

// chanceOfSameKey estimates how often two different terms of a triple have the same
// key. For one such as LANG(?x) that is so often that a lookup is nearly a cross product.
func (est *estimator) chanceOfSameKey(a *atom, key plan.Expr) float64 {
	const walks = 64
	w := (&joinSearch{stats: est}).newSampler(walks)
	w.stepTriple(a)
	terms := slices.Compact(slices.Sorted(slices.Values(w.values[key.Args[0]])))
	keys := [2][]ids.ID{make([]ids.ID, len(terms)), make([]ids.ID, len(terms))}
	evaluator, err := key.Program.Evaluator(&scratchTerms{symbols: est.symbols}, est.scratchEnv())
	if err != nil || len(terms) < 2 || evaluator.JoinKeys([][]ids.ID{terms}, len(terms), expr.Build, keys) != nil {
		return 0
	}
	pairs, seen := 0, map[ids.ID]int{}
	for _, k := range keys[0] {
		if k != ids.None {
			pairs += seen[k]
			seen[k]++
		}
	}
	// One pair may well be luck.
	return float64(2*max(0, pairs-1)) / float64(len(terms)*(len(terms)-1))
}

// addValueAtoms adds the waiting equalities of which a side can be looked up.
func (c *collector) addValueAtoms() {
	if !slices.ContainsFunc(c.env.filters, func(f *filter) bool { return f.sides != nil }) {
		return
	}
	after := c.after()
	for _, f := range c.env.filters {
		if f.sides == nil || f.ready(c.in) || !f.ready(after) || slices.ContainsFunc(c.atoms, func(a *atom) bool { return a.filter == f }) {
			continue
		}
		a := &atom{kind: valueAtom, rows: maxEstimate, filter: f}
		for side, e := range f.sides {
			domain := maxEstimate
			if l := c.lookup(f, side); l != nil {
				if !l.direct && l.values > c.thresholds.FewRows {
					l.alike = c.stats.chanceOfSameKey(l.triple, l.key)
				}
				a.lookups, domain = append(a.lookups, l), max(1, l.values)
			}
			for _, v := range e.Args {
				a.vars = append(a.vars, atomVar{v: v, domain: domain})
			}
		}
		if len(a.lookups) > 0 {
			c.atoms = append(c.atoms, a)
		}
	}
}

// usableLookup returns the lookup of a for which the probe is known and the key is not.
func (a *atom) usableLookup(known, unknown func(plan.Var) bool) *valueLookup {
	for _, l := range a.lookups {
		if unknown(l.key.Args[0]) && !slices.ContainsFunc(l.probe.Args, func(v plan.Var) bool { return !known(v) }) {
			return l
		}
	}
	return nil
}

// lookup returns the way in which s can take a value atom. With none, checked says
// whether both sides are bound, so that only the filter is left.
func (s *subplan) lookup(a *atom) (l *valueLookup, checked bool) {
	unknown := func(v plan.Var) bool { return s.domains[a.varOf(v).slot] == 0 }
	l = a.usableLookup(func(v plan.Var) bool { return !unknown(v) }, unknown)
	return l, !slices.ContainsFunc(a.vars, func(e atomVar) bool { return unknown(e.v) })
}

func (l *valueLookup) tableCost() float64 {
	if l.direct {
		return l.values * 3 * costBuild
	}
	return l.values * (costSeek + costExpr + costBuild)
}

// cost is that of looking up so many rows.
func (l *valueLookup) cost(rows float64, t *plan.Thresholds) float64 {
	switch {
	case l.onlyNodes:
		return rows * 2 * costRow
	case l.direct:
		return min(rows*t.StringLookupCost, l.tableCost()) + rows*costExpr
	}
	return l.tableCost() + rows*2*costExpr
}

func (j *joinSearch) valueMove(s *subplan, a *atom, offer func(*move)) {
	largest := 1.0
	for _, e := range a.vars {
		largest = max(largest, s.domains[e.slot])
	}
	fanOut, cost := 1/largest, s.rows*costExpr
	for _, l := range a.lookups {
		fanOut = max(fanOut, l.alike)
	}
	if l, checked := s.lookup(a); l != nil {
		fanOut, cost = max(min(1, l.values/largest), l.values*l.alike), l.cost(s.rows, j.thresholds)
	} else if !checked {
		cost = lastResort
	}
	m := j.estimate(s, 1<<a.index, fanOut)
	m.atom, m.cost = a, m.cost+cost
	j.offerFiltered(s, a, m, offer)
}

// emitLookup emits a value atom. Where the stream does not allow a lookup, the
// filter alone gives the right answer.
func (p *planner) emitLookup(a *atom, rows float64, in stream) stream {
	l := a.usableLookup(func(v plan.Var) bool { return a.filter.settled(v, in) }, func(v plan.Var) bool { return !in.possible.has(v) })
	if l == nil || a.filter.done {
		return in
	}
	v := l.key.Args[0]
	node := &plan.ValueJoin{Build: p.distinctTerms(l.triple, v, l.values).node, Key: l.probe, BuildKey: l.key, Direct: l.direct}
	if affordable := l.tableCost() / p.thresholds.StringLookupCost; in.rows <= affordable {
		node.DirectStrings = int(min(affordable, math.MaxInt32))
	}
	a.filter.selectivity = 1
	out := in.then(node, rows, l.cost(in.rows, p.thresholds)).binding(v)
	if !l.direct || a.filter.hint {
		return out
	}
	// Most pairs are one term twice, and their check needs no text.
	a.filter.done = true
	equal := a.filter.cond.Source.(*algebra.Call)
	check := p.compilePart(call(algebra.Or, call(algebra.SameTerm, equal.Args...), equal), a.filter.cond)
	return out.then(&plan.Filter{Cond: check}, rows, rows*costProbe)
}

// distinctTerms returns a chain that binds v to each term that a triple has for it.
func (p *planner) distinctTerms(a *atom, v plan.Var, values float64) stream {
	position := a.varOf(v).position
	pattern, known := plan.Pattern{Places: a.pattern.Places, Graph: plan.Graph{Set: a.graph.Set}}, index.Mask(0)
	for i, place := range pattern.Places {
		if place.Var == plan.NoVar {
			known |= 1 << i
		} else if i != position {
			pattern.Places[i].Var = p.hiddenVar()
		}
	}
	var node plan.Node = &plan.Match{Pattern: pattern}
	if a.scannable {
		orders := known.Orders()
		leads := slices.IndexFunc(orders, func(o ids.Order) bool { return o.Positions()[known.Width()] == position })
		node = &plan.Scan{Access: plan.Access{Pattern: pattern, Order: orders[max(leads, 0)], Bound: known.Width()}}
	}
	return unit().then(node, values, values*costGallop).then(&plan.Distinct{Keys: []plan.Var{v}}, values, values*costBuild)
}
