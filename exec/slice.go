package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// slice is OFFSET and LIMIT. It stops pulling as soon as it has its rows.
type slice struct {
	selector
	node           *plan.Slice
	weights        projection
	output         int
	toSkip, toTake ids.ID
}

func (b builder) newSlice(n *plan.Slice) operator {
	s := &slice{node: n, weights: project(n.Input, onlyWeight)}
	s.init(b, n, s.take)
	// The weights that it writes replace those of the input.
	if s.output = s.claim(plan.Weight); s.output >= 0 {
		s.columns[s.output].input = -1
	}
	s.rewind()
	return s
}

func (s *slice) take(in *batch) {
	for row, weight := range s.weights.of(in).cols[0][:in.n] {
		skipped := min(weight, s.toSkip)
		weight = min(weight-skipped, s.toTake)
		s.toSkip -= skipped
		if s.node.Limit >= 0 {
			s.toTake -= weight
		}
		if weight > 0 {
			s.out.set(s.output, weight)
			s.add(row)
		}
	}
}

func (s *slice) next() *batch {
	if s.toTake == 0 {
		return nil
	}
	return s.selector.next()
}

func (s *slice) rewind() { s.toSkip, s.toTake = ids.ID(s.node.Offset), ids.ID(s.node.Limit) }

func (s *slice) reset() {
	s.rewind()
	s.input.reset()
}

// expand repeats each row as often as its weight says.
type expand struct {
	nestedLoop
	weight int
	left   ids.ID
}

func (b builder) newExpand(n *plan.Expand) operator {
	e := &expand{weight: n.Input.Common().Column(plan.Weight)}
	e.init(b, n, e)
	return e
}

func (e *expand) join(resumed bool) bool {
	if !resumed {
		e.left = max(1, e.in.at(e.weight, e.row))
	}
	n := min(e.left, ids.ID(e.room()))
	e.out.n += int(n)
	e.left -= n
	return e.left == 0
}
