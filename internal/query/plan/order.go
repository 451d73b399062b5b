package plan

import "github.com/rdfstore/rdfstore/internal/term/ids"

// Positions is a set of the positions of a triple, a bit for each.
type Positions uint8

const (
	subject   Positions = 1 << ids.S
	predicate Positions = 1 << ids.P
	object    Positions = 1 << ids.O

	// WholeTriple is all three positions.
	WholeTriple = subject | predicate | object
)

// Orders that lead with the predicate come first: they keep its triples
// together, so that a join touches few blocks.
var ordersFor = [8][]ids.Order{
	0:                   {ids.SPO, ids.PSO, ids.POS, ids.OSP},
	subject:             {ids.SPO},
	predicate:           {ids.PSO, ids.POS},
	object:              {ids.OSP},
	subject | predicate: {ids.PSO, ids.SPO},
	predicate | object:  {ids.POS},
	subject | object:    {ids.OSP},
	WholeTriple:         {ids.PSO, ids.POS, ids.SPO},
}

// Orders returns the orders whose first columns are just these positions.
func (p Positions) Orders() []ids.Order { return ordersFor[p] }

// OrderFor returns an order that starts with the positions of a triple that are
// not None, and how many those are.
func OrderFor(pattern ids.Quad) (order ids.Order, width int) {
	var known Positions
	for i := range 3 {
		if pattern[i] != ids.None {
			known |= 1 << i
			width++
		}
	}
	return known.Orders()[0], width
}
