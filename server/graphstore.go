package server

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// target is what a request to /store is about.
type target struct {
	graph rdf.Term // zero for the default graph
	whole bool     // no graph is named: the store itself
}

// graphStore serves the SPARQL 1.1 Graph Store HTTP Protocol.
func (x *exchange) graphStore() error {
	params := url.Values{}
	if err := addParams(params, x.r.URL.RawQuery); err != nil {
		return err
	}
	t, err := x.target(params)
	if err != nil {
		return err
	}
	methods := "GET, HEAD, POST, PUT, DELETE"
	if t.whole {
		methods = "GET, HEAD, POST"
	}
	if err := x.allowMethods(methods); err != nil {
		return err
	}
	if x.r.Method == http.MethodGet || x.r.Method == http.MethodHead {
		return x.work(x.reads, params, func(ctx context.Context) error {
			return x.db.Read(ctx, func(snapshot *store.Snapshot) error { return x.download(ctx, snapshot, t) })
		})
	}
	if err := x.checkWrite(); err != nil {
		return err
	}
	x.reply.status = http.StatusNoContent
	if x.r.Method != http.MethodDelete {
		return x.upload(params, t)
	}
	return x.work(x.writes, params, func(ctx context.Context) error {
		return x.db.Write(ctx, func(tx *store.Tx) error {
			if err := x.checkConditions(ctx, tx, t); err != nil {
				return err
			}
			return tx.DropGraph(t.graph)
		})
	})
}

func (x *exchange) target(params url.Values) (target, error) {
	// A misspelt "graph" must not turn into a request for the whole store.
	for name := range params {
		if name != "graph" && name != "default" && name != "timeout" && name != "rdf" {
			return target{}, refuse(http.StatusBadRequest, "unknown parameter %q: name a graph with ?graph=IRI or ?default", name)
		}
	}
	direct := strings.Trim(x.r.URL.Path, "/") != "store"
	if direct {
		params.Add("graph", x.url())
	}
	graphs, err := graphNames(params, "graph")
	switch {
	case err != nil:
		return target{}, err
	case len(graphs)+len(params["default"]) > 1:
		return target{}, refuse(http.StatusBadRequest, "a request can name only one graph")
	case len(graphs) == 1:
		if !direct && x.r.Method != http.MethodGet && x.r.Method != http.MethodHead {
			return target{graph: graphs[0]}, nil // a write to a named graph never changes another
		}
		graph, err := x.resolve(x.ctx, graphs[0], direct)
		return target{graph: graph}, err
	}
	return target{whole: !params.Has("default")}, nil
}

func (x *exchange) download(ctx context.Context, snapshot *store.Snapshot, t target) error {
	offers, graphs := graphOffers, []rdf.Term{t.graph}
	if t.whole {
		offers, graphs = datasetOffers, nil
	}
	if !t.graph.IsZero() {
		if exists, err := snapshot.HasGraph(ctx, t.graph); err != nil {
			return err
		} else if !exists {
			return refuse(http.StatusNotFound, "there is no graph %v", t.graph)
		}
	}
	format, err := negotiate(x, offers)
	if err != nil {
		return err
	}
	prefixes, err := snapshot.Prefixes(ctx)
	if err != nil {
		return err
	}
	if !t.whole {
		if unchanged, err := x.tag(ctx, snapshot, t.graph, prefixes); unchanged || err != nil {
			x.reply.status = http.StatusNotModified
			return err
		}
	}
	if x.r.Method == http.MethodHead {
		return nil
	}
	return x.writeQuads(format, rdfio.WriteOptions{Prefixes: prefixes}, converted(snapshot.Quads(ctx, rdf.Triple{}, graphs...), func(q rdf.Quad) rdf.Quad {
		if !t.whole {
			q.Graph = rdf.Term{}
		}
		return q
	}))
}
