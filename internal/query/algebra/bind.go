package algebra

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// Bind returns q with each parameter's term in place of its variable, in
// subqueries too. A parameter that the result or a template uses stays there as
// a variable, which every solution binds. It is an error if q does not mention
// a parameter, or assigns it with AS.
func Bind(q *Query, params map[Var]rdf.Term) (*Query, error) {
	if len(params) == 0 {
		return q, nil
	}
	b := binder{params: params}
	bound := b.query(q)
	if err := b.check(); err != nil {
		return nil, err
	}
	return bound, nil
}

// BindUpdate is Bind for every WHERE clause of u.
func BindUpdate(u *Update, params map[Var]rdf.Term) (*Update, error) {
	if len(params) == 0 {
		return u, nil
	}
	b := binder{params: params}
	ops := slices.Clone(u.Operations)
	for i, op := range ops {
		if m, ok := op.(*Modify); ok {
			ops[i] = &Modify{Delete: m.Delete, Insert: m.Insert, Where: b.query(m.Where)}
		}
	}
	if err := b.check(); err != nil {
		return nil, err
	}
	bound := *u
	bound.Operations = ops
	return &bound, nil
}

type binder struct {
	params map[Var]rdf.Term
	used   Scope
	base   string
	remote bool // within a SERVICE
	hidden int  // variables made so far
	err    error
}

// check returns what was wrong with the parameters, once they have been used.
func (b *binder) check() error {
	if b.err != nil {
		return b.err
	}
	for _, v := range slices.Sorted(maps.Keys(b.params)) {
		if t := b.params[v]; t.IsZero() || nested.Has(t, rdf.KindVariable) {
			return fmt.Errorf("cannot bind ?%s: its value must be an IRI, a literal, a blank node or a triple term", v)
		}
		if !b.used.Has(v) {
			return fmt.Errorf("cannot bind ?%s: there is no such variable", v)
		}
	}
	return nil
}

func (b *binder) lookup(v Var) (rdf.Term, bool) {
	t, ok := b.params[v]
	if !ok || v.Hidden() {
		return rdf.Term{}, false
	}
	b.used.Add(v)
	if b.remote && nested.Has(t, rdf.KindBlank) {
		b.err = fmt.Errorf("cannot bind ?%s: a blank node cannot be sent to a SERVICE", v)
	}
	return t, true
}

func (b *binder) isParam(v Var) bool {
	_, ok := b.lookup(v)
	return ok
}

func (b *binder) query(q *Query) *Query {
	b.base = q.Base
	var output Scope
	output.addAll(q.Vars)
	output.AddTerms(q.Targets...)
	for _, t := range q.Template {
		output.AddTerms(t[:]...)
	}
	bound := *q
	params := slices.DeleteFunc(output.Vars(), func(v Var) bool { return !b.isParam(v) })
	bound.Pattern = b.restore(b.pattern(q.Pattern), params)
	if q.Form == Select {
		bound.Projection().Vars = q.Vars
	}
	return &bound
}

// restore binds the parameters among output again. It goes below the modifiers
// at the top of p, which a constant column does not affect.
func (b *binder) restore(p Pattern, output []Var) Pattern {
	switch p := p.(type) {
	case *Slice:
		return &Slice{Input: b.restore(p.Input, output), Offset: p.Offset, Limit: p.Limit}
	case *Distinct:
		return &Distinct{Input: b.restore(p.Input, output)}
	case *OrderBy:
		return &OrderBy{Input: b.restore(p.Input, output), Keys: p.Keys}
	case *Project:
		return &Project{Input: b.restore(p.Input, output), Vars: slices.Concat(p.Vars, output)}
	}
	for _, v := range output {
		p = &Extend{Input: p, Var: v, Expr: &Const{b.params[v]}}
	}
	return p
}

func (b *binder) newVar() Var {
	b.hidden++
	return Var(HiddenPrefix + "$" + strconv.Itoa(b.hidden))
}
