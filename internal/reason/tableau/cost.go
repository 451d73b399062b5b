package tableau

import (
	"cmp"
	"slices"
)

// What the parts of a concept add to its cost.
const (
	factCost      = 1
	limitCost     = 2
	nameCost      = 4
	successorCost = 64
	maxCost       = 1 << 20
)

// orderDisjuncts puts first those that are likely to add the least to the graph.
func (p *Program) orderDisjuncts(disjuncts []Concept) {
	slices.SortStableFunc(disjuncts, func(a, b Concept) int { return cmp.Compare(p.cost(a), p.cost(b)) })
}

// cost estimates the work that c brings to a node, with what it implies there
// and demands of successors.
func (p *Program) cost(c Concept) int32 {
	if p.costs = grown(p.costs, int(c)); p.costs[c] != 0 || c == Top {
		return p.costs[c]
	}
	p.costs[c] = factCost // for a cycle that leads back here
	k := p.concepts[c]
	var own, implied int32
	imply := func(concepts []Concept) {
		for _, c := range concepts {
			implied = max(implied, p.cost(c))
		}
	}
	switch k.kind {
	case atom, nominal, loop:
		own = nameCost
	case all, dataAtMost:
		own = factCost
	case atMost:
		own = limitCost
	case and:
		imply(k.operands)
	case or:
		own = maxCost
		for _, operand := range k.operands {
			own = min(own, p.cost(operand))
		}
	case atLeast:
		own = int32(min(k.n, 16))*successorCost + p.cost(k.filler)
		imply(p.roles[p.roles[k.role].inverse].ranges)
	case dataAtLeast:
		own = nameCost
		imply(p.dataRoles[k.role].domains)
	}
	if k.rules != nil {
		imply(k.rules.implies)
	}
	p.costs[c] = min(factCost+own+implied, maxCost)
	return p.costs[c]
}
