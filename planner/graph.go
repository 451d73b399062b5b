package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// graphScope is the active graph: the default one, or that of a GRAPH clause.
type graphScope struct {
	plan.Graph
	name plan.Place // zero for the default graph
}

// dataset sets the named graphs and returns the default graph.
func (p *planner) dataset(d *algebra.Dataset) *graphScope {
	if d == nil {
		p.named = &plan.GraphSet{AllNamed: true}
		return &graphScope{Graph: plan.Graph{Set: &plan.GraphSet{Default: true, AllNamed: p.opts.UnionDefaultGraph}}}
	}
	p.named = &plan.GraphSet{AllNamed: d.AllNamed, Named: p.sortedIDs(d.Named)}
	return &graphScope{Graph: plan.Graph{Set: &plan.GraphSet{Named: p.sortedIDs(d.Default)}}}
}

func (p *planner) sortedIDs(terms []rdf.Term) []ids.ID {
	list := make([]ids.ID, len(terms))
	for i, t := range terms {
		list[i] = p.constant(t)
	}
	slices.Sort(list)
	return slices.Compact(list)
}

func (p *planner) namedGraph(name plan.Place) *graphScope {
	if name.Var != plan.NoVar {
		return &graphScope{Graph: plan.Graph{Set: p.named, Var: name.Var}, name: name}
	}
	set := &plan.GraphSet{}
	if p.named.Has(name.ID) {
		set.Named = []ids.ID{name.ID}
	}
	return &graphScope{Graph: plan.Graph{Set: set}, name: name}
}

func (p *planner) graph(pattern *algebra.Graph, in stream, e env) stream {
	if bgp, ok := pattern.Input.(*algebra.BGP); ok && len(bgp.Triples) > 0 {
		return p.join(pattern, in, e)
	}
	outer := p.place(pattern.Name, e)
	name := outer
	// Within the braces, the variable that names the graph is not yet bound to it.
	if name.Var != plan.NoVar && p.facts.of(pattern.Input).mentioned.has(p.facts.number(algebra.Var(pattern.Name.Value()))) {
		name.Var = p.newVar(p.plan.Names[outer.Var] + "'")
		in = in.unify(outer.Var, name.Var)
	}
	e.graph = p.namedGraph(name)
	out := p.inGraph(p.pattern(pattern.Input, in, e), e)
	out.verified = in.verified
	if name != outer {
		out = out.unify(name.Var, outer.Var)
	}
	return out
}

// inGraph makes sure that the active graph exists and that each row names it.
// A triple pattern does that by itself; this covers patterns that have none.
func (p *planner) inGraph(in stream, e env) stream {
	g := e.graph
	if g.name == (plan.Place{}) || in.verified == g {
		return in
	}
	rows := in.rows
	if g.Var != plan.NoVar && !in.certain.has(g.Var) {
		rows *= p.graphCount()
	}
	out := in.then(&plan.NamedGraphs{Name: g.name, Set: p.named}, rows, rows*costSeek).binding(g.Var)
	out.verified = g
	return out
}

func (p *planner) graphCount() float64 {
	if !p.named.AllNamed {
		return float64(max(1, len(p.named.Named)))
	}
	return p.distinct(ids.GSPO, ids.None)
}
