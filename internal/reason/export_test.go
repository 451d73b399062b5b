package reason

import (
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/rdf"
)

// What the tests that go through package store need of those that cannot import it.

var (
	Seeds        = seeds
	FewDatatypes = fewDatatypes
)

// RandomGraph returns a graph that gives the rules of a regime work.
func RandomGraph(seed uint64, name string) (graph rdf.Graph) {
	g := newGenerator(seed, name)
	for range 12 {
		graph = append(graph, g.statement()...)
	}
	return graph
}

// NaiveClosure returns the generalised closure of a graph, or nil if it is inconsistent.
func NaiveClosure(name string, g rdf.Graph) (map[rdf.Triple]bool, regime.Regime) {
	datatypes, _ := regime.Recognised(name, fewDatatypes(name))
	if n := naiveClosure(name, datatypes, g); !n.inconsistent {
		return n.triples(), n.regime
	}
	return nil, nil
}
