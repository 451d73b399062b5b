package conformance_test

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) query() string {
	depth := g.IntN(4)
	from := g.maybe(8, g.datasetClauses("FROM"))
	switch g.IntN(14) {
	case 0:
		return "ASK " + from + g.group(depth)
	case 1:
		return "CONSTRUCT { " + g.triples(1, 3, "_:t") + "} " + from + g.group(depth)
	case 2:
		return "DESCRIBE " + g.variable() + " " + g.maybe(3, g.node()) + " " + from + g.group(min(depth, 1))
	}
	return g.selectQuery(depth, from)
}

func (g *generator) datasetClauses(keyword string) string {
	return g.some(1, 4, "", func() string { return keyword + g.maybe(2, "\tNAMED") + "\t" + g.graphName() + " " })
}

func (g *generator) selectQuery(depth int, from string) string {
	head := "SELECT " + g.maybe(3, "DISTINCT ")
	body := " " + from + g.group(depth)
	values := g.maybe(15, g.values())
	if g.oneIn(4) {
		return head + "*" + body + values
	}
	var columns []string
	expression := func() string { return g.expression(1, 0) }
	grouped := g.oneIn(3)
	if grouped {
		var clauses string
		columns, clauses = g.grouping()
		body, expression = body+clauses, g.aggregate
	} else {
		columns = strings.Fields(g.some(1, 3, " ", g.variable))
	}
	head += strings.Join(columns, " ")
	for more := grouped && (columns == nil || !g.oneIn(5)) || g.oneIn(6); more; more = g.oneIn(3) {
		name := g.target()
		head += " ( " + expression() + " AS " + name + " )"
		columns = append(columns, name)
	}
	return head + body + g.order(columns, expression) + values
}

// target returns a variable to assign, which may turn out to be in scope.
func (g *generator) target() string {
	if g.oneIn(3) {
		return g.pick(variableNames...)
	}
	return g.freshName("?v")
}

func (g *generator) grouping() (keys []string, clauses string) {
	for range g.IntN(3) {
		key := g.variable()
		if g.oneIn(6) {
			key = g.freshName("?k")
			clauses += "( " + g.expression(1, 0) + " AS " + key + " ) "
		} else {
			clauses += key + " "
		}
		keys = append(keys, key)
	}
	if keys != nil {
		clauses = "GROUP\tBY " + clauses
	}
	return keys[g.IntN(len(keys)+2)/3:], clauses + g.maybe(5, "HAVING ( "+g.aggregate()+" > 1 ) ")
}

func (g *generator) aggregate() string {
	distinct, arg := g.maybe(3, "DISTINCT "), g.variable()
	if g.oneIn(4) {
		arg = g.expression(1, g.IntN(8)/7)
	}
	switch g.IntN(10) {
	case 0, 1, 2:
		return "COUNT( " + distinct + "* )"
	case 3: // the order of the parts is open, so only the length is compared
		return "STRLEN(GROUP_CONCAT( " + distinct + arg + " " + g.maybe(2, `;SEPARATOR="--"`) + " ))"
	case 4:
		return g.pick("SUM( ", "AVG( ") + distinct + "IF(isNumeric(" + arg + ")," + arg + ",2) )"
	}
	return g.pick("COUNT", "COUNT", "COUNT", "SUM", "AVG", "MIN", "MIN", "MAX", "MAX", "SAMPLE") + "( " + distinct + arg + " )"
}

// order returns ORDER BY and a slice as one word. Unless it sorts by columns
// alone and keeps every row, it ends with all the columns, so no choice is open.
func (g *generator) order(columns []string, expression func() string) string {
	if !g.oneIn(3) {
		return ""
	}
	columns = slices.Clone(columns)
	g.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	slice := g.maybe(2, fmt.Sprint("LIMIT ", g.IntN(6), " ")) + g.maybe(4, fmt.Sprint("OFFSET ", g.IntN(4)))
	if g.oneIn(3) {
		columns = slices.Insert(columns, 0, expression())
	} else if slice == "" {
		columns = columns[:1+g.IntN(len(columns))]
	}
	text := "ORDER BY "
	for _, key := range columns {
		text += g.maybe(3, "DESC") + "(" + key + ") "
	}
	return strings.ReplaceAll(text+slice, " ", "\t") + " "
}

func (g *generator) group(depth int) string {
	text := "{ "
	if !g.oneIn(6) {
		text += g.triples(1, max(1, 4-depth), g.freshName("_:b"))
	}
	return text + g.some(min(depth, 1), min(depth+1, 3), "", func() string { return g.element(depth) }) + "} "
}

func (g *generator) element(depth int) string {
	inner := func() string { return g.group(g.IntN(depth)) }
	kinds := 21
	if depth == 0 {
		kinds = 8
	}
	switch g.IntN(kinds) {
	case 0, 1:
		return "FILTER ( " + g.condition(2, 0) + " ) "
	case 2:
		if g.oneIn(6) { // a new value each time shows how often it is evaluated
			return "BIND ( BNODE() AS " + g.target() + " ) "
		}
		return "BIND ( " + g.expression(2, depth) + " AS " + g.target() + " ) "
	case 3:
		return g.values()
	case 4, 5:
		return g.place(5, "[]") + " " + g.path(2) + " " + g.place(5, "[]") + " . "
	case 6, 7:
		return g.triples(1, 2, "[]")
	case 8, 9, 10:
		return "OPTIONAL " + inner()
	case 11:
		return "MINUS " + inner()
	case 12, 13:
		return g.some(1, 3, "UNION ", inner)
	case 14, 15:
		return "GRAPH " + g.pick(g.variable(), "?g", g.graphName()) + " " + inner()
	case 16, 17:
		return "{ " + g.selectQuery(g.IntN(depth), "") + "} "
	case 20:
		return "LATERAL " + g.pick(inner(), "{ "+g.selectQuery(g.IntN(depth), "")+"} ")
	case 18:
		return "FILTER ( " + g.condition(2, depth) + " ) "
	}
	return "FILTER " + g.exists(depth)
}

// place returns a subject or an object, which is a constant once in n times.
func (g *generator) place(n int, blank string) string {
	switch {
	case g.rdf12 && g.oneIn(max(4, 10*(n-10))): // seldom as a subject
		return g.quotedPlace(blank)
	case g.oneIn(n):
		return g.pick(g.node(), g.constant())
	case blank != "" && g.oneIn(10):
		return blank
	}
	return g.variable()
}

func (g *generator) triples(least, most int, blank string) string {
	return g.some(least, most, "", func() string {
		predicate := g.predicate()
		if g.oneIn(6) {
			predicate = g.pick(g.variable(), "?p", "?p", "?q")
		}
		text := g.place(12, blank) + " " + predicate + " " + g.place(9, blank)
		if g.rdf12 && g.oneIn(12) {
			text += g.annotation(blank)
		}
		return text + " . "
	})
}

func (g *generator) path(depth int) string {
	inner := func() string { return g.path(g.IntN(depth)) }
	if depth == 0 {
		if g.oneIn(6) {
			return "!( " + g.some(0, 2, " | ", func() string { return g.maybe(3, "^") + g.predicate() }) + " )"
		}
		return g.maybe(4, "^") + g.predicate() + g.maybe(20, "absent")
	}
	switch g.IntN(7) {
	case 0:
		return "^( " + inner() + " )"
	case 1:
		return "( " + g.some(2, 3, " / ", inner) + " )"
	case 2:
		return "( " + g.some(2, 3, " | ", inner) + " )"
	}
	return "( " + g.path(g.IntN(depth+1)) + " )" + g.pick("*", "+", "?")
}

func (g *generator) values() string {
	vars := slices.Compact(strings.Fields(g.some(1, 2, " ", g.variable)))
	cell := func() string { return g.pick(g.node(), g.constant(), g.constant(), "UNDEF") }
	row := func() string { return "(" + g.some(len(vars), len(vars), "\t", cell) + ")" }
	return "VALUES (" + strings.Join(vars, "\t") + ") { " + g.some(min(g.IntN(10), 1), 4, " ", row) + " } "
}

func (g *generator) exists(depth int) string {
	return g.maybe(2, "NOT ") + "EXISTS " + g.group(g.IntN(depth))
}

// condition returns an expression that is often true. It may hold patterns
// less deep than patterns.
func (g *generator) condition(depth, patterns int) string {
	operand := func() string { return g.pick(g.variable(), g.constant()) }
	inner := func() string { return g.condition(g.IntN(depth), patterns) }
	if patterns > 0 && g.oneIn(3) {
		return g.exists(patterns)
	}
	if g.rdf12 && g.oneIn(4) {
		return g.newCondition()
	}
	switch g.IntN(7 + 4*min(depth, 1)) {
	case 0, 1:
		return g.variable() + g.pick(" = ", " != ") + operand()
	case 2:
		return g.variable() + g.pick(" < ", " <= ", " > ", " >= ") + g.pick(g.variable(), g.literal())
	case 3:
		return g.maybe(2, "! ") + "BOUND(" + g.variable() + ")"
	case 4:
		return g.maybe(3, "! ") + "sameTerm( " + g.variable() + " , " + operand() + " )"
	case 5:
		return g.maybe(3, "! ") + g.pick("isIRI", "isBlank", "isLiteral", "isNumeric") + "(" + g.variable() + ")"
	case 6:
		return g.variable() + g.maybe(3, " NOT") + " IN ( " + g.some(0, 3, " , ", operand) + " )"
	case 7:
		return "!( " + inner() + " )"
	case 8:
		return "( " + inner() + " && " + inner() + " )"
	}
	return "( " + inner() + " || " + inner() + " )"
}

func (g *generator) expression(depth, patterns int) string {
	if depth == 0 {
		return g.pick(g.variable(), g.variable(), g.constant())
	}
	if g.rdf12 && g.oneIn(3) {
		return g.newExpression()
	}
	inner := func() string { return g.expression(g.IntN(depth), patterns) }
	switch g.IntN(8) {
	case 0:
		return "( " + inner() + g.pick(" + ", " - ", " * ") + g.pick(inner(), "1") + " )"
	case 1:
		return "COALESCE( " + inner() + " , " + inner() + " )"
	case 2:
		return "IF( " + g.condition(0, patterns) + " , " + inner() + " , " + inner() + " )"
	case 3:
		return g.pick("STR", "DATATYPE", "LANG") + "( " + inner() + " )"
	case 4:
		return "( " + g.condition(1, patterns) + " )"
	}
	return inner()
}

func (g *generator) update() string { return g.some(1, 3, "; ", g.operation) }

func (g *generator) operation() string {
	silent := g.maybe(2, "SILENT ")
	graph := func() string { return g.pick("DEFAULT", "GRAPH "+g.graphName(), "GRAPH "+g.graphName()) + " " }
	data := func(subject string) string {
		return g.quads(g.graphName(), func() string {
			return g.some(0, 3, "", func() string {
				return g.pick(g.node(), subject) + " " + g.predicate() + " " + g.constant() + " . "
			})
		})
	}
	template := func(blank string) string {
		return g.quads(g.pick(g.variable(), "?g", g.graphName()), func() string { return g.triples(0, 2, blank) })
	}
	switch g.IntN(10) {
	case 0:
		return "INSERT DATA " + data(g.freshName("_:d"))
	case 1:
		return "DELETE DATA " + data(g.node())
	case 2:
		return "DELETE WHERE " + template("")
	case 3:
		return g.pick("CLEAR ", "DROP ") + silent + g.pick(graph(), graph(), "NAMED ", "ALL ")
	case 4:
		return g.pick("ADD ", "COPY ", "MOVE ") + silent + graph() + "TO " + graph()
	case 5:
		return "CREATE " + silent + "GRAPH " + g.graphName() + " "
	}
	remove, insert := "DELETE "+template(""), "INSERT "+template("_:t")
	return g.maybe(4, "WITH "+g.graphName()+" ") + g.pick(remove, insert, remove+insert) +
		g.maybe(5, g.datasetClauses("USING")) + "WHERE " + g.group(g.IntN(2))
}

func (g *generator) quads(graph string, triples func() string) string {
	return "{ " + triples() + g.maybe(2, "GRAPH "+graph+" { "+triples()+"} ") + "} "
}
