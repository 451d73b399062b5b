package planner

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// graphScope is the active graph: the default one, or that of a GRAPH clause.
type graphScope struct {
	plan.Graph
	name plan.Place // zero for the default graph
}

// dataset sets the named graphs and returns the default graph.
func (p *planner) dataset(d *algebra.Dataset) *graphScope {
	if d == nil {
		p.stats.named = &plan.GraphSet{AllNamed: true}
		return &graphScope{Graph: plan.Graph{Set: &plan.GraphSet{Default: true, AllNamed: p.opts.UnionDefaultGraph}}}
	}
	p.stats.named = &plan.GraphSet{AllNamed: d.AllNamed, Named: p.sortedIDs(d.Named)}
	return &graphScope{Graph: plan.Graph{Set: &plan.GraphSet{Named: p.sortedIDs(d.Default)}}}
}

func (p *planner) namedGraph(name plan.Place) *graphScope {
	if name.Var != plan.NoVar {
		return &graphScope{Graph: plan.Graph{Set: p.stats.named, Var: name.Var}, name: name}
	}
	set := &plan.GraphSet{}
	if p.stats.named.Has(name.ID) {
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
	out.checkedGraph = in.checkedGraph
	if name != outer {
		out = out.unify(name.Var, outer.Var)
	}
	return out
}

// inGraph makes sure that the active graph exists and that each row names it.
// A triple pattern does that by itself; this covers patterns that have none.
func (p *planner) inGraph(in stream, e env) stream {
	g := e.graph
	if g.name == (plan.Place{}) || in.checkedGraph == g {
		return in
	}
	rows := in.rows
	if g.Var != plan.NoVar && !in.certain.has(g.Var) {
		rows *= p.stats.graphCount()
	}
	out := in.then(&plan.NamedGraphs{Name: g.name, Set: p.stats.named}, rows, rows*costSeek).binding(g.Var)
	out.checkedGraph = g
	return out
}
