package mapping

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// Node numbers a term of a Graph, densely from 1.
type Node uint32

// Triple is a triple of a Graph.
type Triple struct{ S, P, O Node }

// Graph is a set of triples, or of triple patterns, that keeps each term once.
// Once it has been mapped it can get more terms, but no more triples.
type Graph struct {
	terms   []rdf.Term
	nodes   map[rdf.Term]Node
	triples []Triple // sorted, once starts is set
	starts  []uint32 // where each subject's triples begin
}

// NewGraph returns a graph of the given triples, to which more can be added.
func NewGraph(triples ...rdf.Triple) *Graph {
	g := &Graph{terms: slices.Clone(builtInTerms), nodes: map[rdf.Term]Node{}}
	for _, t := range triples {
		g.AddTerms(t)
	}
	return g
}

// Lookup returns the Node of t, or 0 if it has none.
func (g *Graph) Lookup(t rdf.Term) Node {
	if hasNamespace(t, w3) {
		if n, ok := builtInNodes[t]; ok {
			return n
		}
	}
	return g.nodes[t]
}

// Node returns the Node of t, which it makes if need be.
func (g *Graph) Node(t rdf.Term) Node {
	n := g.Lookup(t)
	if n == none {
		n = Node(len(g.terms))
		g.terms, g.nodes[t] = append(g.terms, t), n
	}
	return n
}

// Term undoes Node.
func (g *Graph) Term(n Node) rdf.Term { return g.terms[n] }

// NumNodes returns a number above every Node.
func (g *Graph) NumNodes() int { return len(g.terms) }

// Add adds a triple. Repeats do no harm.
func (g *Graph) Add(t Triple) { g.triples = append(g.triples, t) }

// AddTerms is Add for a triple of terms.
func (g *Graph) AddTerms(t rdf.Triple) { g.Add(Triple{g.Node(t[0]), g.Node(t[1]), g.Node(t[2])}) }

// Triples returns the triples, which the caller must not change.
func (g *Graph) Triples() []Triple { return g.triples }

// Terms returns the terms of t.
func (g *Graph) Terms(t Triple) rdf.Triple {
	return rdf.Triple{g.terms[t.S], g.terms[t.P], g.terms[t.O]}
}

// Equal reports whether two graphs have the same triples with the same Nodes.
// Neither can get more triples afterwards.
func (g *Graph) Equal(h *Graph) bool {
	g.index()
	h.index()
	return slices.Equal(g.triples, h.triples) && slices.Equal(g.terms[:len(g.starts)-1], h.terms[:len(h.starts)-1])
}

func compareTriples(a, b Triple) int {
	if a.S != b.S {
		return cmp.Compare(a.S, b.S)
	}
	return cmp.Compare(uint64(a.P)<<32|uint64(a.O), uint64(b.P)<<32|uint64(b.O))
}

func (g *Graph) index() {
	if g.starts != nil {
		return
	}
	slices.SortFunc(g.triples, compareTriples)
	g.triples = slices.Compact(g.triples)
	g.starts = make([]uint32, len(g.terms)+1)
	for _, t := range g.triples {
		g.starts[t.S+1]++
	}
	for n := range g.terms {
		g.starts[n+1] += g.starts[n]
	}
}

// About returns the triples of a mapped graph that have the subject s.
func (g *Graph) About(s Node) []Triple {
	if int(s)+1 >= len(g.starts) {
		return nil
	}
	return g.triples[g.starts[s]:g.starts[s+1]]
}

// With returns the triples of a mapped graph that have the subject s and the predicate p.
func (g *Graph) With(s, p Node) []Triple {
	about := g.About(s)
	from, _ := slices.BinarySearchFunc(about, Triple{s, p, none}, compareTriples)
	n, _ := slices.BinarySearchFunc(about[from:], Triple{s, p + 1, none}, compareTriples)
	return about[from : from+n]
}

// Has reports whether a mapped graph has t.
func (g *Graph) Has(t Triple) bool {
	_, found := slices.BinarySearchFunc(g.About(t.S), t, compareTriples)
	return found
}

// object returns the first object of s and p, or none.
func (g *Graph) object(s, p Node) Node {
	if with := g.With(s, p); len(with) > 0 {
		return with[0].O
	}
	return none
}

// isAnonymous reports whether t is a blank node, or the variable that stands for one in a pattern.
func isAnonymous(t rdf.Term) bool {
	return t.Kind() == rdf.KindBlank || t.Kind() == rdf.KindVariable && strings.HasPrefix(t.Value(), algebra.HiddenPrefix)
}
