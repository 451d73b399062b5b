package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// automaton returns states in which path leads from state 0 to state 1. No move
// enters state 0 or leaves state 1.
func (p *planner) automaton(path algebra.Path, backward bool) [][]plan.Move {
	states := make([][]plan.Move, 2)
	newState := func() int {
		states = append(states, nil)
		return len(states) - 1
	}
	add := func(from int, move plan.Move) { states[from] = append(states[from], move) }
	var connect func(path algebra.Path, from, to int, backward bool)
	connect = func(path algebra.Path, from, to int, backward bool) {
		switch path := path.(type) {
		case *algebra.Link:
			add(from, plan.Move{To: to, Kind: plan.Along, Backward: backward, Predicates: []ids.ID{p.predicate(path.Predicate)}})
		case *algebra.NegatedSet:
			add(from, plan.Move{To: to, Kind: plan.Except, Backward: backward, Predicates: p.sortedIDs(path.Predicates)})
		case *algebra.Inverse:
			connect(path.Path, from, to, !backward)
		case *algebra.Alternative:
			for _, choice := range path.Choices {
				connect(choice, from, to, backward)
			}
		case *algebra.Sequence:
			steps := slices.Clone(path.Steps)
			if backward {
				slices.Reverse(steps)
			}
			for _, step := range steps[:len(steps)-1] {
				next := newState()
				connect(step, from, next, backward)
				from = next
			}
			connect(steps[len(steps)-1], from, to, backward)
		case *algebra.Repeat:
			enter, leave := newState(), newState()
			add(from, plan.Move{To: enter})
			connect(path.Path, enter, leave, backward)
			add(leave, plan.Move{To: to})
			if path.Many {
				add(leave, plan.Move{To: enter})
			}
			if path.Zero {
				add(from, plan.Move{To: to})
			}
		}
	}
	connect(path, 0, 1, backward)
	return states
}

// predicate returns the ID of t, and keeps the term for startNodes.
func (p *planner) predicate(t rdf.Term) ids.ID {
	id := p.constant(t)
	if p.terms == nil {
		p.terms = map[ids.ID]rdf.Term{}
	}
	p.terms[id] = t
	return id
}

// firstMoves returns the moves that can take the first edge, and whether the
// automaton can also finish without one.
func firstMoves(states [][]plan.Move) (moves []plan.Move, empty bool) {
	seen := make([]bool, len(states))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, move := range states[queue[0]] {
			if move.Kind != plan.Stay {
				moves = append(moves, move)
			} else if !seen[move.To] {
				seen[move.To], queue = true, append(queue, move.To)
			}
		}
	}
	return moves, seen[1]
}

// reflexive reports whether path connects a term that the graph lacks with
// itself. A sequence never does: the nodes within it range over the graph.
func reflexive(path algebra.Path) bool {
	switch path := path.(type) {
	case *algebra.Repeat:
		return path.Zero || reflexive(path.Path)
	case *algebra.Inverse:
		return reflexive(path.Path)
	case *algebra.Alternative:
		return slices.ContainsFunc(path.Choices, reflexive)
	}
	return false
}
