package algebra

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// BindLists returns q with a list of distinct terms for each of some variables.
// As an item of IN, such a variable is replaced by its whole list. A query or
// subquery that uses it in any other way gets VALUES for it, at its start. The
// errors are those of Bind.
func BindLists(q *Query, lists map[Var][]rdf.Term) (*Query, error) {
	err := eachList(lists, func(b *listBinder) { q = b.query(q) })
	return q, err
}

// BindUpdateLists is BindLists for every WHERE clause of u.
func BindUpdateLists(u *Update, lists map[Var][]rdf.Term) (*Update, error) {
	if len(lists) == 0 {
		return u, nil
	}
	ops := slices.Clone(u.Operations)
	err := eachList(lists, func(b *listBinder) {
		for i, op := range ops {
			if m, ok := op.(*Modify); ok {
				bound := *m
				bound.Where = b.query(m.Where)
				ops[i] = &bound
			}
		}
	})
	bound := *u
	bound.Operations = ops
	return &bound, err
}

func eachList(lists map[Var][]rdf.Term, bind func(*listBinder)) error {
	if len(lists) == 0 {
		return nil
	}
	for _, v := range slices.Sorted(maps.Keys(lists)) {
		b := listBinder{v: v, terms: lists[v]}
		if bind(&b); b.err != nil {
			return b.err
		}
		if !b.used || v.Hidden() {
			return fmt.Errorf("cannot bind ?%s: there is no such variable", v)
		}
	}
	return nil
}

// A listBinder binds one variable.
type listBinder struct {
	v     Var
	terms []rdf.Term
	base  string
	used  bool
	err   error
}

func (b *listBinder) query(q *Query) *Query {
	b.base = q.Base
	bound := *q
	bound.Pattern = b.pattern(q.Pattern)
	if q.Form != Select { // which has been bound at its Project
		var output Scope
		output.AddTerms(q.Targets...)
		for _, t := range q.Template {
			output.AddTerms(t[:]...)
		}
		if output.Has(b.v) || b.uses(bound.Pattern, true) {
			bound.Pattern = b.start(bound.Pattern)
		}
	}
	return &bound
}

// pattern expands IN throughout p, and binds the variable in each subquery.
func (b *listBinder) pattern(p Pattern) Pattern {
	if service, ok := p.(*Service); ok {
		return b.service(service)
	}
	p = Map(p, b.pattern, b.expr)
	switch p := p.(type) {
	case *Extend:
		if sample, ok := p.Expr.(Var); p.Var == b.v && (!ok || sample != SampleOf(p.Var)) {
			b.err = fmt.Errorf("cannot bind ?%s: it is assigned with AS", b.v)
		}
	case *Project: // a copy, which Map has made
		if slices.Contains(p.Vars, b.v) || b.uses(p.Input, true) {
			p.Input = b.start(p.Input)
		}
	}
	return p
}

func (b *listBinder) expr(e Expr) Expr {
	e = MapExpr(e, b.pattern, b.expr)
	if call, ok := e.(*Call); ok && call.Func == In {
		args := []Expr{call.Args[0]}
		for _, item := range call.Args[1:] {
			if v, ok := item.(Var); !ok || v != b.v {
				args = append(args, item)
				continue
			}
			b.used = true
			for _, t := range b.terms {
				args = append(args, &Const{t})
			}
		}
		call.Args = args
	}
	return e
}

// service sends the list along, if the remote pattern uses it.
func (b *listBinder) service(p *Service) Pattern {
	usedBefore := b.used
	b.used = false
	out := *p
	if out.Input = b.pattern(p.Input); b.uses(out.Input, true) {
		out.Input = b.start(out.Input)
	}
	if !b.used {
		b.used = usedBefore
		return p
	}
	if slices.ContainsFunc(b.terms, func(t rdf.Term) bool { return nested.Has(t, rdf.KindBlank) }) {
		b.err = fmt.Errorf("cannot bind ?%s: a blank node cannot be sent to a SERVICE", b.v)
	}
	out.Query = FormatSelect(out.Input, b.base)
	return &out
}

// uses reports whether p reads the variable in an expression or, if matching
// counts too, anywhere. It sees of a subquery only what that projects.
func (b *listBinder) uses(p Pattern, matching bool) (found bool) {
	term := rdf.Var(string(b.v))
	Walk(p, func(p Pattern) bool {
		matches, deeper := false, true
		switch p := p.(type) {
		case *Project:
			matches, deeper = slices.Contains(p.Vars, b.v), false
		case *Service:
			matches, deeper = p.Endpoint == term || slices.Contains(InScope(p), b.v), false
		case *Graph:
			matches = p.Name == term
		case *Group:
			matches = slices.Contains(p.Keys, b.v)
		default:
			matches = len(Inputs(p)) == 0 && slices.Contains(InScope(p), b.v)
		}
		found = found || matching && matches || slices.ContainsFunc(Exprs(p), b.reads)
		return deeper && !found
	})
	return found
}

func (b *listBinder) reads(e Expr) (found bool) {
	WalkExpr(e, func(e Expr) {
		switch e := e.(type) {
		case Var:
			found = found || e == b.v
		case *Exists:
			found = found || b.uses(e.Pattern, true)
		}
	})
	return found
}

// start puts VALUES before everything in p. A nested group cannot see that, so
// one whose expressions need the variable gets the same VALUES: as the terms are
// distinct, joining the two changes nothing else.
func (b *listBinder) start(p Pattern) Pattern {
	b.used = true
	if b.joinsOutside(p) {
		return &Join{[]Pattern{b.values(), p}}
	}
	_, isUnion := p.(*Union)
	first := true
	return Map(p, func(input Pattern) Pattern {
		if first || isUnion || b.uses(input, false) {
			input = b.start(input)
		}
		first = false
		return input
	}, func(e Expr) Expr { return e })
}

// joinsOutside reports whether VALUES belongs beside p, rather than within it.
func (b *listBinder) joinsOutside(p Pattern) bool {
	switch p := p.(type) {
	case *Service:
		return true
	case *Graph: // so that only the listed graphs are visited
		return p.Name == rdf.Var(string(b.v)) && !b.uses(p.Input, false)
	}
	return len(Inputs(p)) == 0 || isSubquery(p)
}

func (b *listBinder) values() *Values {
	return &Values{Vars: []Var{b.v}, Rows: slices.Collect(slices.Chunk(b.terms, 1))}
}

func isSubquery(p Pattern) bool {
	switch p.(type) {
	case *Slice, *Distinct:
		return isSubquery(soleInput(p))
	case *Project:
		return true
	}
	return false
}
