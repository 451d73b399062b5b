package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// match joins its input with a pattern that a scan cannot read.
type match struct {
	nestedLoop
	quads    quadCursor
	operands [4]operand
	outputs  [4]int
	repeats  [][2]int // positions that hold one variable
	weight   int
}

func (b builder) newMatch(n *plan.Match) operator {
	m := &match{quads: quadCursor{q: b.query, graph: n.Graph}}
	m.init(b, n, m)
	m.weight = m.claim(plan.Weight)
	places := [4]plan.Place{n.Places[0], n.Places[1], n.Places[2], {Var: n.Graph.Var}}
	for i, place := range places {
		m.operands[i], m.outputs[i] = operandOf(n.Input, place), m.claim(place.Var)
		if first := slices.Index(places[:i], place); first >= 0 && place.Var != plan.NoVar {
			m.repeats = append(m.repeats, [2]int{first, i})
		}
	}
	return m
}

func (m *match) join(resumed bool) bool {
	var quad ids.Quad
	if !resumed {
		listing := false
		for i, operand := range m.operands {
			quad[i] = operand.at(m.in, m.row)
			listing = listing || quad[i] == ids.None && m.outputs[i] >= 0
		}
		m.quads.open(quad)
		if !listing {
			m.count()
			return true
		}
	}
	for m.room() > 0 {
		if !m.nextQuad(&quad) {
			return true
		}
		m.yield(&quad, 1)
	}
	return false
}

// count yields the input row once for all its matches.
func (m *match) count() {
	var quad ids.Quad
	var n ids.ID
	for (n == 0 || m.weight >= 0) && m.nextQuad(&quad) {
		n++
	}
	if n > 0 {
		m.yield(&m.quads.want, n)
	}
}

func (m *match) nextQuad(quad *ids.Quad) bool {
quads:
	for m.quads.next(quad) {
		for _, pair := range m.repeats {
			if quad[pair[0]] != quad[pair[1]] {
				continue quads
			}
		}
		return true
	}
	return false
}

func (m *match) yield(quad *ids.Quad, weight ids.ID) {
	for i, output := range m.outputs {
		m.out.set(output, quad[i])
	}
	m.out.set(m.weight, weight)
	m.out.n++
}
