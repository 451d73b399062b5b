package sparqltest

import (
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// resultFormats holds the result formats by the extension that the suite gives them.
var resultFormats = map[string]struct {
	name rdfio.ResultFormat
	read func(io.Reader) (*results.Set, error)
}{
	".srx": {rdfio.ResultsXML, results.ReadXML},
	".srj": {rdfio.ResultsJSON, results.ReadJSON},
	".tsv": {rdfio.ResultsTSV, results.ReadTSV},
	".csv": {rdfio.ResultsCSV, results.ReadCSV},
}

// Answer returns the result of q that consists of rows. A graph has the
// columns s, p and o; ASK is true if there is a row.
func Answer(q *algebra.Query, rows [][]rdf.Term) *results.Set {
	switch q.Form {
	case algebra.Ask:
		return &results.Set{IsBoolean: true, Boolean: len(rows) > 0}
	case algebra.Select:
		set := &results.Set{Rows: rows}
		for _, v := range q.Vars {
			set.Vars = append(set.Vars, string(v))
		}
		return set
	}
	return &results.Set{Vars: []string{"s", "p", "o"}, Rows: rows}
}

func (c *QueryCase) expected(t testing.TB) *results.Set {
	if format, ok := resultFormats[path.Ext(c.Result)]; ok {
		set, err := format.read(strings.NewReader(Text(t, c.Result)))
		if err != nil {
			t.Fatal(err)
		}
		return set
	}
	graph := w3c.Read(t, c.Result)
	if c.Query.Form == algebra.Select || c.Query.Form == algebra.Ask {
		return resultSet(graph)
	}
	var rows [][]rdf.Term
	for i, q := range graph {
		if triple := q.Triple(); !slices.Contains(graph[:i], q) {
			rows = append(rows, triple[:])
		}
	}
	return Answer(c.Query, rows)
}

// resultSet reads a result that is described in RDF, as in the older tests.
func resultSet(graph []rdf.Quad) *results.Set {
	root := w3c.NewGraph(graph).OfType(w3c.RS + "ResultSet")[0]
	if answer := root.Get(w3c.RS + "boolean"); !answer.IsZero() {
		return &results.Set{IsBoolean: true, Boolean: answer.Value() == "true"}
	}
	set := new(results.Set)
	for _, name := range root.All(w3c.RS + "resultVariable") {
		set.Vars = append(set.Vars, name.Value())
	}
	index := func(solution w3c.Node) int {
		n, _ := strconv.Atoi(solution.Get(w3c.RS + "index").Value()) // an unordered result has none
		return n
	}
	solutions := root.All(w3c.RS + "solution")
	slices.SortStableFunc(solutions, func(a, b w3c.Node) int { return index(a) - index(b) })
	for _, solution := range solutions {
		row := make([]rdf.Term, len(set.Vars))
		for _, binding := range solution.All(w3c.RS + "binding") {
			row[slices.Index(set.Vars, binding.Get(w3c.RS+"variable").Value())] = binding.Get(w3c.RS + "value").Term
		}
		set.Rows = append(set.Rows, row)
	}
	return set
}
