package store_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const schemaAndFacts = `:schema { :Cat rdfs:subClassOf :Animal } :facts { :tom a :Cat } :other { :rex a :Cat }`

func TestMergedGraphsAreReasonedOverTogether(t *testing.T) {
	for _, regime := range inferringRegimes[1:] {
		r := reasonOver(t, regime, schemaAndFacts)
		r.want(`SELECT ?s FROM :schema FROM :facts { ?s a :Animal }`, "tom")
		r.want(`SELECT ?s { ?s a :Animal }`, "tom", store.Dataset([]rdf.Term{ex("schema"), ex("facts")}, nil))
		r.want(`SELECT ?s { ?s a :Animal }`, "rex; tom", store.UnionDefaultGraph())
		r.want(`SELECT ?s { GRAPH ?g { ?s a :Animal } }`, "")
		r.want(`SELECT ?s ?g FROM :schema FROM :facts FROM NAMED :facts { ?s a :Animal GRAPH ?g { ?s a :Cat } }`, "tom facts")
		must(t, r.db.Update(t.Context(), `INSERT DATA { GRAPH :facts { :felix a :Cat } } ;
			INSERT { ?s :is :alive } USING :schema USING :facts WHERE { ?s a :Animal }`, exPrefix, store.Entailment(regime)))
		wantTable(t, r.db, `SELECT ?s { ?s :is :alive }`, "felix; tom")
	}
}

func TestMergeFollowsSnapshotsAndRollbacks(t *testing.T) {
	const animals = `SELECT ?s FROM :schema FROM :facts { ?s a :Animal }`
	r, under := reasonOver(t, store.RDFS, schemaAndFacts), store.Entailment(store.RDFS)
	old, err := r.db.Snapshot()
	must(t, err)
	defer old.Close()
	undo := errors.New("undo")
	wantError(t, r.db.Write(t.Context(), func(tx *store.Tx) error {
		must(t, tx.Update(t.Context(), `INSERT DATA { GRAPH :facts { :ghost a :Cat } }`, exPrefix))
		wantTable(t, tx, animals, "ghost; tom", under)
		return undo
	}), undo)
	r.update(`INSERT DATA { :unrelated :p :q . GRAPH :facts { :felix a :Cat } }`)
	r.want(animals, "felix; tom")
	wantTable(t, old, animals, "tom", under)
	r.update(`DROP GRAPH :schema`)
	r.want(animals, "")
}

// More merges than are kept, made and evicted while others read them.
func TestMergesServeConcurrentQueries(t *testing.T) {
	const graphs = 20
	var data strings.Builder
	for i := range graphs {
		fmt.Fprintf(&data, ":g%d { :cat%[1]d a :Cat }", i)
	}
	r := reasonOver(t, store.RDFS, schemaAndFacts+data.String())
	var group sync.WaitGroup
	for start := range 3 {
		group.Go(func() {
			for i := range graphs {
				i = (i + start*7) % graphs
				r.want(fmt.Sprintf(`SELECT ?s FROM :schema FROM :g%d { ?s a :Animal }`, i), fmt.Sprint("cat", i))
			}
		})
	}
	for i := range 5 {
		r.update(fmt.Sprintf(`INSERT DATA { GRAPH :schema { :Cat :note %d } }`, i))
	}
	group.Wait()
}

func TestUnionIsKeptInTheStore(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "db")
	r := reasoning{t, openDir(t, dir), store.RDFS}
	load(t, r.db, ontologyPrefixes+schemaAndFacts)
	must(t, r.db.EnableRegime(ctx, store.RDFS))
	tiny := []store.Option{store.UnionDefaultGraph(), store.Memory(4 << 10), store.Entailment(store.RDFS)}
	tooLarge := func() {
		t.Helper()
		_, err := r.db.Query(ctx, `ASK { ?s a :Animal }`, append(tiny, exPrefix)...)
		if limit, _ := errors.AsType[*store.LimitError](err); limit == nil || limit.Limit != "query memory" {
			t.Errorf("a merge outgrew the query's memory, with %v", err)
		}
	}
	tooLarge()
	must(t, r.db.Reason(ctx, store.RDFS, store.UnionDefaultGraph()))
	must(t, r.db.EnableRegime(ctx, store.RDFS, vocab.XSDInteger))
	must(t, r.db.Close())

	r.db = openDir(t, dir)
	r.update(`INSERT DATA { :felix a :Cat } ; DROP GRAPH :other`)
	tiny[1] = store.Memory(0)
	r.want(`SELECT ?s { ?s a :Animal }`, "felix; tom", tiny...)
	tiny[1] = store.Memory(4 << 10)
	if _, err := r.db.Why(ctx, rdf.Triple{ex("tom"), rdf.IRI(vocab.RDFType), ex("Animal")}, tiny...); err != nil {
		t.Errorf("the union was not taken from the store: %v", err)
	}
	if stats, err := r.db.Stats(); err != nil || !slices.Equal(stats.UnionRegimes, []store.Regime{store.RDFS}) {
		t.Errorf("Stats() = %v, %v", stats, err)
	}
	must(t, r.db.DisableUnion(ctx, store.RDFS))
	tooLarge()
	r.want(`SELECT ?s { ?s a :Animal }`, "felix; tom", store.UnionDefaultGraph())
}

func TestOnlyQueriesOfAnInconsistentGraphFail(t *testing.T) {
	r := reasonOver(t, store.OWLRL, `:ok :p 1 . :bad { :a :p "abc"^^xsd:integer } :good { :b :p 2 }
		:x { :A owl:disjointWith :B } :y { :c a :A, :B }`)
	for text, fails := range map[string]bool{
		`{ ?s :p ?o }`: false, `{ GRAPH :good { ?s :p ?o } }`: false, `FROM :good FROM :y { ?s :p ?o }`: false,
		`FROM NAMED :x FROM NAMED :y { GRAPH ?g { ?s :p ?o } }`: false, `FROM :bad FROM NAMED :good { GRAPH ?g { ?s :p ?o } }`: false,
		`{ GRAPH ?g {} }`: false, `FROM :good { GRAPH :bad { ?s :p ?o } }`: false,
		`{ GRAPH :bad { ?s :p ?o } }`: true, `{ GRAPH ?g { ?s :p ?o } }`: true, `FROM :bad { ?s :p+ ?o }`: true,
		`{ ?s :p ?o FILTER EXISTS { GRAPH :bad { ?s :p ?o } } }`: true, `FROM :x FROM :y { ?s :p ?o }`: true,
	} {
		rows, err := r.db.Query(t.Context(), "SELECT * "+text, exPrefix, store.Entailment(r.regime))
		if err == nil {
			rows.Close()
		}
		if errors.Is(err, store.ErrInconsistent) != fails || !fails && err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAssignedValuesMatchByValue(t *testing.T) {
	r := reasonOver(t, store.D, `:a :p 1.50 . :b :p 2 .`)
	r.want(`SELECT ?s { VALUES ?o { 1.50 } ?s :p ?o }`, "a")
	r.want(`SELECT ?s { ?s :p+ ?o } VALUES ?o { 1.500 02 }`, "a; b")
	r.want(`SELECT ?s { BIND(1.50 AS ?o) ?s :p ?o }`, "a")
	r.want(`SELECT ?s { BIND(1.5 + 0.5 AS ?o) ?s :p ?o }`, "b")
	r.want(`SELECT ?s { { SELECT (SUM(?v) AS ?o) { VALUES ?v { 0.5 1.5 } } } ?s :p ?o }`, "b")
	r.want(`SELECT ?o { VALUES ?o { 1.50 } FILTER EXISTS { ?s :p ?o } }`, "1.5")
	r.want(`SELECT ?s { ?s :p ?o }`, "a", store.Param("o", []rdf.Term{rdf.Literal("1.50", vocab.XSDDecimal)}))
	r.want(`SELECT ?v { VALUES ?v { 1.50 } }`, "1.50")
}

func TestOtherSpellingsChangeNoPlan(t *testing.T) {
	var data strings.Builder
	for i := range 200 {
		fmt.Fprintf(&data, `:s%d :name "n%[1]d" ; :price %[1]d.25 .`, i)
	}
	const text = `SELECT ?p { ?s :name "n7" OPTIONAL { ?s :price ?p } }`
	r := reasonOver(t, store.D, data.String())
	operators := func() (all []string) {
		stmt, err := r.db.Prepare(text, exPrefix, store.Entailment(store.D))
		must(t, err)
		root, err := stmt.Explain(t.Context())
		must(t, err)
		for steps := []*store.Plan{root}; len(steps) > 0; steps = append(steps[1:], steps[0].Children...) {
			all = append(all, steps[0].Operator+" "+steps[0].Detail)
		}
		return all
	}
	before := operators()
	r.update(`INSERT DATA { :s7 :price 1.50 }`)
	if after := operators(); !slices.Equal(after, before) {
		t.Errorf("the plan was %q, and is %q", before, after)
	}
	r.want(text, "1.5; 7.25")
}

func TestWhy(t *testing.T) {
	ctx, isA := t.Context(), rdf.IRI(vocab.RDFType)
	r := reasonOver(t, store.RDFS, schemaAndFacts+`:p rdfs:domain :Cat . [] :p 1 . :noise :p 2 .`)
	under, union := store.Entailment(store.RDFS), store.UnionDefaultGraph()
	want := func(triple rdf.Triple, causes string, options ...store.Option) {
		t.Helper()
		got, err := r.db.Why(ctx, triple, options...)
		must(t, err)
		if same, _ := dataset(t, causes).Equivalent(ctx, got); !same {
			t.Errorf("why %v: got %v", triple, got)
		}
	}
	want(rdf.Triple{ex("tom"), isA, ex("Animal")}, `:schema { :Cat rdfs:subClassOf :Animal } :facts { :tom a :Cat }`, under, union)
	want(rdf.Triple{ex("tom"), isA, ex("Cat")}, `:facts { :tom a :Cat }`, union)
	want(rdf.Triple{isA, isA, rdf.IRI(vocab.RDF + "Property")}, ``, under)
	blank := listQuads(t, r.db, rdf.Triple{{}, ex("p"), rdf.Integer(1)})[0].Subject
	want(rdf.Triple{blank, isA, ex("Cat")}, `:p rdfs:domain :Cat . [] :p 1 .`, under)

	for want, c := range map[error]struct {
		subject rdf.Term
		regime  store.Regime
	}{
		store.ErrNotEntailed: {ex("tom"), store.RDFS}, store.ErrRegimeOff: {ex("tom"), store.OWLRL}, store.ErrInvalid: {rdf.Var("x"), store.RDFS},
	} {
		_, err := r.db.Why(ctx, rdf.Triple{c.subject, isA, ex("Animal")}, store.Entailment(c.regime))
		wantError(t, err, want)
	}
}
