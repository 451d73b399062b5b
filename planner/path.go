package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// pathDepth is how many rounds a repeated path is taken to go on for.
const pathDepth = 10

// traversal is a repeated path, to be followed from one of its ends.
type traversal struct {
	node  plan.Path
	start rdf.Term
	edges float64 // that a first move can take
	reach float64 // nodes found from one start
}

// traversals returns the ways to follow a repetition: from its subject and from its object.
func (p *planner) traversals(pattern *algebra.PathPattern, repeat *algebra.Repeat, e env) [2]traversal {
	ends := [2]rdf.Term{pattern.Subject, pattern.Object}
	sources := [2]algebra.Path{repeat, &algebra.Inverse{Path: repeat}}
	var traversals [2]traversal
	for i := range traversals {
		w := &traversals[i]
		w.start = ends[i]
		w.node = plan.Path{
			From: p.place(ends[i], e), To: p.place(ends[1-i], e), Graph: e.graph.Graph,
			States: p.automaton(repeat.Path, i == 1), Zero: repeat.Zero, Many: repeat.Many,
			Reflexive: reflexive(repeat), Source: sources[i],
		}
		w.node.FromFixed, w.node.ToFixed = fixed(w.node.From, e), fixed(w.node.To, e)
		p.estimateTraversal(w)
	}
	return traversals
}

// fixed returns what holds the constant that stands in a place, if any does.
func fixed(place plan.Place, e env) plan.Place {
	if place.Var != plan.NoVar {
		return plan.Place{Var: e.substitutions[place.Var]}
	}
	return place
}

func (p *planner) estimateTraversal(w *traversal) {
	moves, _ := firstMoves(w.node.States)
	for _, move := range moves {
		pattern, near, _ := edgePattern(move, ids.None)
		edges := float64(p.stats.count(pattern))
		w.edges += edges
		if w.node.From.Var == plan.NoVar {
			pattern[near] = w.node.From.ID
			w.reach += float64(p.stats.count(pattern))
		} else {
			w.reach += edges / p.stats.domain(near, pattern[ids.P])
		}
	}
	switch {
	case !w.node.Many:
	case len(w.node.States) == 2 && len(moves) <= sampledStarts: // each move is a whole round
		w.reach = min(p.stats.reach(w.node.From.ID, moves), w.edges)
	default:
		w.reach = min(w.reach*w.reach*pathDepth, w.edges)
	}
	w.reach++
}

// chooseTraversal returns the cheaper traversal among those whose start is known, or nil.
// A constant start wins: its search is shared by all rows.
func chooseTraversal(traversals *[2]traversal, known func(plan.Var) bool) (best *traversal) {
	for i := range traversals {
		w := &traversals[i]
		constant := w.node.From.Var == plan.NoVar
		if !constant && !known(w.node.From.Var) {
			continue
		}
		if best == nil || constant && best.node.From.Var != plan.NoVar ||
			constant == (best.node.From.Var == plan.NoVar) && w.reach < best.reach {
			best = w
		}
	}
	return best
}

// path plans a repetition. Rows that may bind one of its ends are split by
// whether they do; unbound lists the ends that these rows are known not to bind.
func (p *planner) path(traversals *[2]traversal, unbound []plan.Var, rows float64, in stream, e env) stream {
	if w := chooseTraversal(traversals, in.certain.has); w != nil {
		in = p.inGraph(in, e)
		node := w.node
		return in.then(&node, rows, max(rows, in.rows)*costSeek).binding(node.To.Var)
	}
	for i := range traversals {
		v := traversals[i].node.From.Var
		if !in.possible.has(v) || slices.Contains(unbound, v) {
			continue
		}
		return in.union(2, func(branch int, seed stream) stream {
			if branch == 0 {
				return p.path(traversals, unbound, rows, p.filterHere(p.bound(v), seed, e).binding(v), e)
			}
			return p.path(traversals, append(unbound, v), 0, p.filterHere(call(algebra.Not, p.bound(v)), seed, e), e)
		})
	}
	w := &traversals[0]
	if traversals[1].edges < w.edges {
		w = &traversals[1]
	}
	return p.path(traversals, unbound, rows, p.uncorrelated(p.startNodes(w), in, e), e)
}

// startNodes returns a pattern that binds the start of w to each node that it
// might lead anywhere from.
func (p *planner) startNodes(w *traversal) algebra.Pattern {
	moves, empty := firstMoves(w.node.States)
	if empty || w.node.Zero {
		moves = []plan.Move{{Kind: plan.Except}, {Kind: plan.Except, Backward: true}}
	}
	union := &algebra.Union{}
	for _, move := range moves {
		s, predicate, o := w.start, p.hiddenTerm(), p.hiddenTerm()
		if move.Kind == plan.Along {
			predicate = p.terms[move.Predicates[0]]
		}
		if move.Backward {
			s, o = o, s
		}
		union.Branches = append(union.Branches, triple(s, predicate, o))
	}
	start := algebra.Var(w.start.Value())
	p.facts.uses[p.facts.number(start)]++
	return &algebra.Distinct{Input: &algebra.Project{Input: union, Vars: []algebra.Var{start}}}
}
