package conformance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
)

// calculation returns an expression on ?v and ?w of the sort that kernels compute.
func (g *generator) calculation(depth int) string {
	if depth == 0 {
		v := g.pick("?v", "?w")
		return g.pick(v, v, g.reading(v, numberCasts...), g.reading(v, numberCasts...), g.numberValue(),
			g.pick("YEAR", "MONTH", "DAY", "HOURS", "LANG", "DATATYPE")+"("+v+")")
	}
	inner := func() string { return g.calculation(g.IntN(depth)) }
	switch g.IntN(7) {
	case 0:
		return g.pick("ABS", "ROUND", "CEIL", "FLOOR", g.pick(numberCasts...), "xsd:byte") + "( " + inner() + " )"
	case 1:
		return "IF( " + g.comparison(depth-1) + " , " + inner() + " , " + g.pick(inner(), `"no"`) + " )"
	case 2:
		return "COALESCE( " + inner() + " , " + inner() + " )"
	}
	return "( " + inner() + g.pick(" + ", " - ", " * ", " / ") + inner() + " )"
}

func (g *generator) comparison(depth int) string {
	side := func() string { return g.calculation(g.IntN(depth + 1)) }
	switch g.IntN(6 + 3*min(depth, 1)) {
	case 0:
		return g.pick("BOUND(?w)", "sameTerm( "+side()+" , "+side()+" )", "LANG(?v)"+g.pick("=", "!=")+g.pick("LANG(?w)", `"en"`, `"en"@en`))
	case 6:
		return "!( " + g.comparison(depth-1) + " )"
	case 7, 8:
		return "( " + g.comparison(depth-1) + g.pick(" && ", " || ") + g.comparison(depth-1) + " )"
	}
	return "( " + side() + g.pick(" < ", " <= ", " > ", " >= ", " = ", " != ") + side() + " )"
}

// The naive evaluator has summaries for no term and gives kernels one row at a time,
// so each expression also runs within a form that has no kernel at all.
func TestKernelsAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		g.valuePattern(0, false)
		where := g.pick("?s :p ?v . ?s :q ?w . ", "?s :p ?v OPTIONAL { ?s ?p ?w } ")
		value, test := g.calculation(g.IntN(3)), g.comparison(g.IntN(3))
		return g.pick(
			"SELECT * { "+where+"FILTER ( "+test+" ) }",
			"SELECT * { "+where+"BIND ( "+g.pick(value, value, test)+" AS ?x ) }",
			"SELECT ?s ?y { "+where+"BIND ( "+value+" AS ?x ) FILTER ( ?x > 0 ) BIND ( ?x * 2 AS ?y ) }",
			"SELECT ?s { "+where+"BIND ( "+value+" AS ?x ) FILTER "+g.pick("( sameTerm(?x,?v) )", "EXISTS { ?t :p ?x }")+" }",
			"SELECT ?x ( COUNT(*) AS ?n ) { "+where+"BIND ( "+value+" AS ?x ) } GROUP\tBY\t?x",
			"SELECT ?s { "+where+"FILTER(isIRI(?s)) } ORDER\tBY\t"+g.pick("ASC", "DESC")+"( "+value+" )\t?s\tLIMIT\t5",
		)
	}
	agrees := underEverySetting(t)
	forSeeds(t, 250, request, func(seed uint64, x example) (bool, error) {
		_, want, err := expect(x)
		_, plain, _ := expect(example{withoutKernels.Replace(x.text), x.store})
		if err == nil && want != nil && plain != nil && sortedRows(want.Rows) != sortedRows(plain.Rows) {
			return true, fmt.Errorf("with kernels:\n%v\nwithout:\n%v", want.Rows, plain.Rows)
		}
		return agrees(seed, x)
	})
}

// withoutKernels wraps each variable that a calculation reads in a call that has none.
var withoutKernels = func() *strings.Replacer {
	pairs := []string{"BOUND(?w)", "BOUND(?w)", ":p ?v", ":p ?v", ":q ?w", ":q ?w", "?p ?w", "?p ?w"}
	for _, v := range []string{"?v", "?w"} {
		pairs = append(pairs, v, "IF(isIRI("+v+"),"+v+","+v+")")
	}
	return strings.NewReplacer(pairs...)
}()

func sortedRows(rows [][]rdf.Term) string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = fmt.Sprint(row)
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

// Counts over one triple pattern are split, and a table with UNDEF becomes a union.
func TestSplitQueriesAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		if g.oneIn(2) {
			return "SELECT * { " + g.triples(1, 2, "") + g.values() + g.maybe(2, g.element(1)) + "}"
		}
		counts := g.some(2, 3, " ", func() string {
			return "(COUNT(" + g.pick("DISTINCT\t", "DISTINCT\t", "") + g.pick("*", "?a", "?b", "?p", "?c") + ")AS" + g.freshName("?n") + ")"
		})
		where := g.pick("{ ?a ?p ?b } ", "{ ?a ?p ?a } ", "{ ?a "+g.predicate()+" ?b } ")
		subquery := g.pick("SELECT "+counts+where, "SELECT ?p "+counts+where+"GROUP\tBY\t?p ")
		return g.pick(subquery, "SELECT * { "+g.triples(0, 1, "")+g.pick("", "GRAPH ?g ", "OPTIONAL ", "LATERAL ")+"{ "+subquery+"} }")
	}
	forSeeds(t, 150, request, underEverySetting(t))
}
