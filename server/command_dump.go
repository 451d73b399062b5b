package server

import (
	"cmp"
	"context"
	"fmt"
	"net/http"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

type dumpOptions struct {
	Format   string            `json:"format"`
	Prefixes map[string]string `json:"prefixes"` // the store's, if there are none
	Graph    *rdf.Term         `json:"graph"`    // "" is the default graph
}

// dump is open to all who may read, but only an operator's is free of the time limit.
func (c *call) dump(o dumpOptions) error {
	format, err := rdfio.ParseFormat(cmp.Or(o.Format, string(rdfio.NQuads)))
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	dump := func(ctx context.Context) error {
		return c.db.Read(ctx, func(snapshot *store.Snapshot) error { return c.writeDump(ctx, snapshot, format, o) })
	}
	if c.isOperator() {
		return c.runLong(dump)
	}
	return c.run(c.reads, dump)
}

func (c *call) writeDump(ctx context.Context, snapshot *store.Snapshot, format rdfio.Format, o dumpOptions) error {
	keepsNames := holdsGraphs(format) || format == rdfio.JSONLD
	var graphs []rdf.Term
	var err error
	switch {
	case o.Graph != nil:
		graphs, err = []rdf.Term{*o.Graph}, requireGraph(ctx, snapshot, *o.Graph)
	case format != rdfio.NQuads:
		graphs, err = allGraphs(ctx, snapshot, keepsNames)
	}
	if err == nil && o.Prefixes == nil {
		o.Prefixes, err = snapshot.Prefixes(ctx)
	}
	if err != nil {
		return err
	}
	quads := snapshot.Quads(ctx, rdf.Triple{}, graphs...)
	if !keepsNames {
		quads = converted(quads, func(q rdf.Quad) rdf.Quad { return q.Triple().In(rdf.Term{}) })
	}
	return writeQuads(c.output(format.MediaType()), format, rdfio.WriteOptions{Prefixes: o.Prefixes}, quads)
}

func requireGraph(ctx context.Context, snapshot *store.Snapshot, graph rdf.Term) error {
	exists, err := snapshot.HasGraph(ctx, graph)
	if err == nil && !exists {
		err = fmt.Errorf("%w: %s", store.ErrNoGraph, graph)
	}
	return err
}

// allGraphs lists the graphs, so that each is written in one piece.
func allGraphs(ctx context.Context, snapshot *store.Snapshot, keepsNames bool) ([]rdf.Term, error) {
	named, err := snapshot.Graphs(ctx)
	if err == nil && len(named) > 0 && !keepsNames {
		for quad, err := range snapshot.Quads(ctx, rdf.Triple{}, named...) {
			if err != nil {
				return nil, err
			}
			return nil, refuse(http.StatusNotAcceptable, "%v such as %s: choose another format, or one graph", rdfio.ErrNamedGraph, quad.Graph)
		}
	}
	return append([]rdf.Term{{}}, named...), err
}
