package w3c

import (
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Node is a term with the triples around it. The zero Node has none.
type Node struct {
	rdf.Term
	graph *Graph
}

// Graph is a set of triples that can be walked from node to node.
type Graph struct {
	quads   []rdf.Quad
	objects map[[2]rdf.Term][]Node
}

// NewGraph indexes quads, whatever their graph names.
func NewGraph(quads []rdf.Quad) *Graph {
	g := &Graph{quads: quads, objects: map[[2]rdf.Term][]Node{}}
	for _, q := range quads {
		key := [2]rdf.Term{q.Subject, q.Predicate}
		g.objects[key] = append(g.objects[key], Node{q.Object, g})
	}
	return g
}

// OfType returns the nodes that have the given rdf:type.
func (g *Graph) OfType(class string) []Node {
	var nodes []Node
	for _, q := range g.quads {
		if q.Predicate == rdf.IRI(vocab.RDFType) && q.Object == rdf.IRI(class) {
			nodes = append(nodes, Node{q.Subject, g})
		}
	}
	return nodes
}

// All returns n's values for a predicate, in the order of the document.
func (n Node) All(predicate string) []Node {
	if n.graph == nil {
		return nil
	}
	return n.graph.objects[[2]rdf.Term{n.Term, rdf.IRI(predicate)}]
}

// Get returns n's first value for a predicate, or the zero Node.
func (n Node) Get(predicate string) Node {
	if all := n.All(predicate); len(all) > 0 {
		return all[0]
	}
	return Node{}
}

// List returns the members of the list that starts at n.
func (n Node) List() []Node {
	var members []Node
	for ; !n.Get(vocab.RDFFirst).IsZero(); n = n.Get(vocab.RDFRest) {
		members = append(members, n.Get(vocab.RDFFirst))
	}
	return members
}
