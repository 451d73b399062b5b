package rdf

import (
	"context"
	"slices"
)

// search decides isomorphism. Once err is set its answers mean nothing.
type search struct {
	ctx   context.Context
	steps int
	err   error
}

// stopped reports whether the context has ended, looking now and then.
func (s *search) stopped() bool {
	if s.steps%256 == 0 && s.ctx.Err() != nil {
		s.err = context.Cause(s.ctx)
	}
	s.steps++
	return s.err != nil
}

// isomorphic reports whether the two sides of g are. After refinement, a colour
// with one vertex on each side is settled, and the colours of its neighbours
// record all that it says about them. What is left without the settled vertices
// falls into parts that can be matched independently.
func (s *search) isomorphic(g *incidence) bool {
	cells := s.refine(g)
	if s.stopped() {
		return false
	}
	balance := make([]int, len(cells))
	settled := make([]bool, len(g.colour))
	for v, colour := range g.colour {
		balance[colour] += g.sign(int32(v))
		settled[v] = cells[colour].size() == 2
	}
	if slices.ContainsFunc(balance, func(n int) bool { return n != 0 }) {
		return false
	}
	for _, parts := range groupAlike(g, g.components(settled)) {
		if !s.pairOff(g, parts) {
			return false
		}
	}
	return true
}

// groupAlike groups the parts that refinement cannot tell apart. Two connected
// parts that share one colour share all, in the same proportions.
func groupAlike(g *incidence, parts [][]int32) [][][]int32 {
	var groups [][][]int32
	numbers := numbering[[2]int32]{}
	for _, part := range parts {
		least := g.colour[part[0]]
		for _, v := range part {
			least = min(least, g.colour[v])
		}
		n := numbers.of([2]int32{least, int32(len(part))})
		if int(n) == len(groups) {
			groups = append(groups, nil)
		}
		groups[n] = append(groups[n], part)
	}
	return groups
}

// pairOff reports whether each isomorphism class among the like parts has as
// many members on one side as on the other.
func (s *search) pairOff(g *incidence, parts [][]int32) bool {
	surplus := 0
	for _, part := range parts {
		surplus += g.sign(part[0])
	}
	if surplus != 0 {
		return false
	}
	colour, count := rarestRepeated(g, parts[0])
	if count == 0 {
		return true // the colours themselves map each part onto any other
	}
	for len(parts) > 0 {
		model, others := parts[0], parts[1:]
		surplus, parts = g.sign(model[0]), nil
		for _, part := range others {
			if s.partsMatch(g, model, part, colour) {
				surplus += g.sign(part[0])
			} else {
				parts = append(parts, part)
			}
		}
		if surplus != 0 {
			return false
		}
	}
	return true
}

// rarestRepeated returns the least frequent colour that part holds more than
// once, and its count, which is 0 if there is none.
func rarestRepeated(g *incidence, part []int32) (colour int32, count int) {
	counts := map[int32]int{}
	for _, v := range part {
		counts[g.colour[v]]++
	}
	for _, v := range part {
		if n := counts[g.colour[v]]; n > 1 && (count == 0 || n < count) {
			colour, count = g.colour[v], n
		}
	}
	return colour, count
}

// partsMatch reports whether a and b are isomorphic, by trying one vertex of
// the given colour in a against each in b.
func (s *search) partsMatch(g *incidence, a, b []int32, colour int32) bool {
	if s.stopped() {
		return false
	}
	both := g.pair(a, b)
	colours := both.colour
	fresh := slices.Max(colours) + 1
	chosen := slices.IndexFunc(a, func(v int32) bool { return g.colour[v] == colour })
	for i, v := range b {
		if g.colour[v] != colour {
			continue
		}
		both.colour = slices.Clone(colours)
		both.colour[chosen], both.colour[len(a)+i] = fresh, fresh
		if s.isomorphic(both) {
			return true
		}
		if s.stopped() {
			break
		}
	}
	return false
}
