package reason_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const exampleNS = "http://example.org/"

func ex(name string) rdf.Term { return rdf.IRI(exampleNS + name) }

// shapes reach each operator that reads the index. FROM stands for the dataset, I
// for an individual and P for a property.
var shapes = []string{
	`SELECT * FROM { ?s ?p ?o }`,
	`SELECT * FROM { ?s P ?o }`,
	`SELECT * FROM { I ?p ?o }`,
	`SELECT * FROM { ?s ?p I }`,
	`SELECT * FROM { I ?p I }`,
	`ASK FROM { I P I }`,
	`SELECT * FROM { ?s a :A ; P ?o }`,
	`SELECT * FROM { ?s P ?s }`,
	`SELECT * FROM { ?s a :A , :B ; P I }`,
	`SELECT * FROM { I owl:sameAs ?x OPTIONAL { ?x P ?y } }`,
	`SELECT * FROM { ?s a :B FILTER NOT EXISTS { ?s P I } }`,
	`SELECT ?s (COUNT(*) AS ?n) FROM { ?s P ?o } GROUP BY ?s`,
	`SELECT (COUNT(*) AS ?n) FROM { ?s owl:sameAs ?o }`,
	`SELECT * FROM { ?s P ?o FILTER(?o > 0) }`,
	`SELECT ?o FROM { ?s P ?o FILTER isIRI(?o) } ORDER BY DESC(?o) LIMIT 3`,
	`SELECT * FROM { I P+ ?o }`,
	`SELECT * FROM { ?s (P|^P)* I }`,
	`SELECT * FROM { GRAPH ?g { ?s ?p ?o } }`,
	`SELECT * FROM { GRAPH ?g { I P ?o } }`,
	`SELECT * FROM { GRAPH :g { ?s P ?o } }`,
	`SELECT * FROM { GRAPH :h { I ?p ?o } }`,
	`SELECT * FROM { ?s a :A GRAPH ?g { ?s P ?o } }`,
	`SELECT * FROM { { ?s P ?o } UNION { GRAPH ?g {} } }`,
}

// dataset is a way to choose the graphs of a query.
type dataset struct {
	text           string
	union          bool
	merged, graphs []rdf.Term
}

var (
	allGraphs = []rdf.Term{{}, ex("g"), ex("h")}
	datasets  = []dataset{
		{"", false, allGraphs[:1], allGraphs[1:]},
		{"", true, allGraphs, allGraphs[1:]},
		{"FROM :g FROM NAMED :h", false, allGraphs[1:2], allGraphs[2:]},
		{"FROM :g FROM :h FROM :absent FROM NAMED :g FROM NAMED :h", false, allGraphs[1:], allGraphs[1:]},
		{"FROM NAMED :g", true, nil, allGraphs[1:2]},
	}
)

// world is a store under random writes, and the closures that it must agree with.
type world struct {
	*testing.T
	*rand.Rand
	db       *store.DB
	name     string
	pool     rdf.Graph // what is written
	names    []string  // of individuals
	asserted []rdf.Quad
	closures map[string]rdf.Graph // by their graphs; nil if inconsistent
}

// After each random write, queries over every kind of dataset give what a naive
// evaluator finds in closures made from scratch, and Why gives sufficient reasons.
func TestDatasetsAreClosed(t *testing.T) {
	for _, name := range []string{regime.D, regime.OWLRL} {
		for seed := range *reason.Seeds / 2 {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) { newWorld(t, name, seed).run(seed%2 == 0) })
		}
	}
}

func newWorld(t *testing.T, name string, seed uint64) *world {
	w := &world{T: t, Rand: rand.New(rand.NewPCG(seed, 3)), name: name, pool: reason.RandomGraph(seed, name)}
	w.db = sparqltest.Open(t, sparqltest.Data{Graphs: allGraphs[1:]})
	w.names = []string{"a", "b", "c", "d", "e"}
	return w
}

func (w *world) run(keepUnion bool) {
	options := []store.Option{store.Datatypes(reason.FewDatatypes(w.name)...)}
	if keepUnion {
		options = append(options, store.UnionDefaultGraph())
	}
	w.write(len(w.pool), 0)
	if w.name == regime.OWLRL {
		w.addNames()
	}
	must(w.T, w.db.Reason(w.Context(), store.Regime(w.name), options...))
	var queries []string
	for range 8 {
		queries = append(queries, w.fill(shapes[w.IntN(len(shapes))]))
	}
	for step := range 4 {
		w.asserted, w.closures = sparqltest.Quads(w.T, w.db), map[string]rdf.Graph{}
		for _, d := range datasets {
			for _, text := range queries {
				w.checkQuery(text, d)
			}
			w.checkWhy(d)
		}
		if w.write(3, 3); step == 1 {
			must(w.T, w.db.Compact(w.Context()))
		}
	}
}

// addNames gives an individual so many names that one represents the rest, in one
// graph or only in the merge of two.
func (w *world) addNames() {
	first := w.IntN(len(allGraphs))
	graphs := []rdf.Term{allGraphs[first], allGraphs[(first+w.IntN(2))%len(allGraphs)]}
	names := []string{"a"}
	must(w.T, w.db.Write(w.Context(), func(tx *store.Tx) (err error) {
		for i := range 9 {
			name := fmt.Sprint("name", i)
			link := rdf.Triple{ex(name), rdf.IRI(vocab.OWL + "sameAs"), ex(names[w.IntN(len(names))])}
			names, err = append(names, name), errors.Join(err, tx.Add(link.In(graphs[i/5])))
		}
		return errors.Join(err, tx.Add(rdf.Triple{ex("name3"), ex("p"), ex("name7")}.In(graphs[0])))
	}))
	w.names = append(w.names, "name0", "name3", "name8")
}

func (w *world) write(adds, deletes int) {
	must(w.T, w.db.Write(w.Context(), func(tx *store.Tx) (err error) {
		for range deletes {
			err = errors.Join(err, tx.Delete(w.asserted[w.IntN(len(w.asserted))]))
		}
		for range adds {
			err = errors.Join(err, tx.Add(w.pool[w.IntN(len(w.pool))].In(allGraphs[w.IntN(len(allGraphs))])))
		}
		return err
	}))
}

func (w *world) fill(shape string) string {
	words := strings.Fields(strings.NewReplacer("P+", "P +", "(P|^P)", "( P |^ P )").Replace(shape))
	for i, word := range words {
		switch word {
		case "I":
			words[i] = ":" + w.names[w.IntN(len(w.names))]
		case "P":
			words[i] = []string{":p", ":q", ":r"}[w.IntN(3)]
		}
	}
	return "PREFIX : <" + exampleNS + "> PREFIX owl: <" + vocab.OWL + "> " + strings.Join(words, " ")
}

// closure returns what a query sees of some graphs together, or nil if they are inconsistent.
func (w *world) closure(graphs ...rdf.Term) rdf.Graph {
	key := fmt.Sprint(len(graphs), graphs)
	if closure, known := w.closures[key]; known {
		return closure
	}
	var merged, visible rdf.Graph
	for _, q := range w.asserted {
		if slices.Contains(graphs, q.Graph) {
			merged = append(merged, q.Triple())
		}
	}
	closure, r := reason.NaiveClosure(w.name, merged)
	for t := range closure {
		if t.In(rdf.Term{}).Validate() == nil && r.Canonical(t[2]) == t[2] {
			visible = append(visible, t)
		}
	}
	slices.SortFunc(visible, func(a, b rdf.Triple) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	w.closures[key] = visible
	return visible
}

func (w *world) options(d dataset) []store.Option {
	options := []store.Option{store.Entailment(store.Regime(w.name)), store.StableBlankNodes()}
	if d.union {
		options = append(options, store.UnionDefaultGraph())
	}
	return options
}

// oracle returns the closures that a query reads, and whether all are consistent.
func (w *world) oracle(text string, d dataset) (_ *naive.Store, consistent bool) {
	oracle := &naive.Store{Graphs: d.graphs, MaxSteps: 20_000_000}
	consistent = true
	read := func(as rdf.Term, graphs ...rdf.Term) {
		consistent = consistent && w.closure(graphs...) != nil
		for _, t := range w.closure(graphs...) {
			oracle.Quads = append(oracle.Quads, t.In(as))
		}
	}
	if !strings.Contains(text, "FROM { GRAPH") {
		read(rdf.Term{}, d.merged...)
	}
	for _, graph := range d.graphs {
		if strings.Contains(text, "GRAPH ?g { ") || strings.Contains(text, "GRAPH :"+strings.TrimPrefix(graph.Value(), exampleNS)) {
			read(graph, graph)
		}
	}
	return oracle, consistent
}

func (w *world) checkQuery(text string, d dataset) {
	oracle, consistent := w.oracle(text, d)
	rows, err := w.db.Query(w.Context(), strings.Replace(text, "FROM", d.text, 1), w.options(d)...)
	if clash, _ := errors.AsType[*store.InconsistentError](err); !consistent {
		if clash == nil {
			w.Fatalf("%s over %v: got %v for inconsistent data %v", text, d, err, w.asserted)
		}
		if closure, _ := reason.NaiveClosure(w.name, w.triplesOf(clash.Quads, allGraphs)); closure != nil {
			w.Fatalf("%v: these are consistent", clash)
		}
		return
	}
	must(w.T, err)
	got := tally(sparqltest.Drain(w.T, rows))
	q, err := sparql.ParseQuery(strings.Replace(text, "FROM", "", 1), sparql.Options{})
	must(w.T, err)
	want, err := oracle.Query(q)
	if must(w.T, err); !maps.Equal(got, tally(want.Rows)) {
		for row, n := range tally(want.Rows) {
			if got[row] -= n; got[row] == 0 {
				delete(got, row)
			}
		}
		w.Fatalf("%s over %v\nrows too many or too few: %v\nasserted: %v", text, d, got, w.asserted)
	}
}

func tally(rows [][]rdf.Term) map[string]int {
	counts := map[string]int{}
	for _, row := range rows {
		counts[fmt.Sprint(row)]++
	}
	return counts
}

// triplesOf checks that quads are asserted, in one of the graphs.
func (w *world) triplesOf(quads []rdf.Quad, graphs []rdf.Term) (triples rdf.Graph) {
	for _, q := range quads {
		if triples = append(triples, q.Triple()); !slices.Contains(w.asserted, q) || !slices.Contains(graphs, q.Graph) {
			w.Fatalf("%v is not asserted in %v", q, graphs)
		}
	}
	return triples
}

func (w *world) checkWhy(d dataset) {
	closure, options := w.closure(d.merged...), w.options(d)
	if closure == nil {
		return
	}
	if d.text != "" {
		options = append(options, store.Dataset(d.merged, nil))
	}
	own := slices.DeleteFunc(slices.Clone(closure), func(t rdf.Triple) bool { return !strings.HasPrefix(t[0].Value(), exampleNS) })
	for _, from := range []rdf.Graph{closure, own} {
		if len(from) == 0 {
			continue
		}
		triple := from[w.IntN(len(from))]
		quads, err := w.db.Why(w.Context(), triple, options...)
		if err != nil {
			w.Fatalf("why %v over %v: %v\nasserted: %v", triple, d, err, w.asserted)
		}
		causes := w.triplesOf(quads, d.merged)
		if all, _ := reason.NaiveClosure(w.name, causes); !all[triple] {
			w.Fatalf("%v does not follow from %v", triple, causes)
		}
		if len(causes) > 1 {
			i := w.IntN(len(causes))
			if rest, _ := reason.NaiveClosure(w.name, slices.Delete(slices.Clone(causes), i, i+1)); rest[triple] {
				w.Fatalf("%v follows from %v without %v", triple, causes, causes[i])
			}
		}
	}
	other := rdf.Triple{ex(w.names[w.IntN(len(w.names))]), ex("p"), ex(w.names[w.IntN(len(w.names))])}
	if _, err := w.db.Why(w.Context(), other, options...); errors.Is(err, store.ErrNotEntailed) == slices.Contains(closure, other) {
		w.Fatalf("why %v over %v: %v\nasserted: %v", other, d, err, w.asserted)
	}
}
