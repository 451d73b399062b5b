package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// path searches breadth first over pairs of a node and a state of the path's
// automaton. It goes only as far as its rows are asked for, and rows with the
// same start share one search.
type path struct {
	nestedLoop
	node                                *plan.Path
	from, to, graph, fromFixed, toFixed operand
	output                              int
	edges                               quadCursor
	nullable                            bool // a node may reach itself without an edge

	start, inGraph ids.ID
	outside        bool    // the graph lacks the start
	visited        []idSet // by state; that of state 1 is the nodes found
	queue          []visit
	head           int // of the queue
	found          []ids.ID
	yielded        int
	charged        int
}

type visit struct {
	node  ids.ID
	state int
}

func (b builder) newPath(n *plan.Path) operator {
	at := func(place plan.Place) operand { return operandOf(n.Input, place) }
	p := &path{
		node: n, from: at(n.From), to: at(n.To), graph: at(plan.Place{Var: n.Graph.Var}),
		fromFixed: at(n.FromFixed), toFixed: at(n.ToFixed),
		edges: quadCursor{q: b.query, graph: n.Graph}, visited: make([]idSet, len(n.States)),
	}
	p.nullable = n.Zero || len(n.States) > 2
	p.init(b, n, p)
	p.output = p.claim(n.To.Var)
	return p
}

func (p *path) join(resumed bool) bool {
	if !resumed {
		p.search(p.from.at(p.in, p.row), p.graph.at(p.in, p.row))
		target := p.to.at(p.in, p.row)
		if p.outside {
			fixed := p.fromFixed.at(p.in, p.row) != ids.None || p.toFixed.at(p.in, p.row) != ids.None
			if p.node.Reflexive && fixed && (target == ids.None || target == p.start) {
				p.yield(p.start)
			}
			return true
		}
		if target != ids.None {
			for !p.visited[1].has(target) {
				if !p.step() {
					return true
				}
			}
			p.yield(target)
			return true
		}
	}
	for ; p.room() > 0; p.yielded++ {
		for p.yielded == len(p.found) {
			if !p.step() {
				return true
			}
		}
		p.yield(p.found[p.yielded])
	}
	return false
}

func (p *path) yield(id ids.ID) {
	p.out.set(p.output, id)
	p.out.n++
}

// search starts from a node, unless the last search did.
func (p *path) search(start, graph ids.ID) {
	p.yielded = 0
	if start == p.start && graph == p.inGraph {
		return
	}
	p.start, p.inGraph = start, graph
	for i := range p.visited {
		p.visited[i].clear()
	}
	p.queue, p.head, p.found = append(p.queue[:0], visit{start, 0}), 0, p.found[:0]
	p.outside = p.nullable && !p.occurs(ids.S) && !p.occurs(ids.O)
	if p.node.Zero {
		p.visited[1].add(start)
		p.found = append(p.found, start)
	}
}

func (p *path) occurs(position int) bool {
	quad := ids.Quad{ids.G: p.inGraph}
	quad[position] = p.start
	p.edges.open(quad)
	return p.edges.next(&quad)
}

// step follows the moves of one queued visit, and reports whether there was one.
func (p *path) step() bool {
	const bytesPerVisit = 24
	if p.head == len(p.queue) || p.halted() {
		return false
	}
	at := p.queue[p.head]
	p.head++
	for i := range p.node.States[at.state] {
		p.follow(at.node, &p.node.States[at.state][i])
	}
	if n := len(p.queue) + len(p.found); n > p.charged+maxBatch {
		p.Reserve(int64(n-p.charged) * bytesPerVisit)
		p.charged = n
	}
	return true
}

func (p *path) follow(node ids.ID, move *plan.Move) {
	if move.Kind == plan.Stay {
		p.arrive(node, move.To)
		return
	}
	near, far := ids.S, ids.O
	if move.Backward {
		near, far = far, near
	}
	quad := ids.Quad{ids.G: p.inGraph}
	quad[near] = node
	if move.Kind == plan.Along {
		quad[ids.P] = move.Predicates[0]
	}
	for p.edges.open(quad); p.edges.next(&quad); {
		if move.Kind == plan.Along || !slices.Contains(move.Predicates, quad[ids.P]) {
			p.arrive(quad[far], move.To)
		}
	}
}

func (p *path) arrive(node ids.ID, state int) {
	switch {
	case !p.visited[state].add(node):
	case state != 1:
		p.queue = append(p.queue, visit{node, state})
	case p.node.Many:
		p.queue = append(p.queue, visit{node, 0})
		fallthrough
	default:
		p.found = append(p.found, node)
	}
}
