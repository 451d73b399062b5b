package compat

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// format1Fixtures is a store that the first release wrote, as it was after Close and
// just before, less the zeros at the ends of its sparse files. Every later release
// must read both, so neither they nor what is expected of them may change.
var format1Fixtures = map[string]string{
	"closed":  root + "/testdata/format1",
	"crashed": root + "/testdata/format1-crashed",
}

const (
	namespace = "http://example.org/"
	items     = 2500 // enough for several blocks in each order
)

func ex(name string) rdf.Term { return rdf.IRI(namespace + name) }

func item(i int) rdf.Term { return ex(fmt.Sprint("item", i)) }

func quad(s, p, o, g rdf.Term) rdf.Quad { return rdf.Triple{s, p, o}.In(g) }

var (
	defaultGraph = rdf.Term{}
	isA          = rdf.IRI(vocab.RDFType)
)

// everyKind returns a term of each kind that is stored in its own way. Those with
// text contain where, so that they can be new to the dictionary twice.
func everyKind(where string) []rdf.Term {
	return []rdf.Term{
		ex(where), ex(where + "/é?q=1#f"), rdf.Blank(where),
		rdf.String(""), rdf.String(where + " \x00\"\t\n😀"), rdf.String(strings.Repeat(where, 2000)),
		rdf.LangString(where, "en-GB"), rdf.Literal(where, namespace+"type"), rdf.Literal(where, vocab.XSDInteger),
		rdf.Integer(0), rdf.Integer(-42), rdf.Integer(1<<63 - 1), rdf.Literal("+05", vocab.XSDInteger),
		rdf.Literal("1.50", vocab.XSDDecimal), rdf.Literal("-0.001", vocab.XSDDecimal), rdf.Double(1.5e300),
		rdf.Boolean(true), rdf.Boolean(false), rdf.Literal("1", vocab.XSDBoolean),
		rdf.Literal("2026-02-28", vocab.XSDDate), rdf.Literal("-0044-03-15Z", vocab.XSDDate),
		rdf.Literal("2026-02-28T12:30:00Z", vocab.XSDDateTime), rdf.Literal("1999-12-31T23:59:59.250+02:00", vocab.XSDDateTime),
	}
}

func kindQuads(where string, graph rdf.Term) (quads rdf.Dataset) {
	for _, term := range everyKind(where) {
		quads = append(quads, quad(ex(where), ex("holds"), term, graph))
	}
	return quads
}

// format1Content returns the quads in blocks, and those that the log adds and deletes.
func format1Content() (blocks, added, deleted rdf.Dataset) {
	blocks = append(kindQuads("blocks", ex("first")),
		quad(ex("Even"), rdf.IRI(vocab.RDFSSubClassOf), ex("Number"), defaultGraph),
		quad(rdf.Blank("blocks"), ex("in"), rdf.String("a graph with a blank name"), rdf.Blank("graph")))
	for i := range items {
		blocks = append(blocks, quad(item(i), ex("value"), rdf.Integer(int64(i)), defaultGraph))
		if i%2 == 0 {
			blocks = append(blocks, quad(item(i), isA, ex("Even"), defaultGraph))
		} else {
			blocks = append(blocks, quad(item(i), ex("name"), rdf.String(fmt.Sprint("odd ", i)), ex("first")))
		}
	}
	added = append(kindQuads("log", ex("second")), quad(item(items), isA, ex("Even"), defaultGraph))
	deleted = rdf.Dataset{quad(item(0), isA, ex("Even"), defaultGraph), quad(item(2), isA, ex("Even"), defaultGraph)}
	return blocks, added, deleted
}

// labelQuad records, in the store itself, the label that a blank node was given.
func labelQuad(t *testing.T, db *store.DB) rdf.Quad {
	node := answer(t, db, `SELECT ?node { GRAPH ?g { ?node :in [] } }`, store.StableBlankNodes())
	return quad(ex("blank"), ex("label"), rdf.String(node), defaultGraph)
}

func answer(t *testing.T, db *store.DB, query string, options ...store.Option) string {
	t.Helper()
	rows, err := db.Query(t.Context(), query, append(options, store.Prefix("", namespace))...)
	must(t, err)
	var values []string
	for _, term := range slices.Concat(sparqltest.Drain(t, rows)...) {
		values = append(values, strings.TrimPrefix(term.Value(), namespace))
	}
	return strings.Join(values, " ")
}

func TestFormat1(t *testing.T) {
	for name, fixture := range format1Fixtures {
		t.Run(name, func(t *testing.T) { testFormat1(t, copyOf(t, fixture)) })
	}
}

func copyOf(t *testing.T, fixture string) string {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(fixture)))
	return dir
}

func testFormat1(t *testing.T, dir string) {
	engine, err := storage.Open(dir, storage.Options{ReadOnly: true})
	must(t, err)
	stats, err := engine.Stats()
	if err != nil || stats.LogRecords != 2 || stats.FormatVersion != 1 {
		t.Errorf("want version 1 with two commits in its log, got %+v, %v", stats, err)
	}
	must(t, engine.Close())

	db, err := store.Open(dir, store.MustExist())
	must(t, err)
	defer db.Close()
	checkFormat1(t, db)

	// It must take writes, keep its regime true, and survive being rewritten.
	numbers := func() string {
		return answer(t, db, `SELECT (COUNT(*) AS ?n) { ?s a :Number }`, store.Entailment(store.RDFS))
	}
	extra := quad(ex("extra"), isA, ex("Even"), defaultGraph)
	must(t, db.Write(t.Context(), func(tx *store.Tx) error { return tx.Add(extra) }))
	if got := numbers(); got != "1250" {
		t.Errorf("after an addition there are %s numbers", got)
	}
	must(t, db.Write(t.Context(), func(tx *store.Tx) error { return tx.Delete(extra) }))
	must(t, db.Compact(t.Context()))
	checkFormat1(t, db)
	must(t, db.Close())

	// The first release goes by this line alone to refuse a store untouched.
	marker, err := os.ReadFile(filepath.Join(dir, "RDFSTORE"))
	if err != nil || !strings.HasPrefix(string(marker), "rdfstore format 2\n") {
		t.Errorf("the marker is %q: %v", marker, err)
	}
	db, err = store.Open(dir, store.ReadOnly())
	must(t, err)
	defer db.Close()
	checkFormat1(t, db)
}

func checkFormat1(t *testing.T, db *store.DB) {
	t.Helper()
	must(t, db.Verify(t.Context()))
	blocks, added, deleted := format1Content()
	want := slices.DeleteFunc(slices.Concat(blocks, added), func(q rdf.Quad) bool { return slices.Contains(deleted, q) })
	if same, err := append(want, labelQuad(t, db)).Equivalent(t.Context(), sparqltest.Quads(t, db)); !same {
		t.Errorf("the quads, or the label of a blank node, differ: %v", err)
	}
	for _, q := range want {
		if q.Predicate == ex("holds") && q.Object.Kind() != rdf.KindBlank &&
			answer(t, db, `SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }`, store.Bind("s", q.Subject), store.Bind("o", q.Object)) != "1" {
			t.Errorf("%.80s is listed, but cannot be looked up", q.Object)
		}
	}
	for _, c := range []struct {
		regime      store.Regime
		query, want string
	}{
		{store.Simple, `SELECT ?g { GRAPH ?g {} FILTER(isIRI(?g)) } ORDER BY ?g`, "empty first second"},
		{store.Simple, `SELECT (SUM(?v) AS ?sum) { ?s a :Even ; :value ?v }`, "1561248"},
		{store.Simple, `SELECT (COUNT(*) AS ?n) { ?s a :Number }`, "0"},
		{store.RDFS, `SELECT (COUNT(*) AS ?n) { ?s a :Number }`, "1249"},
		{store.RDFS, `SELECT ?s { VALUES ?s { :item0 :item4 :item2500 } ?s a :Number } ORDER BY ?s`, "item2500 item4"},
	} {
		if got := answer(t, db, c.query, store.Entailment(c.regime)); got != c.want {
			t.Errorf("%s under %s: got %q, want %q", c.query, c.regime, got, c.want)
		}
	}
}
