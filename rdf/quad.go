package rdf

// Triple is a subject, a predicate and an object, in that order. With
// variables in it, it is a triple pattern.
type Triple [3]Term

// BGP is a basic graph pattern: a set of triple patterns. Its blank nodes act
// as variables that results do not show.
type BGP []Triple

// Quad is a triple in a graph. A zero Graph is the default graph.
type Quad struct {
	Subject, Predicate, Object, Graph Term
}

// Triple returns q without its graph name.
func (q Quad) Triple() Triple { return Triple{q.Subject, q.Predicate, q.Object} }

// In returns t as a quad of the given graph.
func (t Triple) In(graph Term) Quad {
	return Quad{Subject: t[0], Predicate: t[1], Object: t[2], Graph: graph}
}
