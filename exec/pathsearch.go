package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// One round of a path leads from the first state of its automaton to the second.
const initialState, finalState = 0, 1

// pathSearch is a breadth-first search over pairs of a node and a state of a
// path's automaton. It advances a few edges at a time, so it can be suspended
// even within a node that has millions.
type pathSearch struct {
	q          *query
	states     [][]plan.Move
	zero, many bool
	edges      quadCursor
	known      edgeCache

	origin, graph ids.ID
	visited       []idSet  // by state
	found         []ids.ID // the nodes visited in the final state, in order
	queue         []visit
	head          int         // the visits before it have been taken off the queue
	at            visit       // the one taken last
	moves         []plan.Move // those that it has still to follow
	following     bool        // edges is open on the first of them
	charged       int         // entries of queue and found that the budget has counted
}

type visit struct {
	node  ids.ID
	state int
}

func newPathSearch(q *query, n *plan.Path, states [][]plan.Move) *pathSearch {
	return &pathSearch{
		q: q, states: states, zero: n.Zero, many: n.Many,
		edges: quadCursor{q: q, graph: n.Graph}, visited: make([]idSet, len(states)),
	}
}

// reversed returns the automaton of the inverse path: every move is turned
// round, and the initial and final states change places.
func reversed(states [][]plan.Move) [][]plan.Move {
	swapped := func(state int) int {
		if state <= finalState {
			return finalState - state
		}
		return state
	}
	inverse := make([][]plan.Move, len(states))
	for from, moves := range states {
		for _, move := range moves {
			to := swapped(move.To)
			move.To, move.Backward = swapped(from), !move.Backward
			inverse[to] = append(inverse[to], move)
		}
	}
	return inverse
}

// startAt starts from a node. If the last search did too, it is kept as it stands.
func (s *pathSearch) startAt(origin, graph ids.ID) {
	if origin == s.origin && graph == s.graph {
		return
	}
	s.origin, s.graph = origin, graph
	s.known.searches++
	for i := range s.visited {
		s.visited[i].clear()
	}
	s.queue, s.head, s.found = append(s.queue[:0], visit{origin, initialState}), 0, s.found[:0]
	s.moves, s.following = nil, false
	if s.zero {
		s.visited[finalState].add(origin)
		s.found = append(s.found, origin)
	}
}

func (s *pathSearch) hasFound(node ids.ID) bool { return s.visited[finalState].has(node) }

// exhausted reports whether found is complete.
func (s *pathSearch) exhausted() bool { return len(s.moves) == 0 && s.head == len(s.queue) }

// advance takes one step of a search that is not exhausted. It returns the work
// done, in edges read.
func (s *pathSearch) advance() (work int) {
	const edgesPerSeek, edgesPerStep = 8, 32
	if len(s.moves) == 0 {
		s.at = s.queue[s.head]
		s.head++
		if s.moves = s.states[s.at.state]; len(s.moves) == 0 {
			return 1
		}
	}
	move := &s.moves[0]
	if move.Kind == plan.Stay {
		s.arrive(s.at.node, move.To)
		s.moves = s.moves[1:]
		return 1
	}
	near, far := ids.S, ids.O
	if move.Backward {
		near, far = far, near
	}
	quad := ids.Quad{ids.G: s.graph}
	key, whole := edgeKey{s.at.node, s.graph, ids.ID(s.at.state<<32 | len(s.moves))}, !s.following
	if whole {
		if targets, ok := s.known.get(&key); ok {
			for _, node := range targets {
				s.arrive(node, move.To)
			}
			s.moves = s.moves[1:]
			return edgesPerSeek + len(targets)
		}
		quad[near] = s.at.node
		if move.Kind == plan.Along {
			quad[ids.P] = move.Predicates[0]
		}
		s.edges.open(quad)
		work = edgesPerSeek
	}
	for targets := make([]ids.ID, 0, edgesPerStep); work < edgesPerStep; work++ {
		if s.following = s.edges.next(&quad); !s.following {
			// A start is seldom met again, unlike the nodes that it leads to.
			if s.moves = s.moves[1:]; whole && s.head > 1 {
				s.known.put(s.q, &key, targets)
			}
			break
		}
		if move.Kind == plan.Along || !slices.Contains(move.Predicates, quad[ids.P]) {
			s.arrive(quad[far], move.To)
			targets = append(targets, quad[far])
		}
	}
	return work
}

func (s *pathSearch) arrive(node ids.ID, state int) {
	const bytesPerEntry = 32
	if !s.visited[state].add(node) {
		return
	}
	if state != finalState {
		s.queue = append(s.queue, visit{node, state})
	} else if s.found = append(s.found, node); s.many {
		s.queue = append(s.queue, visit{node, initialState})
	}
	if n := len(s.queue) + len(s.found); n > s.charged+maxBatch {
		s.q.Reserve(int64(n-s.charged) * bytesPerEntry)
		s.charged = n
	}
}
