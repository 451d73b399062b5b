package index

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// This file decides which sort order serves a pattern. The planner, the
// executor, the reasoner and Set.Match all ask here.

// Mask says which positions of a pattern are bound: bit ids.S for the subject,
// and so on. A bound graph of ids.None is the default graph.
type Mask uint8

const (
	subject   Mask = 1 << ids.S
	predicate Mask = 1 << ids.P
	object    Mask = 1 << ids.O
	graph     Mask = 1 << ids.G

	// WholeTriple is the subject, the predicate and the object.
	WholeTriple = subject | predicate | object
)

// MaskOf returns the positions of pattern that are not None.
func MaskOf(pattern ids.Quad) (m Mask) {
	for position, id := range pattern {
		if id != ids.None {
			m |= 1 << position
		}
	}
	return m
}

// Width returns how many positions of the triple are bound.
func (m Mask) Width() int { return bits.OnesCount8(uint8(m & WholeTriple)) }

// Matches reports whether q agrees with pattern in the bound positions.
func (m Mask) Matches(pattern, q ids.Quad) bool {
	for i := range q {
		if m&(1<<i) != 0 && q[i] != pattern[i] {
			return false
		}
	}
	return true
}

var ordersFor = [WholeTriple + 1][]ids.Order{
	0:                   {ids.SPO, ids.PSO, ids.POS, ids.OSP},
	subject:             {ids.SPO},
	predicate:           {ids.PSO, ids.POS},
	object:              {ids.OSP},
	subject | predicate: {ids.PSO, ids.SPO},
	predicate | object:  {ids.POS},
	subject | object:    {ids.OSP},
	WholeTriple:         {ids.PSO, ids.POS, ids.SPO},
}

// Orders returns the orders whose first columns are just the bound positions of
// the triple. The best for a join comes first: a join looks up one predicate for
// many rows, so it touches fewest blocks where that predicate's triples lie together.
func (m Mask) Orders() []ids.Order { return ordersFor[m&WholeTriple] }

// LookupOrder returns the best of Orders for lookups that are no part of a join.
// Those tend to ask several things about one subject, which SPO keeps together.
func (m Mask) LookupOrder() ids.Order {
	if m&(subject|predicate) == subject|predicate {
		return ids.SPO
	}
	return m.Orders()[0]
}

// OrderFor returns the best order for joining a pattern that is None where it is
// unbound, and how many of that order's columns are bound. It ignores the graph.
func OrderFor(pattern ids.Quad) (order ids.Order, width int) {
	m := MaskOf(pattern)
	return m.Orders()[0], m.Width()
}

// OrderListing returns the order that lists the values of a position in sorted
// order: within one predicate or, if that is None, within all triples.
func OrderListing(position int, predicate ids.ID) ids.Order {
	m := MaskOf(ids.Quad{ids.P: predicate})
	for _, order := range m.Orders() {
		if order.Positions()[m.Width()] == position {
			return order
		}
	}
	return m.Orders()[0]
}

// Selection is the keys of one order whose first Width columns are those of Prefix.
type Selection struct {
	Order  ids.Order
	Prefix ids.Key
	Width  int
	Rest   Mask // bound positions that are not in the prefix, and must be checked for each key
}

// Select returns the keys of an order that hold all matches of a pattern.
func Select(order ids.Order, pattern ids.Quad, mask Mask) Selection {
	sel := Selection{Order: order, Rest: mask}
	for _, position := range order.Positions() {
		if mask&(1<<position) == 0 {
			break
		}
		sel.Prefix[sel.Width] = pattern[position]
		sel.Width++
		sel.Rest &^= 1 << position
	}
	return sel
}

// SelectInGraph is Select for a pattern in a named graph. It takes GSPO instead
// of the given order where that leaves fewer keys to check, as size counts them.
func SelectInGraph(order ids.Order, pattern ids.Quad, mask Mask, size func(Selection) int64) Selection {
	const fewKeys = 64 // reading so many is quicker than counting those of the other order
	byGraph := Select(ids.GSPO, pattern, mask)
	if byGraph.Rest == 0 {
		return byGraph
	}
	byTriple := Select(order, pattern, mask)
	if n := size(byGraph); n <= fewKeys || n < size(byTriple) {
		return byGraph
	}
	return byTriple
}
