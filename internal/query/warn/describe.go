package warn

import (
	"context"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// describer puts tallies into words.
type describer struct {
	*Findings
	printer
	sites *sites
}

// explains reports whether a finding accounts for v's being unbound: it is about
// v, or about a variable that v is computed from.
func (d describer) explains(v algebra.Var) bool {
	return d.Findings.explains(v) || slices.ContainsFunc(d.sites.list, func(s *site) bool {
		return s.target == v && slices.ContainsFunc(algebra.ExprVars(s.expr), d.Findings.explains)
	})
}

func (d describer) report(r *Report, t *tally, exact bool) {
	rows := counted(t.rows, "row")
	if !exact && t.rows > 1 {
		rows = "about " + rows
	}
	// Sorted, so that the order in which workers met them does not show.
	slices.SortFunc(t.examples, func(a, b []rdf.Term) int {
		return slices.CompareFunc(a, b, func(s, t rdf.Term) int { return strings.Compare(s.Value(), t.Value()) })
	})
	if t.aggregate != "" {
		d.aggregate(r, t, rows, t.examples[0][0])
		return
	}
	why, found := d.why(t)
	if !found {
		return
	}
	s, text := t.site, d.expr(t.site.expr)
	switch {
	case s.isFilter():
		r.addf(codeFilter, "an error in %s(%s) dropped %s%s", s.clause, text, rows, why)
	case s.clause == "AS" && !s.target.Hidden():
		r.addf(codeExpression, "an error in %s left %s unbound in %s%s", text, d.variable(s.target), rows, why)
	case s.clause == "AS":
		r.addf(codeExpression, "an error in %s left GROUP BY without a value in %s%s", text, rows, why)
	default:
		r.addf(codeExpression, "an error in %s left %s without a value in %s%s", text, s.clause, rows, why)
	}
}

// why explains the first example whose error is not meant and has no warning of
// its own, if there is one.
func (d describer) why(t *tally) (_ string, found bool) {
	ctx, cancel := context.WithTimeout(context.Background(), maxTryTime)
	defer cancel()
	for _, values := range t.examples[:min(len(t.examples), maxExamples)] {
		x := newExample(ctx, t, values)
		c, known := x.cause(t.expr)
		if !known {
			return d.bindings(x, x.vars), true
		}
		if v, ok := c.expr.(algebra.Var); ok && c.args == nil && (v.Hidden() || d.explains(v)) || isMeant(t.site, c) {
			continue
		}
		return d.bindings(x, algebra.ExprVars(c.expr)) + d.advise(x, c), true
	}
	return "", false
}

// bindings gives the values of the first few of vars.
func (d describer) bindings(x *example, vars []algebra.Var) string {
	const most = 3
	var parts []string
	for _, v := range vars[:min(len(vars), most)] {
		parts = append(parts, d.variable(v)+" is "+d.value(x.values[slices.Index(x.vars, v)]))
	}
	if parts == nil {
		return ""
	}
	return ", e.g. where " + strings.Join(parts, " and ")
}

func (d describer) value(t rdf.Term) string {
	switch {
	case t.IsZero():
		return "unbound"
	case t.Kind() == rdf.KindBlank:
		return "a blank node"
	}
	return d.term(t)
}

func (d describer) aggregate(r *Report, t *tally, rows string, value rdf.Term) {
	if v, ok := t.expr.(algebra.Var); ok && d.explains(v) {
		return
	}
	arg, neutral, instead := d.expr(t.site.expr), "0", ""
	if t.aggregate == algebra.GroupConcat {
		neutral = `""`
	}
	write := func(arg string) string { return "write " + string(t.aggregate) + "(" + arg + ")" }
	switch _, isVar := t.site.expr.(algebra.Var); {
	case value.IsZero():
		if instead = write("COALESCE(" + arg + ", " + neutral + ")"); isVar {
			instead += ", or leave such rows out with FILTER(BOUND(" + arg + "))"
		}
	case t.aggregate == algebra.GroupConcat:
		instead = write("COALESCE(STR(" + arg + "), " + neutral + ")")
	case value.Kind() == rdf.KindLiteral && new(example).succeeds(cast("decimal", &algebra.Const{Term: value})):
		instead = write("xsd:decimal(" + arg + ")")
	default:
		instead = "leave such rows out with FILTER(isNumeric(" + arg + "))"
	}
	r.addf(codeAggregate, "%s(%s) is unbound for each group with a value that it cannot use: %s had one, e.g. where %[2]s is %[4]s; %[5]s",
		t.aggregate, arg, rows, d.value(value), instead)
}
