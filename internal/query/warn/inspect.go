package warn

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// Findings is what the text of a query or an update shows. It does not change,
// so it can be kept with a parsed statement.
type Findings struct {
	printer
	list        []finding
	comparisons []comparison // in case their variables turn out to be parameters
}

type finding struct {
	Warning
	unbound algebra.Var // that it is about, if any: a parameter may yet bind it
}

// maxFindings leaves room for those that parameters turn out to settle.
const maxFindings = 100

// InspectQuery returns the findings of a query.
func InspectQuery(q *algebra.Query) *Findings {
	f := &Findings{printer: printer{prefixes: q.Prefixes}}
	in := inspector{Findings: f}
	if q.Dataset != nil {
		in.foreignGraphs(q.Dataset.Default...)
	}
	scope := in.pattern(q.Pattern, nil)
	for _, t := range q.Template {
		in.template(t.In(rdf.Term{}), "CONSTRUCT", scope)
	}
	for _, t := range q.Targets {
		in.readTerm(t, read{by: "DESCRIBE"}, scope)
	}
	in.reportUnbound()
	return f
}

// InspectUpdate returns the findings of all operations of an update.
func InspectUpdate(u *algebra.Update) *Findings {
	f := &Findings{printer: printer{prefixes: u.Prefixes}}
	for _, op := range u.Operations {
		m, ok := op.(*algebra.Modify)
		if !ok {
			continue
		}
		in := inspector{Findings: f}
		scope := in.pattern(m.Where.Projection().Input, nil)
		for _, q := range m.Delete {
			in.template(q, "DELETE", scope)
		}
		for _, q := range m.Insert {
			in.template(q, "INSERT", scope)
		}
		in.reportUnbound()
	}
	return f
}

// Text reports the findings, as they stand with the given parameters.
func (r *Report) Text(f *Findings, params Parameters) {
	for _, found := range f.list {
		if _, given := params.values(found.unbound); !given {
			r.add(found.Warning)
		}
	}
	for _, c := range f.comparisons {
		values, _ := params.values(c.other)
		for _, value := range values[:min(len(values), maxFindings)] {
			if w, ok := f.neverGives(c.call, value); ok {
				r.add(w)
			}
		}
	}
}

func (f *Findings) note(unbound algebra.Var, code, format string, args ...any) {
	if len(f.list) == maxFindings {
		return
	}
	if found := (finding{newWarning(code, format, args...), unbound}); !slices.Contains(f.list, found) {
		f.list = append(f.list, found)
	}
}

// explains reports whether a finding already says that v is never bound.
func (f *Findings) explains(v algebra.Var) bool {
	return slices.ContainsFunc(f.list, func(found finding) bool { return found.unbound == v })
}

// inspector goes through one query, or one operation of an update.
type inspector struct {
	*Findings
	bound        algebra.Scope // anywhere in it
	unbound      []read
	labelService bool // see foreignService

	// What BIND and VALUES have given each variable so far.
	definitions map[algebra.Var]algebra.Expr
	tables      map[algebra.Var]*algebra.Values
}

// surroundings are the variables that an expression can read, beyond those of its input.
type surroundings struct {
	scope     *algebra.Scope
	outer     *surroundings
	projected bool // scope binds nothing, and limits what shows of outer
}

func (s *surroundings) has(v algebra.Var) bool {
	for ; s != nil; s = s.outer {
		if has := s.scope.Has(v); has != s.projected {
			return has
		}
	}
	return false
}

// pattern inspects p and returns its variables that are in scope. Each operator
// adds to the scope of its left input, so a long chain takes linear time.
func (in *inspector) pattern(p algebra.Pattern, outer *surroundings) *algebra.Scope {
	in.bound.AddOwn(p)
	var scope *algebra.Scope
	switch p := p.(type) {
	case *algebra.Project:
		selected := scopeOf(p.Vars)
		inner := &surroundings{selected, outer, true}
		in.readAll(p.Vars, "SELECT", &surroundings{scope: in.pattern(p.Input, inner), outer: outer})
		return selected
	case *algebra.Group:
		around := &surroundings{scope: in.pattern(p.Input, outer), outer: outer}
		in.readAll(p.Keys, "GROUP BY", around)
		for _, a := range p.Aggregates {
			in.expr(a.Arg, read{by: string(a.Func)}, around)
		}
		scope = scopeOf(p.Keys)
		scope.AddOwn(p)
		return scope
	case *algebra.Minus:
		scope = in.pattern(p.Left, outer)
		in.pattern(p.Right, outer)
		return scope
	case *algebra.Lateral:
		scope = in.pattern(p.Left, outer)
		return merge(scope, in.pattern(p.Right, &surroundings{scope: scope, outer: outer}))
	case *algebra.Service: // what is inside is the other endpoint's business
		in.foreignService(p)
		scope = scopeOf(algebra.InScope(p))
		merge(&in.bound, scope)
		return scope
	case *algebra.BGP:
		in.foreignTriples(p.Triples)
		in.tripleSubjects(p.Triples)
	case *algebra.Graph:
		in.foreignGraphs(p.Name)
	case *algebra.PathPattern:
		in.foreignPath(p.Path)
	}
	for _, input := range algebra.Inputs(p) {
		scope = merge(scope, in.pattern(input, outer))
	}
	if scope == nil {
		scope = new(algebra.Scope)
	}
	for _, e := range algebra.Exprs(p) {
		in.expr(e, read{by: clause(p)}, &surroundings{scope: scope, outer: outer})
	}
	in.define(p)
	scope.AddOwn(p)
	return scope
}

// clause names the part of a query that the expressions of p come from.
func clause(p algebra.Pattern) string {
	switch p := p.(type) {
	case *algebra.OrderBy:
		return "ORDER BY"
	case *algebra.Extend:
		return "AS"
	case *algebra.Filter:
		input := p.Input
		for extend, ok := input.(*algebra.Extend); ok; extend, ok = input.(*algebra.Extend) {
			input = extend.Input
		}
		if _, grouped := input.(*algebra.Group); grouped {
			return "HAVING"
		}
	}
	return "FILTER"
}

func (in *inspector) expr(e algebra.Expr, r read, around *surroundings) {
	switch e := e.(type) {
	case algebra.Var:
		in.read(e, r, around)
	case *algebra.Exists:
		in.pattern(e.Pattern, around)
	case *algebra.Custom:
		for _, arg := range e.Args {
			in.expr(arg, r, around)
		}
	case *algebra.Call:
		in.comparison(e)
		for i, arg := range e.Args {
			r.tolerant = r.tolerant || e.Func == algebra.Bound || e.Func == "COALESCE" || e.Func == "IF" && i > 0
			in.expr(arg, r, around)
		}
	}
}

func scopeOf(vars []algebra.Var) *algebra.Scope {
	scope := new(algebra.Scope)
	for _, v := range vars {
		scope.Add(v)
	}
	return scope
}

// merge adds more to scope, which may be nil, and returns the result.
func merge(scope, more *algebra.Scope) *algebra.Scope {
	if scope == nil {
		return more
	}
	for _, v := range more.Vars() {
		scope.Add(v)
	}
	return scope
}
