// Package catalog says which named graphs exist: those that hold a quad, and
// those recorded in the Graphs layer, which exist even while empty. It also keeps
// the prefixes that a store remembers.
package catalog

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Record returns the quad of the Graphs layer that records a named graph.
func Record(graph ids.ID) ids.Quad { return ids.Quad{graph, graph, graph, ids.None} }

// Has reports whether a graph exists. The default graph always does.
func Has(state *storage.Snapshot, graph ids.ID) (bool, error) {
	if graph == ids.None {
		return true, nil
	}
	n, err := state.Layer(storage.Asserted).Count(ids.Quad{ids.G: graph}, 1<<ids.G)
	if n > 0 || err != nil {
		return n > 0, err
	}
	return state.Layer(storage.Graphs).Has(Record(graph))
}

// List returns the named graphs in the order of their IDs. It takes one seek for each.
func List(ctx context.Context, state *storage.Snapshot) (graphs []ids.ID, _ error) {
	var c index.Cursor
	for _, tree := range []*index.Tree{state.Layer(storage.Asserted).Tree(ids.GSPO), state.Layer(storage.Graphs).Tree(ids.SPO)} {
		c.Reset(tree)
		for rank := int64(0); rank < tree.Len(); {
			key := c.At(rank)
			graphs = append(graphs, key[0])
			_, rank = c.Range(&key, 1)
			if err := c.Err(); err != nil {
				return nil, err
			}
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
		}
	}
	slices.Sort(graphs)
	return slices.Compact(graphs), nil
}
