package warn

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// This file finds comparisons of a function with a value that it never gives.

// comparison is a call of LANG, LCASE, UCASE or DATATYPE, and a variable that it
// is compared with.
type comparison struct {
	call  algebra.Expr
	other algebra.Var
}

// comparison inspects a call, if it compares.
func (in *inspector) comparison(c *algebra.Call) {
	switch c.Func {
	case algebra.Equal, algebra.NotEqual, algebra.SameTerm:
		in.compare(c.Args[0], c.Args[1])
		in.compare(c.Args[1], c.Args[0])
	case algebra.In, "STRSTARTS", "STRENDS", "CONTAINS":
		for _, other := range c.Args[1:] {
			in.compare(c.Args[0], other)
		}
		if len(c.Args) == 2 && languageOf(c.Args[1]) != nil {
			in.compare(c.Args[1], c.Args[0])
		}
	case "REGEX":
		// Other patterns may have capitals that are not meant literally.
		if pattern, ok := c.Args[1].(*algebra.Const); ok && len(c.Args) == 2 && languageOf(c.Args[0]) != nil &&
			!strings.ContainsAny(pattern.Term.Value(), `\[(|`) {
			in.compare(c.Args[0], pattern)
		}
	}
}

func (in *inspector) compare(call, other algebra.Expr) {
	call, other = in.definition(call), in.definition(other)
	if lang := languageOf(call); lang != nil {
		call = lang
	}
	if f := operator(call); f != "LANG" && f != "LCASE" && f != "UCASE" && f != "DATATYPE" {
		return
	}
	var values []rdf.Term
	switch other := other.(type) {
	case *algebra.Const:
		values = append(values, other.Term)
	case algebra.Var:
		if len(in.comparisons) < maxFindings {
			in.comparisons = append(in.comparisons, comparison{call, other})
		}
		values = in.listed(other)
	}
	for _, value := range values {
		if w, ok := in.neverGives(call, value); ok {
			in.note("", w.Code, "%s", w.Message)
		}
	}
}

// definition returns what BIND has given e, if e is such a variable, and else e.
func (in *inspector) definition(e algebra.Expr) algebra.Expr {
	if v, ok := e.(algebra.Var); ok && in.definitions[v] != nil {
		return in.definitions[v]
	}
	return e
}

// listed returns the first values that the latest VALUES of v gives it.
func (in *inspector) listed(v algebra.Var) (values []rdf.Term) {
	if table := in.tables[v]; table != nil {
		column := slices.Index(table.Vars, v)
		for _, row := range table.Rows[:min(len(table.Rows), maxFindings)] {
			values = append(values, row[column])
		}
	}
	return values
}

// define remembers the values that p itself gives to variables.
func (in *inspector) define(p algebra.Pattern) {
	switch p := p.(type) {
	case *algebra.Extend:
		if in.definitions == nil {
			in.definitions = map[algebra.Var]algebra.Expr{}
		}
		in.definitions[p.Var] = p.Expr
	case *algebra.Values:
		if in.tables == nil {
			in.tables = map[algebra.Var]*algebra.Values{}
		}
		for _, v := range p.Vars {
			in.tables[v] = p
		}
	}
}

// neverGives returns the warning for a value that a call cannot have.
func (p printer) neverGives(call algebra.Expr, value rdf.Term) (_ Warning, never bool) {
	if value.Kind() != rdf.KindLiteral {
		return Warning{}, false
	}
	f, text := operator(call), value.Value()
	cased := strings.ToLower(text)
	if f == "UCASE" {
		cased = strings.ToUpper(text)
	}
	switch {
	case f == "DATATYPE":
		return newWarning(codeNeverEqual, "%s never gives %s, since a datatype is an IRI; write it without quotes", p.expr(call), p.term(value)), true
	case cased == text:
		return Warning{}, false
	case f == "LANG":
		return newWarning(codeLanguage, "%s never gives %s, since language tags are kept in lower case; compare with %s, or use LANGMATCHES(%[1]s, %[2]s)",
			p.expr(call), p.term(value), p.term(rdf.String(cased))), true
	}
	return newWarning(codeNeverEqual, "%s never gives %s; compare with %s", p.expr(call), p.term(value), p.term(rdf.String(cased))), true
}

// languageOf returns the call of LANG that e is, within STR or LCASE too, or nil.
func languageOf(e algebra.Expr) algebra.Expr {
	switch c, _ := e.(*algebra.Call); {
	case c == nil:
	case c.Func == "LANG":
		return c
	case c.Func == "STR" || c.Func == "LCASE":
		return languageOf(c.Args[0])
	}
	return nil
}
