package results

import (
	"context"
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/rdf"
)

// Equivalent reports whether a and b hold the same rows, each as often, up to
// the names of blank nodes and the order of columns. If ordered is set, the
// rows must come in the same order.
func Equivalent(ctx context.Context, a, b *Set, ordered bool) (bool, error) {
	if a.IsBoolean || b.IsBoolean {
		return a.IsBoolean == b.IsBoolean && a.Boolean == b.Boolean, nil
	}
	if len(a.Rows) != len(b.Rows) || !slices.Equal(slices.Sorted(slices.Values(a.Vars)), slices.Sorted(slices.Values(b.Vars))) {
		return false, nil
	}
	return a.graph(ordered).Equivalent(ctx, b.graph(ordered))
}

// graph describes each row by a node with a property for each bound variable.
func (s *Set) graph(ordered bool) rdf.Graph {
	var g rdf.Graph
	scope := rdf.NewScope()
	for i, row := range s.Rows {
		node := scope.Blank(strconv.Itoa(i))
		if ordered {
			node = rdf.Integer(int64(i))
		}
		for column, t := range row {
			if !t.IsZero() {
				g = append(g, rdf.Triple{node, rdf.Var(s.Vars[column]), t})
			}
		}
	}
	return g
}
