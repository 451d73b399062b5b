package store_test

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// ontologyPrefixes suits both documents and queries.
const ontologyPrefixes = "PREFIX rdf: <" + vocab.RDF + "> PREFIX rdfs: <" + vocab.RDFS + "> PREFIX owl: <" + vocab.OWL + "> PREFIX xsd: <" + vocab.XSD + ">\n"

var inferringRegimes = []store.Regime{store.RDF, store.RDFS, store.D, store.OWLRL}

// reasoning is a store with a regime on.
type reasoning struct {
	*testing.T
	db     *store.DB
	regime store.Regime
}

func reasonOver(t *testing.T, regime store.Regime, document string, datatypes ...string) reasoning {
	t.Helper()
	db := open(t, ontologyPrefixes+document)
	must(t, db.EnableRegime(t.Context(), regime, datatypes...))
	return reasoning{t, db, regime}
}

func (r reasoning) want(text, table string, options ...store.Option) {
	r.Helper()
	wantTable(r.T, r.db, ontologyPrefixes+text, table, append(options, store.Entailment(r.regime))...)
}

func (r reasoning) rows(text string) [][]rdf.Term {
	r.Helper()
	return collect(r.T, query(r.T, r.db, ontologyPrefixes+text, store.Entailment(r.regime)))
}

func (r reasoning) update(text string) {
	r.Helper()
	must(r.T, r.db.Update(r.Context(), ontologyPrefixes+text, exPrefix))
}

func (r reasoning) queryError() error {
	rows, err := r.db.Query(r.Context(), `ASK {}`, store.Entailment(r.regime))
	if err == nil {
		rows.Close()
	}
	return err
}

func TestRegimeIsChosenPerQuery(t *testing.T) {
	r := reasonOver(t, store.RDFS, `:Student rdfs:subClassOf :Person . :ada a :Student .`)
	r.want(`SELECT * { ?x a :Person }`, "ada")
	wantTable(t, r.db, `SELECT * { ?x a :Person }`, "")
	if quads := listQuads(t, r.db, rdf.Triple{}); len(quads) != 2 {
		t.Errorf("inferences show among the quads: %v", quads)
	}
	r.update(`INSERT DATA { :bob a :Student . :ada a :Person }`)
	r.want(`SELECT * { ?x a :Person }`, "ada; bob")
	r.update(`DELETE DATA { :ada a :Person . :bob a :Person }`)
	r.want(`SELECT * { ?x a :Person }`, "ada; bob")
	r.update(`DELETE DATA { :Student rdfs:subClassOf :Person }`)
	r.want(`SELECT * { ?x a :Person }`, "")
}

func TestSwitchingRegimes(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "db")
	r := reasoning{t, openDir(t, dir), store.RDFS}
	if err := r.queryError(); !errors.Is(err, store.ErrRegimeOff) || !strings.Contains(err.Error(), "has not been enabled") {
		t.Errorf("with the regime off: %v", err)
	}
	must(t, r.db.EnableRegime(ctx, store.RDFS))
	must(t, r.db.EnableRegime(ctx, store.OWLRL))
	must(t, r.db.Close())

	r.db = openDir(t, dir)
	must(t, r.db.Compact(ctx))
	load(t, r.db, ontologyPrefixes+`:p rdfs:domain :C . :a :p :b .`)
	r.want(`SELECT * { ?x a :C }`, "a")
	must(t, r.db.DisableRegime(ctx, store.RDFS))
	must(t, r.db.DisableRegime(ctx, store.RDFS))
	wantError(t, r.queryError(), store.ErrRegimeOff)
	if on, err := r.db.Regimes(); err != nil || !slices.Equal(on, []store.Regime{store.OWLRL}) {
		t.Errorf("Regimes() = %v, %v", on, err)
	}
	r.regime = store.OWLRL
	r.want(`SELECT * { ?x a :C }`, "a")

	wantError(t, r.db.EnableRegime(ctx, "owl-full"), store.ErrInvalid)
	wantError(t, r.db.EnableRegime(ctx, store.D, "xsd:integer"), store.ErrInvalid)
	wantError(t, r.db.EnableRegime(ctx, store.Simple, vocab.XSDInteger), store.ErrInvalid)
	wantError(t, r.db.DisableRegime(ctx, store.Simple), store.ErrInvalid)
}

func TestParseRegime(t *testing.T) {
	for name, want := range map[string]store.Regime{"": store.Simple, "simple": store.Simple, "RDFS": store.RDFS, "owl-rl": store.OWLRL} {
		if got, err := store.ParseRegime(name); got != want || err != nil {
			t.Errorf("ParseRegime(%q) = %q, %v", name, got, err)
		}
	}
	_, err := store.ParseRegime("owl")
	wantError(t, err, store.ErrInvalid)
}

func TestFailedWriteLeavesInferencesAlone(t *testing.T) {
	r := reasonOver(t, store.RDFS, `:a a :A .`)
	undo := errors.New("undo")
	wantError(t, r.db.Write(t.Context(), func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(ex("A"), rdf.IRI(vocab.RDFSSubClassOf), ex("B"))))
		wantTable(t, tx, `SELECT * { ?x a :B }`, "a", store.Entailment(store.RDFS))
		return undo
	}), undo)
	r.update(`INSERT DATA { :other :p :B . :b a :A }`)
	r.want(`SELECT * { ?x a :B }`, "")
}

func TestEachGraphHasItsOwnInferences(t *testing.T) {
	r := reasonOver(t, store.RDFS, `:d a :A . :g { :A rdfs:subClassOf :B . :x a :A } :h { :y a :A }`)
	r.want(`SELECT * { ?x a :B }`, "")
	r.want(`SELECT ?g ?x { GRAPH ?g { ?x a :B } }`, "g x")
	r.want(`SELECT * { ?x a :B }`, "d; x; y", store.UnionDefaultGraph())
	r.update(`DROP GRAPH :g ; CLEAR GRAPH :h`)
	r.want(`SELECT ?g { GRAPH ?g { rdf:type a rdf:Property } }`, "h")
}

func TestLiteralsMatchByValue(t *testing.T) {
	const data = `:a :p "01"^^xsd:integer, 1.0 . :b :q "1"^^xsd:byte . :c :q 1e0 . :d :r 2 .`
	for _, regime := range []store.Regime{store.D, store.OWLRL} {
		r := reasonOver(t, regime, data)
		r.want(`SELECT ?v { :a :p ?v }`, "1")
		r.want(`SELECT ?v { :a :p+ ?v }`, "1")
		r.want(`SELECT ?v { :a ?p ?v FILTER isLiteral(?v) }`, "1")
		r.want(`SELECT ?x { :a :p ?v . ?x :q ?v }`, "b")
		r.want(`SELECT ?x { ?x :p [] }`, "a")
		r.want(`SELECT ?x { ?x ?p 1.00 }`, "a; b")
		r.want(`SELECT ?x { ?x :p|:r 02 }`, "d")
		r.want(`SELECT ?x { ?x :r ?v }`, "d", store.Bind("v", rdf.Literal("+2", vocab.XSDInt)))
		r.want(`SELECT (COUNT(*) AS ?n) { ?x :r 2 OPTIONAL { :a :p ?v } FILTER EXISTS { :b :q 001 } }`, "1")
	}
	reasonOver(t, store.RDFS, data).want(`SELECT ?v { :a :p ?v }`, "01; 1.0")
	reasonOver(t, store.D, data, vocab.XSDInteger).want(`SELECT ?v { :a :p ?v }`, "1; 1.0")
	reasonOver(t, store.RDF, data, vocab.XSDByte).want(`SELECT ?x { ?x ?p "+1"^^xsd:byte }`, "b")
}

func TestPreparedQueryFollowsNewSpellings(t *testing.T) {
	r := reasonOver(t, store.D, `:a :p 1 .`)
	stmt, err := r.db.Prepare(`SELECT ?v { :a :p ?v }`, exPrefix, store.Entailment(store.D))
	must(t, err)
	for _, update := range []string{`INSERT DATA { :a :p 1 }`, `INSERT DATA { :a :p 01 }`, `DELETE DATA { :a :p 1 }`} {
		r.update(update)
		rows, err := stmt.Query(t.Context())
		if must(t, err); table(t, rows) != "1" {
			t.Errorf("after %s the answer is not 1 alone", update)
		}
	}
}

func (r reasoning) scopingGraph() (graph rdf.Dataset) {
	for _, row := range r.rows(`SELECT ?s ?p ?o { ?s ?p ?o }`) {
		graph = append(graph, rdf.Triple(row).In(rdf.Term{}))
	}
	return graph
}

func TestScopingGraphIsDeterminedByTheData(t *testing.T) {
	const data = `:p rdfs:range :C . :C rdfs:subClassOf :D . :a :p [ :q "01"^^xsd:integer ] .`
	for _, regime := range inferringRegimes {
		direct, roundabout := reasonOver(t, regime, data), reasonOver(t, regime, `:a owl:sameAs :z . :q rdfs:domain :E .`)
		load(t, roundabout.db, ontologyPrefixes+data)
		roundabout.update(`DELETE DATA { :a owl:sameAs :z . :q rdfs:domain :E }`)
		graph, asserted := direct.scopingGraph(), listQuads(t, direct.db, rdf.Triple{})
		if same, err := graph.Equivalent(t.Context(), roundabout.scopingGraph()); !same || err != nil {
			t.Errorf("%s: the answers depend on how the data came about (%v)", regime, err)
		}
		if !entails(t, asserted, graph, regime) || !entails(t, graph, asserted, regime) {
			t.Errorf("%s: what queries see is not equivalent to the data", regime)
		}
	}
}

func TestAnswersAreWellFormed(t *testing.T) {
	const data = `:p rdfs:range :C ; rdfs:subPropertyOf [ rdfs:domain :D ] ; owl:inverseOf :q . :a :p "text" .`
	for _, regime := range inferringRegimes {
		r := reasonOver(t, regime, data)
		for _, q := range r.scopingGraph() {
			must(t, q.Validate())
		}
		r.want(`SELECT * { ?x a :C }`, "")
		if regime != store.RDF {
			r.want(`SELECT * { ?x a :D }`, "a") // by way of a triple with a blank predicate
		}
	}
}

// Package reason checks this on random graphs and patterns.
func TestAnswersAreSoundTogether(t *testing.T) {
	r := reasonOver(t, store.RDFS, `:p rdfs:subPropertyOf :q . :a :p _:x . :b :p _:y .`)
	data, all := listQuads(t, r.db, rdf.Triple{}), rdf.Dataset{}
	for _, row := range r.rows(`SELECT ?s ?o { ?s :q ?o }`) {
		all = append(all, exQuad(row[0], ex("q"), row[1]))
	}
	if len(all) != 2 || !entails(t, data, slices.Concat(data, all), store.RDFS) {
		t.Errorf("the data does not entail its answers %v", all)
	}
}

func TestAnswersAreFinite(t *testing.T) {
	r := reasonOver(t, store.RDFS, `:list rdf:_2 :a .`)
	r.want(`SELECT * { ?p a rdfs:ContainerMembershipProperty }`, vocab.RDF+"_2")
	r.want(`SELECT * { :list rdfs:member ?x }`, "a")
	r.update(`DELETE DATA { :list rdf:_2 :a }`)
	r.want(`SELECT * { ?p a rdfs:ContainerMembershipProperty }`, "")
	for _, regime := range inferringRegimes {
		r := reasonOver(t, regime, `:a :p 1 ; a :R . :R owl:onProperty :q ; owl:someValuesFrom :C .`)
		r.want(`SELECT * { ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }`, "")
	}
}

func TestInconsistentData(t *testing.T) {
	for _, c := range []struct {
		regime store.Regime
		clash  string
	}{
		{store.D, `:a :p "-1"^^xsd:positiveInteger .`},
		{store.D, `:p rdfs:range xsd:integer . :a :p 1.5 .`},
		{store.RDFS, `:p rdfs:range xsd:string . :a :p "text"@en .`},
		{store.OWLRL, `:A owl:disjointWith :B . :C rdfs:subClassOf :B . :p rdfs:domain :C . [] a :A ; :p 1 .`},
	} {
		r := reasonOver(t, c.regime, `:ok :q 1 .`)
		load(t, r.db, ontologyPrefixes+c.clash)
		r.update(`INSERT DATA { :ok :q 2 }`)
		wantTable(t, r.db, `SELECT * { :ok :q ?v }`, "1; 2")

		var clash *store.InconsistentError
		if err := r.queryError(); !errors.As(err, &clash) || !errors.Is(err, store.ErrInconsistent) {
			t.Fatalf("%s: got %v", c.clash, err)
		}
		if same, _ := dataset(t, c.clash).Equivalent(t.Context(), clash.Quads); !same || !strings.Contains(clash.Error(), clash.Quads[0].String()) {
			t.Errorf("%s: the error does not name just these: %v", c.clash, clash)
		}
		must(t, r.db.Write(t.Context(), func(tx *store.Tx) error { return tx.Delete(clash.Quads[0]) }))
		r.want(`SELECT * { :ok :q ?v }`, "1; 2")
	}
}
