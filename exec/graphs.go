package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// namedGraphs lists or checks the named graphs of the dataset. Those that FROM
// NAMED lists are in it even if the store has nothing in them.
type namedGraphs struct {
	nestedLoop
	set     *plan.GraphSet
	name    operand
	output  int
	cursors []index.Cursor // over orders that start with a graph's name
	last    ids.ID
}

func (b builder) newNamedGraphs(n *plan.NamedGraphs) operator {
	g := &namedGraphs{set: n.Set, name: operandOf(n.Input, n.Name), cursors: make([]index.Cursor, len(b.src.Layers)+1)}
	g.init(b, n, g)
	g.output = g.claim(n.Name.Var)
	g.cursors[0].Reset(b.src.Graphs.Tree(ids.SPO))
	for i, layer := range b.src.Layers {
		g.cursors[i+1].Reset(layer.Tree(ids.GSPO))
	}
	return g
}

func (g *namedGraphs) join(resumed bool) bool {
	if name := g.name.at(g.in, g.row); name != ids.None {
		if g.first(name) == name {
			g.out.set(g.output, name)
			g.out.n++
		}
		return true
	}
	if !resumed {
		g.last = ids.None
	}
	for g.room() > 0 {
		if g.last = g.first(g.last + 1); g.last == ids.Max {
			return true
		}
		g.out.set(g.output, g.last)
		g.out.n++
	}
	return false
}

// first returns the lowest graph that is not below from, or Max.
func (g *namedGraphs) first(from ids.ID) ids.ID {
	lowest := ids.Max
	if !g.set.AllNamed {
		if i, _ := slices.BinarySearch(g.set.Named, from); i < len(g.set.Named) {
			lowest = g.set.Named[i]
		}
		return lowest
	}
	for i := range g.cursors {
		c := &g.cursors[i]
		c.Open(&ids.Key{from}, 0)
		if b, row, _ := c.Next(); b != nil {
			lowest = min(lowest, b.Cols[0][row])
		}
		g.fail(c.Err())
	}
	return lowest
}
