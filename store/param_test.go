package store_test

import (
	"database/sql"
	"encoding/json"
	"math"
	"math/big"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestParamValues(t *testing.T) {
	type colour string
	const xsd = "http://www.w3.org/2001/XMLSchema#"
	db, now := open(t), time.Now()
	for _, c := range []struct {
		value any
		want  rdf.Term
	}{
		{ex("a"), ex("a")},
		{new(ex("a")), ex("a")},
		{&url.URL{Scheme: "http", Host: "example.org", Path: "/a"}, ex("a")},
		{`" } DROP ALL`, rdf.String(`" } DROP ALL`)},
		{colour("red"), rdf.String("red")},
		{new(int8(-3)), rdf.Integer(-3)},
		{uint64(math.MaxUint64), rdf.Literal("18446744073709551615", xsd+"integer")},
		{big.NewInt(7), rdf.Integer(7)},
		{big.NewFloat(1.5), rdf.Double(1.5)},
		{json.Number("7"), rdf.Integer(7)},
		{json.Number("-1.50"), rdf.Literal("-1.50", xsd+"decimal")},
		{big.NewRat(1, 4), rdf.Literal("0.25", xsd+"decimal")},
		{float32(0.1), rdf.Double(0.1)},
		{math.Inf(-1), rdf.Double(math.Inf(-1))},
		{true, rdf.Boolean(true)},
		{&now, rdf.DateTime(now)},
		{time.Hour, rdf.Duration(time.Hour)},
		{[]byte{0, 255}, rdf.Literal("AP8=", xsd+"base64Binary")},
		{sql.NullInt64{Int64: 4, Valid: true}, rdf.Integer(4)},
		{netip.IPv6Loopback(), rdf.String("::1")},
	} {
		var got rdf.Term
		must(t, db.QueryRow(t.Context(), `SELECT ?v {}`, store.Param("v", c.value)).Scan(&got))
		wantEqual(t, got, c.want)
	}
	var cycle any
	cycle = &cycle
	for _, bad := range []any{nil, (*int)(nil), sql.NullString{}, struct{}{}, map[int]int{}, cycle, "\xff", rdf.IRI("relative"),
		[]any{1, nil}, [][]int{{1}}, []rdf.Term{{}}, []rdf.Term{rdf.Var("x")}, []rdf.Term{rdf.Blank("unknown")}} {
		_, err := db.Query(t.Context(), `SELECT ?v {}`, store.Param("v", bad))
		wantError(t, err, store.ErrInvalid)
	}
}

// Each query is run with a list for ?p, and must agree with the text in which
// VALUES stands for each "§" and the items for each "?p!".
func TestListIsValues(t *testing.T) {
	db := open(t, moons+` :jupiter :name "Jupiter" . :saturn { :titan :name "T" } :earth { :luna :name "L" } :mars { :a :b :c }`)
	for _, text := range []string{
		`SELECT ?m ?p { § ?m :orbits ?p }`,
		`SELECT ?m { § ?m :orbits ?p } ORDER BY ?m LIMIT 2`,
		`SELECT ?p ?n { § OPTIONAL { ?p :name ?n } }`,
		`SELECT ?p ?m { § OPTIONAL { ?m :orbits ?p } ?m :name ?n }`,
		`SELECT ?p (COUNT(?m) AS ?n) { § ?m :orbits ?p } GROUP BY ?p`,
		`SELECT (COUNT(*) AS ?n) { § ?m :orbits ?q FILTER(?q != ?p) }`,
		`SELECT ?m { ?m :orbits ?q FILTER(?q IN (?p!)) }`,
		`SELECT * { ?m :orbits ?q FILTER(?q NOT IN (?p!)) }`,
		`SELECT ?m { ?m :name ?n FILTER EXISTS { ?m :orbits ?q FILTER(?q IN (?p!)) } }`,
		`SELECT ?m ?p { § ?m :name ?n FILTER NOT EXISTS { ?m :orbits ?p } }`,
		`SELECT ?m ?p { § ?m :name ?n MINUS { ?m :orbits ?p } }`,
		`SELECT ?m ?p { § ?m :name ?n { § ?m :orbits ?q FILTER(?q = ?p) } UNION { ?m :radius ?r } }`,
		`SELECT ?m ?s { § ?m :name ?n OPTIONAL { § ?m :orbits ?q BIND(STR(?p) AS ?s) } }`,
		`SELECT ?n { { SELECT (COUNT(*) AS ?n) { § ?m :orbits ?p } } }`,
		`SELECT * { { SELECT ?m ?p { § ?m :orbits ?p } ORDER BY ?m LIMIT 1 } }`,
		`SELECT ?p ?n { § GRAPH ?p { ?m :name ?n } }`,
		`SELECT ?m { § ?m :orbits+ ?p }`,
		`SELECT ?p { § }`,
		`ASK { § ?m :orbits ?p }`,
		`CONSTRUCT { ?p :has ?m } { § ?m :orbits ?p } ORDER BY ?m LIMIT 2`,
		`DESCRIBE ?p { § }`,
	} {
		for _, names := range [][]string{{}, {"saturn"}, {"jupiter", "saturn", "pluto"}} {
			var list []rdf.Term
			var items []string
			for _, name := range names {
				list, items = append(list, ex(name), ex(name)), append(items, ":"+name)
			}
			written := strings.NewReplacer("§", "VALUES ?p { "+strings.Join(items, " ")+" }", "?p!", strings.Join(items, ", ")).Replace(text)
			wantTable(t, db, strings.NewReplacer("§", "", "?p!", "?p").Replace(text), table(t, query(t, db, written)), store.Param("p", list))
		}
	}
	for text, want := range map[string]string{`SELECT * { ?s ?q ?o }`: "no such variable", `SELECT * { BIND(1 AS ?p) }`: "assigned with AS"} {
		_, err := db.Query(t.Context(), text, store.Param("p", []int{1}))
		wantMessage(t, err, want)
	}
	wantTable(t, db, `SELECT ?p {}`, "3", store.Param("p", []int{1, 2}), store.Param("p", 3))
	wantTable(t, db, `SELECT ?p {}`, "1; 2", store.Param("p", 3), store.Param("p", [2]int{1, 2}))
}

func TestListsInUpdates(t *testing.T) {
	db, ctx := open(t, `[] :name "a" . [] :name "b" . [] :name "c" .`), t.Context()
	nodes, err := store.Collect[rdf.Term](db.Query(ctx, `SELECT ?s { ?s :name ?n } ORDER BY ?n`, store.StableBlankNodes()))
	must(t, err)
	must(t, db.Update(ctx, `DELETE WHERE { ?s :name ?n }`, store.Param("s", nodes[:0])))
	must(t, db.Update(ctx, `DELETE WHERE { ?s :name ?n }`, store.Param("s", nodes[:2])))
	must(t, db.Update(ctx, `INSERT { ?s :tag ?tag } WHERE {}`, store.Param("s", nodes[2]), store.Param("tag", []string{"x", "y"})))
	wantTable(t, db, `SELECT ?n ?tag { ?s :name ?n OPTIONAL { ?s :tag ?tag } }`, "c x; c y")
}

func TestDefaults(t *testing.T) {
	db, err := store.OpenMemory(store.Defaults(store.Base("urn:x/"), store.Prefix("p", "urn:x/")), store.Defaults(store.UnionDefaultGraph()))
	must(t, err)
	closeAtEnd(t, db)
	_, err = db.Load(t.Context(), strings.NewReader(`<g> { <a> <b> 1 }`))
	must(t, err)
	must(t, db.Update(t.Context(), `INSERT DATA { p:a p:b 2 }`))
	wantTable(t, db, `SELECT ?o { p:a <b> ?o }`, "1; 2")
	wantTable(t, db, `SELECT ?o { p:a <b> ?o }`, "", store.Prefix("p", "urn:other/"))
	for _, bad := range []store.Option{store.Timeout(-1), store.Param("x", 1), store.Param("x", []int{1})} {
		_, err := store.OpenMemory(store.Defaults(bad))
		wantError(t, err, store.ErrInvalid)
	}
}

func TestStringForAnIRIWarns(t *testing.T) {
	db, ctx := open(t, moons), t.Context()
	var codes []string
	listen := store.OnWarning(func(w store.Warning) { codes = append(codes, w.Code) })
	wantTable(t, db, `SELECT ?p { ?m :name ?n ; :orbits ?p }`, "jupiter", listen, store.Param("n", "Io"))
	wantEqual(t, codes, nil)
	wantTable(t, db, `SELECT ?n { ?m :name ?n }`, "", listen, store.Param("m", exampleNS+"io"))
	must(t, db.Update(ctx, `DELETE WHERE { ?m :name ?n }`, listen, store.Param("m", []string{exampleNS + "io"})))
	wantEqual(t, codes, []string{"string-parameter", "string-parameter"})
}
