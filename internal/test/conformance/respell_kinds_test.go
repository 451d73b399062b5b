package conformance_test

import (
	"fmt"
	"slices"
	"strings"
)

// respellings has, for each kind of spelling, queries that all ask one thing.
var respellings = map[string]func(question) []string{
	"constant or VALUES":        question.constants,
	"filter or shared variable": question.equalities,
	"subquery or inline":        question.subqueries,
	"grouped inside or outside": question.groupings,
	"EXISTS or join":            question.semiJoins,
	"OPTIONAL or join":          question.optionals,
	"order of groups":           question.orders,
	"alternatives or UNION":     question.alternatives,
}

func written(facts ...fact) (text string) {
	for _, f := range facts {
		text += f.String()
	}
	return text
}

func (q question) last() string { return fmt.Sprint("?v", len(q.chain)-1) }

// anchored writes the constant in the place of ?k.
func (q question) anchored(facts ...fact) string {
	return strings.ReplaceAll(written(facts...), "?k", q.constant)
}

// ask makes a query of each body. "%s" in form is where the body goes.
func ask(form string, bodies ...string) []string {
	for i, body := range bodies {
		bodies[i] = fmt.Sprintf(form, body)
	}
	return bodies
}

func (q question) selectEnds(bodies ...string) []string {
	return ask("SELECT ?v0 "+q.last()+" { %s }", bodies...)
}

func variablesOf(facts []fact) string {
	var names []string
	for _, f := range facts {
		names = append(names, slices.DeleteFunc([]string{f[0], f[2]}, func(name string) bool { return name == "?k" })...)
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), " ")
}

func (q question) constants() []string {
	c, chain := q.constant, written(q.chain...)
	bodies := []string{
		q.anchored(q.chain...),
		"VALUES ?k { " + c + " } " + chain,
		chain + "VALUES ?k { " + c + " :absent }",
		"BIND(" + c + " AS ?k) " + chain,
		chain + "FILTER(?k = " + c + ")",
		chain + "FILTER(sameTerm(" + c + ", ?k))",
		chain + "FILTER(?k IN (" + c + ", :absent))",
		chain + "FILTER(?k = :absent || ?k = " + c + ")",
		chain + "BIND(?k AS ?alias) FILTER(?alias = " + c + ")",
		"BIND(" + c + " AS ?wanted) " + chain + "FILTER(?k = ?wanted)",
		"VALUES ?wanted { :absent " + c + " } " + chain + "FILTER(?wanted = ?k)",
	}
	switch c[0] {
	case ':':
		text := `"x` + c + `"`
		bodies = append(bodies, chain+"FILTER(?k = IRI("+text+"))", `BIND(IRI(CONCAT("x", "`+c+`")) AS ?k) `+chain)
		// The text of an object may also be a literal's, which is another question.
		if q.chain[0][0] == "?k" {
			bodies = append(bodies, chain+"FILTER(STR(?k) = "+text+")", chain+"BIND(STR(?k) AS ?text) FILTER(?text = "+text+")",
				"VALUES ?text { "+text+` "absent" } `+chain+"FILTER(STR(?k) = ?text)")
		}
	case '"':
		bodies = append(bodies, chain+`FILTER(?k = CONCAT("", `+c+"))")
	default:
		bodies = append(bodies, chain+"FILTER(?k = 0"+c+")", chain+"FILTER(?k = "+c+".0)", chain+"FILTER(?k = "+c+"e0)",
			chain+"FILTER(?k >= "+c+" && ?k < "+c+" + 1)")
	}
	return q.selectEnds(bodies...)
}

// cut returns the chain in two parts, and the variable that they share.
func (q question) cut() (near, far []fact, shared string) {
	at := 1 + q.IntN(len(q.chain)-1)
	return q.chain[:at], q.chain[at:], fmt.Sprint("?v", at-1)
}

func (q question) equalities() []string {
	near, far, v := q.cut()
	left, right := q.anchored(near...), strings.ReplaceAll(written(far...), v, "?twin")
	return q.selectEnds(
		q.anchored(q.chain...),
		left+right+"FILTER("+v+" = ?twin)",
		right+left+"FILTER(sameTerm(?twin, "+v+"))",
		"{ "+right+"} { "+left+"} FILTER(?twin = "+v+")",
		left+"BIND("+v+" AS ?twin) "+right,
		left+"OPTIONAL { "+right+"FILTER(?twin = "+v+") } FILTER(BOUND(?twin))",
	)
}

func (q question) subqueries() []string {
	near, far, _ := q.cut()
	left, right, vars := q.anchored(near...), written(far...), variablesOf(far)
	all := "?k " + variablesOf(q.chain)
	return q.selectEnds(
		left+right,
		"{ SELECT * { "+right+"} } "+left,
		"{ SELECT * { "+left+"} } "+right,
		left+"{ SELECT DISTINCT "+vars+" { "+right+"} }",
		"{ SELECT DISTINCT * { "+left+"} } "+right,
		"{ SELECT "+vars+" { "+right+"} GROUP BY "+vars+" } "+left,
		"{ SELECT DISTINCT "+all+" { "+written(q.chain...)+"} } FILTER(?k = "+q.constant+")",
		"VALUES ?k { "+q.constant+" } { SELECT DISTINCT "+all+" { "+written(q.chain...)+"} }",
		"{ SELECT "+all+" { "+written(q.chain...)+"} ORDER BY ?v1 } FILTER(?k = "+q.constant+")",
	)
}

func (q question) groupings() []string {
	chain, is := written(q.chain...), "(?k = "+q.constant+")"
	grouped := "{ SELECT ?k ?v0 (COUNT(*) AS ?n) { " + chain + "} GROUP BY ?k ?v0 "
	return ask("SELECT ?v0 ?n { %s }",
		"SELECT ?v0 (COUNT(*) AS ?n) { "+q.anchored(q.chain...)+"} GROUP BY ?v0",
		grouped+"HAVING"+is+" }",
		grouped+"} FILTER"+is,
		grouped+"} VALUES ?k { "+q.constant+" }",
		"{ SELECT (?k AS ?key) ?v0 (COUNT(*) AS ?n) { "+chain+"} GROUP BY ?k ?v0 } FILTER(?key = "+q.constant+")",
		q.anchored(q.chain[0])+"{ SELECT ?v0 (COUNT(*) AS ?n) { "+written(q.chain[1:]...)+"} GROUP BY ?v0 }",
	)
}

// semiJoins asks for one variable, with the part on either side of it as an EXISTS.
func (q question) semiJoins() []string {
	near, far, v := q.cut()
	left, right := q.anchored(near...), written(far...)
	return ask("SELECT DISTINCT "+v+" { %s }",
		left+right,
		left+"FILTER EXISTS { "+right+"}",
		right+"FILTER EXISTS { "+left+"}",
		right+"FILTER EXISTS { "+written(near...)+"FILTER(?k = "+q.constant+") }",
	)
}

func (q question) optionals() []string {
	near, far, _ := q.cut()
	return q.selectEnds(
		q.anchored(q.chain...),
		q.anchored(near...)+"OPTIONAL { "+written(far...)+"} FILTER(BOUND("+q.last()+"))",
		written(far...)+"OPTIONAL { "+written(near...)+"} FILTER(?k = "+q.constant+")",
	)
}

// orders shuffles the patterns, with braces around some, and puts an operator that
// only needs ?v1 anywhere after the first pattern that binds it.
func (q question) orders() (queries []string) {
	operator := []string{
		"OPTIONAL { ?v1 :name ?extra } ", "BIND(STR(?v1) AS ?extra) ", "MINUS { ?v1 :knows ?extra } ", "FILTER(?v1 != :absent) ",
	}[q.IntN(4)]
	bodies := []string{q.anchored(q.chain...) + operator}
	for range 6 {
		var parts []string
		for _, i := range q.Perm(len(q.chain)) {
			parts = append(parts, q.anchored(q.chain[i]))
		}
		first := slices.IndexFunc(parts, func(part string) bool { return strings.Contains(part, "?v1") })
		at := first + 1 + q.IntN(len(parts)-first)
		parts = slices.Insert(parts, at, operator)
		if q.IntN(2) == 0 {
			parts = slices.Concat(parts[at+1:], []string{"{ "}, parts[:at+1], []string{"} "})
		}
		bodies = append(bodies, strings.Join(parts, ""))
	}
	return ask("SELECT ?v0 ?extra "+q.last()+" { %s }", bodies...)
}

// alternatives asks for what the constant is linked to in either direction.
func (q question) alternatives() []string {
	c := q.constant
	return ask("SELECT ?s ?p ?o { %s }",
		"{ VALUES ?s { "+c+" } ?s ?p ?o } UNION { VALUES ?o { "+c+" } ?s ?p ?o FILTER(!sameTerm(?s, ?o)) }",
		"?s ?p ?o FILTER(?s = "+c+" || ?o = "+c+")",
		"?s ?p ?o FILTER(sameTerm(?o, "+c+") || ?s IN ("+c+", :absent))",
		"VALUES ?k { "+c+" } ?s ?p ?o FILTER(?k = ?s || ?k = ?o)",
		"?s ?p ?o FILTER("+c+" IN (?s, ?o))",
	)
}
