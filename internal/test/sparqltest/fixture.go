// Package sparqltest runs the W3C's SPARQL evaluation tests and compares query
// results. Only tests may import it.
package sparqltest

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
)

// Data is the content of a store.
type Data struct {
	Quads  []rdf.Quad
	Graphs []rdf.Term // the named graphs, empty ones too
}

func (d *Data) add(t testing.TB, iri string, graph rdf.Term) {
	if !graph.IsZero() {
		if slices.Contains(d.Graphs, graph) {
			return
		}
		d.Graphs = append(d.Graphs, graph)
	}
	for _, q := range w3c.Read(t, iri) {
		d.Quads = append(d.Quads, q.Triple().In(cmp.Or(q.Graph, graph)))
	}
}

// Text returns the content of the suite's file that has the given IRI.
func Text(t testing.TB, iri string) string {
	t.Helper()
	text, err := os.ReadFile(w3c.Path(t, iri))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Version returns the version of SPARQL that a test needs to be run with, or "" if it
// must pass by default.
func Version(test w3c.Test) string {
	if strings.Contains(test.Manifest, "/sparql12/") {
		return sparql.Version12
	}
	return ""
}

// QueryCase is one query evaluation test.
type QueryCase struct {
	Text, Base string
	Query      *algebra.Query
	Data       Data
	Result     string // the IRI of the expected result
	Version    string
	name       string
	lax        bool // how often a row occurs is open, as for REDUCED
}

// ReadQuery reads a query evaluation test. The documents that its FROM clauses
// name become named graphs.
func ReadQuery(t testing.TB, test w3c.Test) *QueryCase {
	t.Helper()
	action := test.Get(w3c.MF + "action")
	c := &QueryCase{
		Base:    action.Get(w3c.QT + "query").Value(),
		Result:  test.Get(w3c.MF + "result").Value(),
		Version: Version(test),
		name:    test.Name,
		lax:     test.Get(w3c.MF+"resultCardinality").Value() == w3c.MF+"LaxCardinality",
	}
	c.Text = Text(t, c.Base)
	var err error
	if c.Query, err = sparql.ParseQuery(c.Text, sparql.Options{Base: c.Base, Version: c.Version}); err != nil {
		t.Fatal(err)
	}
	for _, file := range action.All(w3c.QT + "data") {
		c.Data.add(t, file.Value(), rdf.Term{})
	}
	for _, file := range action.All(w3c.QT + "graphData") {
		c.Data.add(t, file.Value(), file.Term)
	}
	if d := c.Query.Dataset; d != nil {
		for _, name := range slices.Concat(d.Default, d.Named) {
			c.Data.add(t, name.Value(), name)
		}
	}
	return c
}

// UpdateCase is one update evaluation test.
type UpdateCase struct {
	Text, Base    string
	Before, After Data
}

// ReadUpdate reads an update evaluation test.
func ReadUpdate(t testing.TB, test w3c.Test) *UpdateCase {
	t.Helper()
	action := test.Get(w3c.MF + "action")
	base := action.Get(w3c.UT + "request").Value()
	return &UpdateCase{Text: Text(t, base), Base: base, Before: state(t, action), After: state(t, test.Get(w3c.MF+"result"))}
}

func state(t testing.TB, node w3c.Node) Data {
	var d Data
	for _, file := range node.All(w3c.UT + "data") {
		d.add(t, file.Value(), rdf.Term{})
	}
	for _, graph := range node.All(w3c.UT + "graphData") {
		d.add(t, graph.Get(w3c.UT+"graph").Value(), rdf.IRI(graph.Get(vocab.RDFSLabel).Value()))
	}
	return d
}
