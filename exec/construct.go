package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// construct fills in a template for each input row.
type construct struct {
	nestedLoop
	template [][3]templatePlace
	blanks   []ids.ID // of the current row
	outputs  [3]int
	at       int
	fault    *plan.Fault // once there has been one
}

type templatePlace struct {
	operand
	blank int // its place in blanks, or -1
}

func (b builder) newConstruct(n *plan.Construct) operator {
	c := &construct{template: make([][3]templatePlace, len(n.Template)), blanks: make([]ids.ID, len(n.Blanks))}
	c.init(b, n, c)
	for i, v := range n.Vars {
		c.outputs[i] = c.claim(v)
		for k := range n.Template {
			place := n.Template[k][i]
			blank, found := slices.BinarySearch(n.Blanks, place.Var)
			if !found {
				blank = -1
			}
			c.template[k][i] = templatePlace{operandOf(n.Input, place), blank}
		}
	}
	return c
}

func (c *construct) join(resumed bool) bool {
	if !resumed {
		c.at = 0
		for i := range c.blanks {
			c.blanks[i] = c.NewBlank()
		}
	}
	for ; c.at < len(c.template) && c.room() > 0; c.at++ {
		var triple [3]ids.ID
		for i, place := range &c.template[c.at] {
			if triple[i] = place.at(c.in, c.row); place.blank >= 0 {
				triple[i] = c.blanks[place.blank]
			}
			c.out.set(c.outputs[i], triple[i])
		}
		if (triple[ids.S].IsIRI() || triple[ids.S].IsBlank()) && triple[ids.P].IsIRI() && triple[ids.O] != ids.None {
			c.out.n++
		} else if c.opts.OnFault != nil && !slices.Contains(triple[:], ids.None) {
			c.reportInvalid(triple)
		}
	}
	return c.at == len(c.template)
}
