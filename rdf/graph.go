package rdf

import "context"

// Graph is a set of triples: their order and any repeats mean nothing.
type Graph []Triple

// Dataset is a set of quads: a default graph and any number of named ones,
// which may share blank nodes.
type Dataset []Quad

// Equivalent reports whether g and h differ only in the names of their blank
// nodes. Everyday graphs take little more than linear time, but the search is
// exponential at worst: if ctx ends first, the error is its cause.
func (g Graph) Equivalent(ctx context.Context, h Graph) (bool, error) {
	return g.dataset().Equivalent(ctx, h.dataset())
}

// Equivalent reports whether a renaming of blank nodes turns p into q, with
// variables, IRIs and literals left as they are. Equivalent patterns have equal
// answers. See [Graph.Equivalent] for the cost.
func (p BGP) Equivalent(ctx context.Context, q BGP) (bool, error) {
	return Graph(p).Equivalent(ctx, Graph(q))
}

// Equivalent reports whether one renaming of blank nodes, across all graphs and
// their names, turns d into e. See [Graph.Equivalent] for the cost.
func (d Dataset) Equivalent(ctx context.Context, e Dataset) (bool, error) {
	s := &search{ctx: ctx}
	same := s.isomorphic(s.encode(d, e))
	if s.err != nil {
		return false, s.err
	}
	return same, nil
}

func (g Graph) dataset() Dataset {
	d := make(Dataset, len(g))
	for i, t := range g {
		d[i] = t.In(Term{})
	}
	return d
}
