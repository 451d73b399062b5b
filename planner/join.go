package planner

import "github.com/rdfstore/rdfstore/internal/query/algebra"

// join plans a basic graph pattern, a path or a join of any patterns.
func (p *planner) join(pattern algebra.Pattern, in stream, e env) stream {
	graph := p.collect(pattern, in, e)
	if len(graph.atoms) == 0 || p.err != nil {
		return in
	}
	search := joinSearch{joinGraph: graph, stats: p.stats, thresholds: p.thresholds, memory: p.opts.Memory, in: in, limit: e.limit, ranking: e.ranking}
	best, share := search.fromLeaders(search.run())
	if p.stopped() {
		return in
	}
	for i, s := range graph.slots {
		p.stats.setDistinctValues(s.v, best.domains[i])
	}
	out := p.emit(best, in, e)
	out.leadersShare = share
	return out
}
