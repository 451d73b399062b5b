package owl

import (
	"iter"
	"maps"
	"slices"
)

// digraph is a directed graph in which each edge is owed to an axiom.
type digraph[N ~uint32] map[N][]edge[N]

type edge[N ~uint32] struct {
	to    N
	axiom int
}

func (g digraph[N]) add(from, to N, axiom int) { g[from] = append(g[from], edge[N]{to, axiom}) }

// sorted ranges over g in a fixed order, so that an error is the same at each run.
func (g digraph[N]) sorted() iter.Seq2[N, []edge[N]] {
	return func(yield func(N, []edge[N]) bool) {
		for _, n := range slices.Sorted(maps.Keys(g)) {
			if !yield(n, g[n]) {
				return
			}
		}
	}
}

// components returns a test of whether two nodes reach each other, by Tarjan's algorithm.
func (g digraph[N]) components() func(a, b N) bool {
	order, root := map[N]int{}, map[N]N{}
	var stack []N
	var visit func(n N) (lowest int)
	visit = func(n N) int {
		lowest, height := len(order), len(stack)
		order[n], stack = lowest, append(stack, n)
		for _, e := range g[n] {
			if _, seen := order[e.to]; !seen {
				lowest = min(lowest, visit(e.to))
			} else if _, placed := root[e.to]; !placed {
				lowest = min(lowest, order[e.to])
			}
		}
		if lowest == order[n] {
			for _, member := range stack[height:] {
				root[member] = n
			}
			stack = stack[:height]
		}
		return lowest
	}
	for n := range g {
		if _, seen := order[n]; !seen {
			visit(n)
		}
	}
	return func(a, b N) bool {
		ofA, hasA := root[a]
		ofB, hasB := root[b]
		return a == b || hasA && hasB && ofA == ofB
	}
}

// path returns the axioms along a shortest path, which must exist.
func (g digraph[N]) path(from, to N) (axioms []int) {
	back := map[N]edge[N]{from: {}}
	for queue := []N{from}; len(queue) > 0; queue = queue[1:] {
		for _, e := range g[queue[0]] {
			if _, seen := back[e.to]; !seen {
				back[e.to], queue = edge[N]{queue[0], e.axiom}, append(queue, e.to)
			}
		}
	}
	for ; to != from; to = back[to].to {
		axioms = append(axioms, back[to].axiom)
	}
	slices.Reverse(axioms)
	return axioms
}
