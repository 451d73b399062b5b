package exec

import (
	"math"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// path joins its input with a repeated property path. For a row that binds only
// the start it lists the nodes reached, as far as they are asked for. For one that
// binds both ends it searches from both. Consecutive rows with an end in common
// share the search from it.
type path struct {
	nestedLoop
	node                                *plan.Path
	from, to, graph, fromFixed, toFixed operand
	output                              int
	nullable                            bool // a node may reach itself without an edge

	forward, backward *pathSearch // backward is made when a row first binds both ends
	yielded           int         // of forward.found, for the current row
	connected         bool        // the origins of the two searches are known to be
	nodes             quadCursor
}

func (b builder) newPath(n *plan.Path) operator {
	at := func(place plan.Place) operand { return operandOf(n.Input, place) }
	p := &path{
		node: n, from: at(n.From), to: at(n.To), graph: at(plan.Place{Var: n.Graph.Var}),
		fromFixed: at(n.FromFixed), toFixed: at(n.ToFixed), nullable: n.Zero || len(n.States) > 2,
		forward: newPathSearch(b.query, n, n.States), nodes: quadCursor{q: b.query, graph: n.Graph},
	}
	p.init(b, n, p)
	p.output = p.claim(n.To.Var)
	return p
}

func (p *path) join(resumed bool) bool {
	if !resumed {
		start, target, graph := p.from.at(p.in, p.row), p.to.at(p.in, p.row), p.graph.at(p.in, p.row)
		// A node that the graph lacks has no edges, so only whether it reaches
		// itself needs a rule of its own.
		if p.nullable && (target == ids.None || target == start) && !p.inGraph(start, graph) {
			if p.node.Reflexive && (p.fromFixed.at(p.in, p.row) != ids.None || p.toFixed.at(p.in, p.row) != ids.None) {
				p.yield(start)
			}
			return true
		}
		if target != ids.None {
			if p.connects(start, target, graph) {
				p.yield(target)
			}
			return true
		}
		p.forward.startAt(start, graph)
		p.yielded, p.connected = 0, false
	}
	// EXISTS may be satisfied by the first few nodes, so it gets them in growing portions.
	const firstPortion = 16
	limit := math.MaxInt
	if p.exists != nil {
		limit = max(firstPortion, 4*p.yielded)
	}
	for s := p.forward; p.room() > 0 && p.yielded < limit; p.yielded++ {
		for p.yielded == len(s.found) {
			if s.exhausted() || p.halted() {
				return true
			}
			s.advance()
		}
		if p.yield(s.found[p.yielded]); p.output < 0 && p.exists != nil {
			return true // nothing uses the node, and EXISTS does not count
		}
	}
	return false
}

func (p *path) yield(id ids.ID) {
	p.out.set(p.output, id)
	p.out.n++
}

// inGraph reports whether a node is the subject or the object of some triple.
func (p *path) inGraph(node, graph ids.ID) bool {
	for _, position := range [...]int{ids.S, ids.O} {
		quad := ids.Quad{ids.G: graph}
		quad[position] = node
		if p.nodes.open(quad); p.nodes.next(&quad) {
			return true
		}
	}
	return false
}

// connects is a bidirectional search. It always advances the side that has done
// less work for this row, so it costs at most about twice the cheaper direction,
// whichever that is. Comparing the sizes of the frontiers would not promise
// that: one node of the smaller may have most of the graph's edges.
//
// The answer is yes when one side finds the other's origin or, if rounds can be
// repeated, a node that the other has found. It is no when either is exhausted,
// for that side alone would have found the other's origin.
func (p *path) connects(start, target, graph ids.ID) bool {
	if p.backward == nil {
		p.backward = newPathSearch(p.query, p.node, reversed(p.node.States))
	}
	if p.connected && start == p.forward.origin && target == p.backward.origin && graph == p.forward.graph {
		return true
	}
	p.forward.startAt(start, graph)
	p.backward.startAt(target, graph)
	p.connected = p.forward.hasFound(target) || p.backward.hasFound(start)
	// lead is how much more work side has done than other.
	side, other, lead := p.forward, p.backward, 0
	for !p.connected && !side.exhausted() && !other.exhausted() && !p.halted() {
		if lead > 0 {
			side, other, lead = other, side, -lead
		}
		known := len(side.found)
		lead += side.advance()
		for _, node := range side.found[known:] {
			p.connected = p.connected || node == other.origin || p.node.Many && other.hasFound(node)
		}
	}
	return p.connected
}
