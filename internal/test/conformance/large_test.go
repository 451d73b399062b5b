package conformance_test

import (
	"errors"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/store"
)

var chainLength = flag.Int("chain", 100_000, "the number of edges that TestLongPath follows")

func counted(where string) string { return "SELECT (COUNT(*) AS ?count) {" + where + "}" }

// Quadratic time or unbounded recursion would show in these.
func TestLargeQueries(t *testing.T) {
	db := open(t, numbered(1000, ":n# :next :n§ ; :value # .\n"))
	const nesting = sparql.MaxNesting - 2
	for _, c := range []struct{ name, where, want string }{
		{"VALUES", "VALUES (?s ?v) {" + numbered(100_000, "(:n# #)") + "} ?s :value ?v", "(1000)"},
		{"VALUES with VALUES", strings.Repeat("VALUES ?s {"+numbered(100_000, " :n#")+"}", 2), "(100000)"},
		{"chain", numbered(200, "?v# :next ?v§ ."), "(801)"},
		{"star", numbered(200, "?s :value ?v# ."), "(1000)"},
		{"UNION", "{ :n0 :value ?v }" + numbered(999, "UNION { :n§ :value ?v }"), "(1000)"},
		{"UNION of new variables", "{}" + numbered(999, "UNION { :n# :value ?v# }"), "(1000)"},
		{"OPTIONAL", ":n0 :next ?v0" + numbered(1000, " OPTIONAL { ?v# :next ?v§ }"), "(1)"},
		{"MINUS", "?s :value ?v" + numbered(900, " MINUS { ?s :value # }"), "(100)"},
		{"FILTER", "?s :value ?v" + numbered(900, " FILTER(?v != #)"), "(100)"},
		{"BIND", "BIND(0 AS ?v0)" + numbered(5000, "BIND(?v# + 1 AS ?v§)") + "FILTER(?v5000 = 5000)", "(1)"},
		{"||", ":n7 :value ?v FILTER(false" + numbered(50_000, " || ?v = #") + ")", "(1)"},
		{"IN", "?s :value ?v FILTER(?s IN (:none" + numbered(100_000, ", :n§") + "))", "(999)"},
		{"+", ":n1 :value ?v FILTER(0" + strings.Repeat("+?v", sparql.MaxOperators-1) + fmt.Sprint(" = ", sparql.MaxOperators-1, ")"), "(1)"},
		{"alternatives", "?s :next" + numbered(1000, "|:p#") + " ?o", "(1000)"},
		{"nested groups", strings.Repeat("{ :n1 :value ?v ", nesting) + strings.Repeat("}", nesting), "(1)"},
		{"nested OPTIONAL", ":n0 :next ?v0 " + numbered(nesting, "OPTIONAL { ?v# :next ?v§ ") + strings.Repeat("}", nesting), "(1)"},
		{"nested EXISTS", ":n0 :next ?v0 " + numbered(nesting, "FILTER EXISTS { ?v# :next ?v§ ") + strings.Repeat("}", nesting), "(1)"},
		{"nested subqueries", strings.Repeat("SELECT DISTINCT ?s {", nesting) + "?s :value 1" + strings.Repeat("}", nesting), "(1)"},
		{"nested paths", ":n990 " + strings.Repeat("(", nesting) + ":next" + strings.Repeat(")*", nesting) + " ?o", "(11)"},
	} {
		t.Run(c.name, func(t *testing.T) { answers(t, db, counted(c.where), c.want) })
	}
}

func TestLongPath(t *testing.T) {
	n := *chainLength
	db := open(t, numbered(n, ":n# :next :n§ .\n"))
	answers(t, db, counted(":n0 :next+ ?o"), fmt.Sprint("(", n, ")"))
	answers(t, db, counted(fmt.Sprint("?s :next* :n", n)), fmt.Sprint("(", n+1, ")"))
	answers(t, db, counted(fmt.Sprint(":n0 (:next/:next?)+ :n", n)), "(1)")
}

func TestLargeUpdate(t *testing.T) {
	db := open(t, ``)
	update(t, db, "INSERT DATA {"+numbered(30_000, ":s# :p [ :q # ] .")+"}")
	update(t, db, numbered(1000, "DELETE WHERE { :s# :p ?o };"))
	answers(t, db, counted("?s ?p ?o"), "(59000)")
}

func TestLimitsNameThemselves(t *testing.T) {
	db := open(t, numbered(20_000, ":n# :value 'value #' .\n"))
	for _, c := range []struct {
		limit, text string
		opts        []store.Option
	}{
		{"query nesting", "ASK " + strings.Repeat("{", 1_000_000), nil},
		{"query operator", "ASK {" + strings.Repeat("OPTIONAL {}", sparql.MaxOperators+1) + "}", nil},
		{"query memory", `SELECT (GROUP_CONCAT(CONCAT(?v, ?w)) AS ?all) { ?s :value ?v . ?t :value ?w }`, []store.Option{store.Memory(1 << 20)}},
		{"time", counted(`?s :value ?v . ?t :value ?w . ?u :value ?x FILTER(?v < ?w || ?w < ?x)`), []store.Option{store.Timeout(10 * time.Millisecond)}},
	} {
		var got *store.LimitError
		if err := failure(t.Context(), db, c.text, c.opts...); !errors.As(err, &got) || got.Limit != c.limit {
			t.Errorf("%.40s: got %v, want the %s limit", c.text, err, c.limit)
		}
	}
}
