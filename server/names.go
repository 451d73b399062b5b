package server

import (
	"context"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// storeURL returns the URL of /store as the client reached it, and as the names of graphs have it.
func (x *exchange) storeURL() (reached, fixed string) {
	mount, own := x.path(), x.r.URL.EscapedPath()
	mount = strings.TrimSuffix(strings.TrimSuffix(mount, own), "/")
	scheme, _, _ := strings.Cut(x.url(), "//")
	reached = strings.TrimSuffix(x.url(), x.path()) + mount + "/store"
	if x.BaseURL != "" {
		return reached, strings.TrimSuffix(x.BaseURL, "/") + "/store"
	}
	host := "localhost"
	if local, ok := x.r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); ok {
		host = "127.0.0.1:" + strconv.Itoa(local.Port)
	}
	return reached, scheme + "//" + host + mount + "/store"
}

// fixedName returns the name of the graph at a URL below /store, whatever host that
// has. Any other IRI stays as it is.
func (x *exchange) fixedName(graph rdf.Term) rdf.Term {
	reached, fixed := x.storeURL()
	if rest, ok := strings.CutPrefix(graph.Value(), reached+"/"); ok {
		return rdf.IRI(fixed + "/" + rest)
	}
	return graph
}

// resolve returns the graph that a client means. One that exists under the name as
// written comes first, so that graphs which were named after a Host stay in reach.
func (x *exchange) resolve(ctx context.Context, written rdf.Term, direct bool) (rdf.Term, error) {
	fixed := x.fixedName(written)
	if fixed == written {
		return written, nil
	}
	if exists, err := x.db.HasGraph(ctx, written); exists || err != nil {
		return written, err
	}
	if exists, err := x.db.HasGraph(ctx, fixed); exists || direct || err != nil {
		return fixed, err
	}
	return written, nil
}

// location returns where a client finds the graph that was made at a URL: under its
// name, unless that leads to this machine's loopback and the client is elsewhere.
func (x *exchange) location(made rdf.Term) string {
	host := (&url.URL{Host: x.r.Host}).Hostname()
	if address, err := netip.ParseAddr(host); x.BaseURL != "" || host == "localhost" || err == nil && address.IsLoopback() {
		return x.fixedName(made).Value()
	}
	return made.Value()
}
