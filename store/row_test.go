package store_test

import (
	"database/sql"
	"errors"
	"math/big"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const moons = `:io :name "Io" ; :orbits :jupiter ; :radius 1821.6 . :europa :name "Europa" ; :orbits :jupiter .
	:titan :name "Titan" ; :orbits :saturn ; :radius 2574.7 . :luna :name "Moon" ; :orbits :earth .`

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func wantMessage(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one that says %q", err, want)
	}
}

func TestQueryRowAndAsk(t *testing.T) {
	db, ctx := open(t, moons), t.Context()
	var name string
	must(t, db.QueryRow(ctx, `SELECT ?n { [] :name ?n } ORDER BY ?n`).Scan(&name))
	wantEqual(t, name, "Europa")
	err := db.QueryRow(ctx, `SELECT ?n { :pluto :name ?n }`).Scan(&name)
	wantError(t, err, store.ErrNoRows)
	wantError(t, err, sql.ErrNoRows)
	if _, ok := errors.AsType[*store.SyntaxError](db.QueryRow(ctx, `SELECT`).Scan(&name)); !ok {
		t.Error("Scan does not give the query's error")
	}
	for text, want := range map[string]bool{`ASK { :io :orbits :jupiter }`: true, `ASK { :io :orbits :earth }`: false} {
		got, err := db.Ask(ctx, text)
		must(t, err)
		wantEqual(t, got, want)
		got = !want
		must(t, db.QueryRow(ctx, text).Scan(&got))
		wantEqual(t, got, want)
	}
	_, err = db.Ask(ctx, `ASK {`)
	wantMessage(t, err, "line 1")

	var row *store.Row
	must(t, db.Read(ctx, func(s *store.Snapshot) error { row = s.QueryRow(ctx, `SELECT ?n { :io :name ?n }`); return nil }))
	must(t, row.Scan(&name)) // a Row outlives its snapshot
	wantEqual(t, name, "Io")
}

func TestCollect(t *testing.T) {
	type Named struct{ MoonName string }
	type moon struct {
		*Named
		ID     rdf.Term `sparql:"m"`
		Radius *float64
		M      int `sparql:"-"`
	}
	db, ctx := open(t, moons), t.Context()
	const all = `SELECT * { ?m :orbits :jupiter ; :name ?moon_name OPTIONAL { ?m :radius ?radius } } ORDER BY ?m`
	got, err := store.Collect[moon](db.Query(ctx, all))
	must(t, err)
	wantEqual(t, got, []moon{{&Named{"Europa"}, ex("europa"), nil, 0}, {&Named{"Io"}, ex("io"), new(1821.6), 0}})
	pointers, err := store.Collect[*moon](db.Query(ctx, all))
	must(t, err)
	wantEqual(t, pointers, []*moon{&got[0], &got[1]})
	quads, err := store.Collect[rdf.Quad](db.Query(ctx, `CONSTRUCT WHERE { :luna :orbits ?p }`))
	must(t, err)
	wantEqual(t, quads, []rdf.Quad{exQuad(ex("luna"), ex("orbits"), ex("earth"))})
	terms, err := store.Collect[rdf.Term](db.Query(ctx, `SELECT ?m { ?m :orbits :mars }`))
	must(t, err)
	wantEqual(t, terms, []rdf.Term{})

	maps, err := store.Collect[map[string]any](db.Query(ctx, all))
	must(t, err)
	wantEqual(t, maps, []map[string]any{{"m": ex("europa"), "moon_name": "Europa"}, {"m": ex("io"), "moon_name": "Io", "radius": 1821.6}})
	urls, err := store.Collect[*url.URL](db.Query(ctx, `SELECT ?m { ?m :orbits :earth }`))
	must(t, err)
	wantEqual(t, urls, []*url.URL{{Scheme: "http", Host: "example.org", Path: "/luna"}})

	_, err = store.Collect[Named](db.Query(ctx, all))
	wantMessage(t, err, "cannot scan ?m: store_test.Named has no exported field")
	_, err = store.Collect[string](db.Query(ctx, all))
	wantMessage(t, err, "3 columns")
	_, err = store.Collect[struct{ N, N_ string }](db.Query(ctx, `SELECT ("a" AS ?n) {}`))
	wantMessage(t, err, "both N and N_")
	_, err = store.Collect[struct{ N int }](db.Query(ctx, `SELECT (1 AS ?n) (2 AS ?N) {}`))
	wantMessage(t, err, "both ?n and ?N")
	_, err = store.Collect[struct{ N int }](db.Query(ctx, `SELECT ?n { VALUES ?n { 1 UNDEF } }`))
	wantMessage(t, err, "row 2: cannot scan ?n into the field N int: it is unbound")
	_, err = store.Collect[int](numbers(t, 1000).Query(ctx, endless, exPrefix, store.Timeout(time.Millisecond)))
	wantMessage(t, err, "time limit")
}

// recorder is an sql.Scanner that keeps what it is given.
type recorder struct{ value any }

func (r *recorder) Scan(value any) error { r.value = value; return nil }

func TestScanAnyAndScanner(t *testing.T) {
	const xsd, huge = "http://www.w3.org/2001/XMLSchema#", "123456789012345678901234567890"
	db := open(t, moons)
	day := time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC)
	for text, want := range map[string][2]any{
		`UNDEF`:                     {nil, nil},
		`"a"`:                       {"a", "a"},
		`"a"@en`:                    {rdf.LangString("a", "en"), "a"},
		`:io`:                       {ex("io"), exampleNS + "io"},
		`"07"^^xsd:byte`:            {int64(7), int64(7)},
		huge:                        {rdf.Literal(huge, xsd+"integer"), huge},
		`19.90`:                     {19.9, "19.90"},
		"0." + huge:                 {rdf.Literal("0."+huge, xsd+"decimal"), "0." + huge},
		`1e3`:                       {1000.0, 1000.0},
		`true`:                      {true, true},
		`"2024-02-29"^^xsd:date`:    {day, day},
		`"-PT1.5S"^^xsd:duration`:   {-1500 * time.Millisecond, "-PT1.5S"},
		`"P1M"^^xsd:duration`:       {rdf.Literal("P1M", xsd+"duration"), "P1M"},
		`"00fF"^^xsd:hexBinary`:     {[]byte{0, 255}, []byte{0, 255}},
		`"AP 8="^^xsd:base64Binary`: {[]byte{0, 255}, []byte{0, 255}},
		`"x"^^xsd:integer`:          {rdf.Literal("x", xsd+"integer"), "x"},
	} {
		row := db.QueryRow(t.Context(), `SELECT ?v { VALUES ?v { `+text+` } }`)
		value, scanner := any("stale"), recorder{"stale"}
		must(t, errors.Join(row.Scan(&value), row.Scan(&scanner)))
		wantEqual(t, [2]any{value, scanner.value}, want)
	}
}

func TestScanBytesAndDurations(t *testing.T) {
	db := open(t)
	scan := func(text string, dest any) error {
		return db.QueryRow(t.Context(), `SELECT ?v { VALUES ?v { `+text+` } }`).Scan(dest)
	}
	var data []byte
	must(t, scan(`"é"@fr`, &data))
	wantEqual(t, data, []byte("é"))
	must(t, scan(`UNDEF`, &data))
	wantEqual(t, data, nil)
	wantMessage(t, scan(`"0g"^^xsd:hexBinary`, &data), "not valid binary")

	var d time.Duration
	for text, want := range map[string]time.Duration{`"P1DT0.0000000019S"^^xsd:duration`: 24*time.Hour + 1, `"P0M"^^xsd:yearMonthDuration`: 0, `5`: 5} {
		must(t, scan(text, &d))
		wantEqual(t, d, want)
	}
	for _, text := range []string{`"P1Y"^^xsd:duration`, `"P106752D"^^xsd:duration`, `"PT1S"`} {
		wantMessage(t, scan(text, &d), "is not a duration")
	}
	var price big.Rat
	var null sql.NullFloat64
	must(t, errors.Join(scan(`19.99`, &price), scan(`19.99`, &null)))
	wantEqual(t, price.String(), "1999/100")
	wantEqual(t, null, sql.NullFloat64{Float64: 19.99, Valid: true})
}
