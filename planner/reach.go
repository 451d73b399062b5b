package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// How far a repeated path is followed while planning, in nodes whose edges are read.
const (
	nodesFromConstant = 48
	sampledStarts     = 8
	nodesFromSample   = 6
)

// reach estimates how many nodes are found from a start, or from a typical one if
// it is None, by repeating the given moves.
//
// Averages over a predicate cannot tell this: in a hierarchy most nodes have one
// child or none, and the root has everything below it. So it searches a little
// way. Typical starts are the ends of evenly spaced edges, which favours those with
// many, as a join that binds the start would.
func (est *estimator) reach(start ids.ID, moves []plan.Move) float64 {
	if start != ids.None {
		return est.explore(start, moves, nodesFromConstant)
	}
	var sum, starts float64
	for _, move := range moves[:min(len(moves), sampledStarts)] {
		pattern, near, _ := edgePattern(move, ids.None)
		for _, layer := range est.src.Layers {
			order := index.OrderListing(near, pattern[ids.P])
			var c index.Cursor
			c.Reset(layer.Tree(order))
			lo, hi := c.Range(&ids.Key{pattern[ids.P]}, index.MaskOf(pattern).Width())
			for i, n := int64(0), min(hi-lo, int64(max(1, sampledStarts/len(moves)))); i < n; i++ {
				node := order.Quad(c.At(lo + (hi-lo)*(2*i+1)/(2*n)))[near]
				sum, starts = sum+est.explore(node, moves, nodesFromSample), starts+1
			}
			est.fail(c.Err())
		}
	}
	return sum / max(starts, 1)
}

// explore searches breadth first until it has read the edges of limit nodes, in
// whatever graph. Each node that it has found but not read is taken to have as many
// edges as those had, for pathDepth rounds.
func (est *estimator) explore(start ids.ID, moves []plan.Move, limit int) float64 {
	nodes, found := []ids.ID{start}, 0.0
	var unread float64 // nodes found, but too many to queue
	for i := 0; i < len(nodes); i++ {
		for _, move := range moves {
			pattern, _, far := edgePattern(move, nodes[i])
			order, width := index.OrderFor(pattern)
			key := order.Key(pattern)
			for _, layer := range est.src.Layers {
				var c index.Cursor
				c.Reset(layer.Tree(order))
				lo, hi := c.Range(&key, width)
				for ; lo < hi && len(nodes) < limit && c.Err() == nil; lo++ {
					if next := order.Quad(c.At(lo))[far]; !slices.Contains(nodes, next) {
						nodes, found = append(nodes, next), found+1
					}
				}
				unread += float64(hi - lo)
				est.fail(c.Err())
			}
		}
	}
	found += unread
	return found + unread*min(found/float64(len(nodes)), pathDepth)*pathDepth
}

// edgePattern returns the triples that a move can follow from a node, which may
// be None for any, and the positions that it leads from and to.
func edgePattern(move plan.Move, node ids.ID) (pattern ids.Quad, near, far int) {
	near, far = ids.S, ids.O
	if move.Backward {
		near, far = far, near
	}
	if pattern[near] = node; move.Kind == plan.Along {
		pattern[ids.P] = move.Predicates[0]
	}
	return pattern, near, far
}
