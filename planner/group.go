package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

func (p *planner) group(pattern *algebra.Group, in stream, e env) stream {
	in = p.ranked(pattern.Input, p.groupRanking(pattern, e), in, e)
	node := &plan.Group{Keys: p.variables(pattern.Keys, e)}
	// All arguments come first: one that repeats rows would repeat the marks below.
	args := make([]plan.Var, len(pattern.Aggregates))
	for i, source := range pattern.Aggregates {
		args[i], in = p.argument(source.Arg, in, e)
	}
	for i, source := range pattern.Aggregates {
		agg := plan.Aggregate{Var: p.variable(source.Var, e), Arg: args[i], Times: plan.Weight, Source: source}
		switch {
		case source.Func == algebra.Min || source.Func == algebra.Max || source.Func == algebra.Sample:
			agg.Times = plan.NoVar
		case source.Distinct:
			distinct := &plan.Distinct{Keys: append(slices.Clone(node.Keys), agg.Arg)}
			if source.Arg == nil {
				distinct.Keys = p.variables(algebra.Visible(pattern.Input), e)
			}
			// With other aggregates beside it, repeats are marked, not dropped.
			rows := p.stats.combinations(distinct.Keys, in)
			if len(pattern.Aggregates) > 1 {
				distinct.Mark, rows = p.hiddenVar(), in.rows
			} else {
				distinct.Ordered = source.Func == algebra.GroupConcat
			}
			agg.Times = distinct.Mark
			in = in.then(distinct, rows, in.rows*costBuild)
		}
		if source.Func == algebra.Count && in.certain.has(agg.Arg) {
			agg.Arg = plan.NoVar
		}
		node.Aggregates = append(node.Aggregates, agg)
	}

	out := in.then(node, max(1, p.stats.combinations(node.Keys, in)), in.rows*costProbe)
	keys := setOf(node.Keys...)
	out.certain, out.possible = in.certain.intersect(keys), in.possible.intersect(keys)
	out.sorted, out.checkedGraph = [2]plan.Var{}, nil
	for _, agg := range node.Aggregates {
		out = out.maybeBinding(agg.Var)
	}
	if params := setOf(e.params...); len(params) > 0 {
		out = out.then(&plan.Outer{Vars: params.minus(keys).list()}, out.rows, 0)
		out.certain, out.possible = out.certain.union(in.certain.intersect(params)), out.possible.union(params)
	}
	return out
}

// argument returns a variable that holds the value of an aggregate's argument.
func (p *planner) argument(arg algebra.Expr, in stream, e env) (plan.Var, stream) {
	switch arg := arg.(type) {
	case nil:
		return plan.NoVar, in
	case algebra.Var:
		return p.variable(arg, e), in
	}
	v := p.hiddenVar()
	p.stats.setDistinctValues(v, in.rows)
	return v, p.extend(v, arg, in, e)
}
