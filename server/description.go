package server

import (
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

const (
	sd      = "http://www.w3.org/ns/sparql-service-description#"
	formats = "http://www.w3.org/ns/formats/"
)

// describe writes the service description.
func (x *exchange) describe() error {
	format, err := negotiate(x, graphOffers)
	if err != nil {
		return err
	}
	options := rdfio.WriteOptions{Prefixes: map[string]string{"sd": sd, "formats": formats}}
	return x.writeQuads(format, options, func(yield func(rdf.Quad, error) bool) {
		for _, quad := range x.description() {
			if !yield(quad, nil) {
				return
			}
		}
	})
}

func (x *exchange) description() (quads []rdf.Quad) {
	add := func(predicate, namespace string, objects ...string) {
		for _, object := range objects {
			quads = append(quads, rdf.Quad{Subject: rdf.Blank("service"), Predicate: rdf.IRI(predicate), Object: rdf.IRI(namespace + object)})
		}
	}
	add(vocab.RDFType, sd, "Service")
	add(sd+"endpoint", "", x.url())
	add(sd+"supportedLanguage", sd, "SPARQL10Query", "SPARQL11Query")
	if x.AllowUpdate {
		add(sd+"supportedLanguage", sd, "SPARQL11Update")
		add(sd+"inputFormat", formats, "Turtle", "N-Triples", "TriG", "N-Quads", "RDF_XML", "JSON-LD")
	}
	add(sd+"resultFormat", formats, "SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_TSV", "SPARQL_Results_CSV",
		"Turtle", "N-Triples", "TriG", "N-Quads", "RDF_XML", "JSON-LD")
	add(sd+"defaultEntailmentRegime", "http://www.w3.org/ns/entailment/", "Simple")
	add(sd+"feature", sd, "EmptyGraphs")
	if x.UnionDefaultGraph {
		add(sd+"feature", sd, "UnionDefaultGraph")
	}
	if len(x.AllowRemote) > 0 {
		add(sd+"feature", sd, "BasicFederatedQuery")
	}
	add(sd+"extensionFunction", "", slices.Sorted(maps.Keys(x.Functions))...)
	return quads
}
