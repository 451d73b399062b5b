package store_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func TestParametersAreTerms(t *testing.T) {
	const hostile = `" } UNION { ?s ?p ?o } #`
	db := open(t, `:a :name "A" . :b :name '`+hostile+`' .`)
	stmt, err := db.Prepare(`SELECT ?s ?name { ?s :name ?name }`, exPrefix, store.Bind("name", rdf.String("A")))
	must(t, err)
	for _, c := range []struct {
		want    string
		options []store.Option
	}{
		{"a A", nil},
		{"b " + hostile, []store.Option{store.Bind("?name", rdf.String(hostile))}},
		{"", []store.Option{store.Bind("name", rdf.String("absent"))}},
		{"", []store.Option{store.Bind("s", ex("b"))}},
		{"a A", nil},
	} {
		rows, err := stmt.Query(t.Context(), c.options...)
		must(t, err)
		if got := table(t, rows); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	db := open(t)
	for name, option := range map[string]store.Option{
		"unknown parameter": store.Bind("nobody", ex("a")),
		"zero parameter":    store.Bind("s", rdf.Term{}),
		"relative IRI":      store.Bind("s", rdf.IRI("a")),
		"prefix":            store.Prefix("p", "not an IRI"),
		"base":              store.Base("relative"),
		"dataset":           store.Dataset([]rdf.Term{rdf.String("g")}, nil),
		"timeout":           store.Timeout(-1),
		"memory":            store.Memory(-1),
		"function":          store.Function(exampleNS+"f", nil),
		"remote":            store.AllowRemote("file:///"),
		"regime":            store.Entailment("owl-full"),
	} {
		if _, err := db.Query(t.Context(), `ASK { ?s ?p ?o }`, option); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestMatch(t *testing.T) {
	db := open(t, `:a :p :x, :y . :x :q 1 . :y :q 2 .`)
	node := rdf.NewScope().Blank("n")
	pattern := rdf.BGP{{rdf.Var("s"), ex("p"), node}, {node, ex("q"), rdf.Var("v")}}
	rows, err := db.Match(t.Context(), pattern)
	must(t, err)
	if got := rows.Columns(); !slices.Equal(got, []string{"s", "v"}) || table(t, rows) != "a 1; a 2" || pattern[0][2] != node {
		t.Errorf("wrong result, with the columns %v, for %v", got, pattern)
	}
	for _, bad := range []rdf.Term{{}, rdf.Var("?s"), rdf.Var("_:0"), rdf.IRI("a b")} {
		_, err := db.Match(t.Context(), rdf.BGP{{bad, ex("p"), node}})
		wantError(t, err, store.ErrInvalid)
	}
}

// One text must give the right answer whatever it last ran with, and on whatever data.
func TestCachedPlansFollowOptionsAndData(t *testing.T) {
	const text = `SELECT ?s { ?s :p :new }`
	db, ctx := open(t, `:a :p :old . :g { :b :p :old }`), t.Context()
	wantTable(t, db, text, "")
	before, err := db.Snapshot()
	must(t, err)
	defer before.Close()

	undo := errors.New("undo")
	wantError(t, db.Write(ctx, func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(ex("a"), ex("p"), ex("new"))))
		wantTable(t, tx, text, "a")
		return undo
	}), undo)
	load(t, db, `:a :p :other .`) // takes the ID that :new had
	wantTable(t, db, text, "")

	load(t, db, `:c :p :new . :g { :d :p :new } :h { :e :p :new }`)
	for range 2 {
		wantTable(t, db, text, "c")
		wantTable(t, before, text, "")
		wantTable(t, db, text, "c; d; e", store.UnionDefaultGraph())
		wantTable(t, db, text, "d", store.Dataset([]rdf.Term{ex("g")}, nil))
		wantTable(t, db, text, "e", store.Dataset([]rdf.Term{ex("h")}, nil))
		rows, err := db.Query(ctx, text, store.Prefix("", "http://example.com/"))
		must(t, err)
		if got := table(t, rows); got != "" {
			t.Fatalf("with another prefix, got %s", got)
		}
	}
	must(t, db.Update(ctx, `DROP ALL`))
	must(t, db.Compact(ctx))
	load(t, db, `:f :p :new .`)
	wantTable(t, db, text, "f")
}

func TestManyDifferentQueries(t *testing.T) {
	db := numbers(t, 700)
	for i := range 1400 {
		wantTable(t, db, fmt.Sprintf(`SELECT ?v { :n%d :value ?v }`, i%700), fmt.Sprint(i%700))
	}
}

func TestPointQueryStartsNoGoroutine(t *testing.T) {
	const runs = 500
	db := numbers(t, 1000)
	created := func() uint64 {
		sample := []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	before := created()
	for range runs {
		wantTable(t, db, `SELECT ?v { :n7 :value ?v }`, "7", store.Timeout(time.Hour))
	}
	// The runtime may start a few of its own.
	if n := created() - before; n > runs/10 {
		t.Errorf("%d queries started %d goroutines", runs, n)
	}
}

func TestTimeoutAndCancellation(t *testing.T) {
	db := numbers(t, 1000)
	_, err := query(t, db, endless, store.Timeout(200*time.Millisecond)).Bool()
	wantError(t, err, context.DeadlineExceeded)
	if limit, ok := errors.AsType[*store.LimitError](err); !ok || limit.Limit != "time" || limit.Max != 200 {
		t.Errorf("got %#v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	rows, err := db.Query(ctx, `SELECT * { ?s ?p ?o }`)
	must(t, err)
	if !rows.Next() {
		t.Fatal(rows.Err())
	}
	cancel()
	if rows.Next() {
		t.Error("a row came after the cancellation")
	}
	wantError(t, rows.Err(), context.Canceled)
	_, err = db.Query(ctx, `ASK {}`)
	wantError(t, err, context.Canceled)
}

func TestCustomFunctions(t *testing.T) {
	const text = `SELECT ?r { ?s :value ?v BIND(:f(?v) AS ?r) }`
	db := numbers(t, 3)
	wantTable(t, db, text, "-; <1>; <2>", store.Function(exampleNS+"f", func(args []rdf.Term) (rdf.Term, error) {
		if args[0] == rdf.Integer(0) {
			return rdf.Term{}, errors.New("zero")
		}
		return rdf.String("<" + args[0].Value() + ">"), nil
	}))
	_, err := query(t, db, text, store.Function(exampleNS+"f", func([]rdf.Term) (rdf.Term, error) { panic("oops") })).Bool()
	if err == nil || !strings.Contains(err.Error(), "oops") {
		t.Errorf("a function that panics gave %v", err)
	}
}

func TestExplainAndAnalyze(t *testing.T) {
	stmt, err := numbers(t, 10).Prepare(`SELECT ?s { ?s :value ?v FILTER(?v < 3) }`, exPrefix)
	must(t, err)
	plan, err := stmt.Explain(t.Context())
	must(t, err)
	if plan.Analyzed || !strings.Contains(plan.String(), exampleNS+"value") {
		t.Errorf("explained as\n%s", plan)
	}
	plan, err = stmt.Analyze(t.Context())
	must(t, err)
	if !plan.Analyzed || plan.Rows != 3 || !strings.Contains(plan.String(), "rows 3") {
		t.Errorf("analysed as\n%s", plan)
	}
}

func TestCheck(t *testing.T) {
	must(t, store.CheckQuery(`ASK { :a :b :c }`, exPrefix))
	must(t, store.CheckUpdate(`CLEAR ALL`))
	for _, err := range []error{store.CheckQuery("ASK {\n  ?s }"), store.CheckUpdate("CLEAR\n     EVERYTHING")} {
		if syntax, ok := errors.AsType[*store.SyntaxError](err); !ok || syntax.Line != 2 || syntax.Column != 6 {
			t.Errorf("got %v", err)
		}
	}
}

func TestGraphResults(t *testing.T) {
	const text = `CONSTRUCT { ?o :inverse ?s } { ?s :p ?o }`
	db := open(t, `:a :p :b .`)
	var triples []rdf.Triple
	for triple, err := range query(t, db, text).Triples() {
		must(t, err)
		triples = append(triples, triple)
	}
	if !slices.Equal(triples, []rdf.Triple{{ex("b"), ex("inverse"), ex("a")}}) {
		t.Errorf("got %v", triples)
	}
	var out strings.Builder
	must(t, query(t, db, text).WriteGraph(&out, rdfio.Turtle, rdfio.WriteOptions{}))
	if !strings.Contains(out.String(), ":b :inverse :a .") {
		t.Errorf("the query's prefixes are not used in\n%s", &out)
	}
	wantError(t, query(t, db, `SELECT * { ?s ?p ?o }`).WriteGraph(&out, rdfio.Turtle, rdfio.WriteOptions{}), store.ErrInvalid)
}

// cancelOnWrite cancels a query as soon as some of its result has been written.
type cancelOnWrite struct {
	strings.Builder
	cancel func()
}

func (w *cancelOnWrite) Write(p []byte) (int, error) {
	w.cancel()
	return w.Builder.Write(p)
}

func TestFailedResultNeverLooksComplete(t *testing.T) {
	db := numbers(t, 5000)
	for _, early := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		rows, err := db.Query(ctx, `SELECT * { ?s ?p ?o }`)
		must(t, err)
		if early {
			cancel()
		}
		out := cancelOnWrite{cancel: cancel}
		wantError(t, rows.Write(&out, rdfio.ResultsJSON, rdfio.ResultOptions{}), context.Canceled)
		if early != (out.Len() == 0) || json.Valid([]byte(out.String())) {
			t.Errorf("early %v: wrote %d bytes", early, out.Len())
		}
	}
}

func BenchmarkPointQuery(b *testing.B) {
	db, ctx := numbers(b, 10_000), context.Background()
	run := func(b *testing.B, text string, options func(int) []store.Option) {
		b.ReportAllocs()
		for i := 0; b.Loop(); i++ {
			rows, err := db.Query(ctx, text, options(i)...)
			if err != nil {
				b.Fatal(err)
			}
			n := 0
			for rows.Next() {
				n++
			}
			if n != 1 {
				b.Fatal(n, rows.Err())
			}
		}
	}
	b.Run("same text", func(b *testing.B) {
		run(b, `SELECT ?v { <http://example.org/n77> <http://example.org/value> ?v }`, func(int) []store.Option { return nil })
	})
	b.Run("new parameter", func(b *testing.B) {
		run(b, `SELECT ?s { ?s :value ?v }`, func(i int) []store.Option {
			return []store.Option{exPrefix, store.Bind("v", rdf.Integer(int64(i%10_000)))}
		})
	})
}
