package server

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// addParams decodes a query string or a form. Unlike net/url it lets a value
// hold a raw ";", as SPARQL typed into curl often does.
func addParams(params url.Values, encoded string) error {
	const maxParams = 10_000
	if strings.Count(encoded, "&") >= maxParams {
		return refuse(http.StatusBadRequest, "limit of %d parameters exceeded", maxParams)
	}
	for pair := range strings.SplitSeq(encoded, "&") {
		if pair == "" {
			continue
		}
		name, value, _ := strings.Cut(pair, "=")
		name, err := url.QueryUnescape(name)
		if err == nil {
			value, err = url.QueryUnescape(value)
		}
		if err != nil {
			return refuse(http.StatusBadRequest, "the parameters are not URL-encoded: %v", err)
		}
		params.Add(name, value)
	}
	return nil
}

// graphNames returns the IRIs that are the values of a parameter.
func graphNames(params url.Values, name string) (graphs []rdf.Term, err error) {
	for _, iri := range params[name] {
		if iri == "" && name != "graph" {
			continue // a form's empty field
		}
		graph := rdf.IRI(iri)
		if err := graph.Validate(); err != nil {
			return nil, refuse(http.StatusBadRequest, "%s: %v", name, err)
		}
		graphs = append(graphs, graph)
	}
	return graphs, nil
}
