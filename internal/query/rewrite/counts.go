package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// splitCounts gives each count over one triple pattern a grouping of its own, if some
// are DISTINCT, and joins those. Each can then read the sort order in which its values
// are adjacent and are counted by the index. Statistics of a data set are asked so.
func (r *rewriter) splitCounts(p *algebra.Group) algebra.Pattern {
	const most = 6
	bgp, ok := p.Input.(*algebra.BGP)
	if !ok || r.correlated || len(bgp.Triples) != 1 || len(p.Aggregates) < 2 || len(p.Aggregates) > most {
		return p
	}
	triple, vars := bgp.Triples[0], algebra.InScope(bgp)
	foreign := func(v algebra.Var) bool { return !slices.Contains(vars, v) }
	if triple[0].Kind() != rdf.KindVariable || triple[2].Kind() != rdf.KindVariable || slices.ContainsFunc(p.Keys, foreign) ||
		!slices.ContainsFunc(p.Aggregates, func(a algebra.Aggregate) bool { return a.Distinct }) {
		return p
	}
	// With many groups, joining the counts would cost more than is saved.
	if slices.ContainsFunc(p.Keys, func(key algebra.Var) bool { return rdf.Var(string(key)) != triple[1] }) {
		return p
	}
	others := slices.DeleteFunc(slices.Clone(vars), func(v algebra.Var) bool { return slices.Contains(p.Keys, v) })
	join := new(algebra.Join)
	for _, count := range p.Aggregates {
		arg, plain := count.Arg.(algebra.Var)
		if count.Func != algebra.Count || plain && foreign(arg) || !plain && (count.Arg != nil || count.Distinct) {
			return p
		}
		// The planner tells by their names which variables are only counted.
		var own []rdf.Term
		for _, v := range others {
			name := count.Var + "." + v
			if own = append(own, rdf.Var(string(name))); v == arg {
				count.Arg = name
			}
		}
		join.Parts = append(join.Parts, &algebra.Group{Input: instantiated(bgp, others, own), Keys: p.Keys, Aggregates: []algebra.Aggregate{count}})
	}
	return join
}
