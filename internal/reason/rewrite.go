package reason

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// rewriter makes a query match literals by value. The closure has every triple
// with its object in canonical form, so the query's literals are put in that form,
// and its variables are kept from the other spellings that were asserted.
type rewriter struct {
	regime regime.Regime
	dict   *dict.View
	hidden *index.Set
	err    error
}

// isCanonical names the function that a rewritten query filters with.
const isCanonical = "urn:rdfstore:isCanonical"

func (w *rewriter) isCanonical(args []rdf.Term) (rdf.Term, error) {
	return rdf.Boolean(len(args) == 1 && w.regime.Canonical(args[0]) == args[0]), nil
}

func (w *rewriter) changes(p algebra.Pattern) (changes bool) {
	algebra.Walk(p, func(p algebra.Pattern) bool {
		_, remote := p.(*algebra.Service)
		changes = changes || w.leaf(p) != p
		return !changes && !remote
	})
	return changes
}

// leaf rewrites a pattern that reads triples. It returns p itself if it need not.
func (w *rewriter) leaf(p algebra.Pattern) algebra.Pattern {
	var open []rdf.Term // what may match a literal that is not canonical
	switch old := p.(type) {
	case *algebra.BGP:
		triples := slices.Clone(old.Triples)
		for i, t := range triples {
			if triples[i][ids.O] = w.regime.Canonical(t[ids.O]); w.isRespelled(t[ids.P]) {
				open = append(open, t[ids.O])
			}
		}
		if !slices.Equal(triples, old.Triples) {
			p = &algebra.BGP{Triples: triples}
		}
	case *algebra.PathPattern:
		if s, o := w.regime.Canonical(old.Subject), w.regime.Canonical(old.Object); s != old.Subject || o != old.Object {
			p = &algebra.PathPattern{Subject: s, Path: old.Path, Object: o}
		}
		if w.isRespelled(rdf.Var("any")) {
			open = append(open, old.Subject, old.Object)
		}
	}
	for _, t := range open {
		if t.Kind() == rdf.KindVariable {
			v := []algebra.Expr{algebra.Var(t.Value())}
			notLiteral := &algebra.Call{Func: algebra.Not, Args: []algebra.Expr{&algebra.Call{Func: "ISLITERAL", Args: v}}}
			cond := &algebra.Call{Func: algebra.Or, Args: []algebra.Expr{notLiteral, &algebra.Custom{IRI: isCanonical, Args: v}}}
			p = &algebra.Filter{Input: p, Cond: cond}
		}
	}
	return p
}

// isRespelled reports whether a predicate, or any if it is a variable, has an object
// that is not canonical.
func (w *rewriter) isRespelled(predicate rdf.Term) bool {
	if w.hidden.Len() == 0 {
		return false
	}
	pattern, mask := ids.Quad{ids.P: w.lookup(regime.Respelled)}, index.Mask(1<<ids.P)
	if predicate.Kind() != rdf.KindVariable {
		pattern[ids.S], mask = w.lookup(predicate), mask|1<<ids.S
	}
	n, err := w.hidden.Count(pattern, mask)
	w.err = cmp.Or(w.err, err)
	return n > 0
}

func (w *rewriter) lookup(t rdf.Term) ids.ID {
	id, err := w.dict.Lookup(termkey.Append(nil, t))
	w.err = cmp.Or(w.err, err)
	return id
}

func (w *rewriter) pattern(p algebra.Pattern) algebra.Pattern {
	if _, remote := p.(*algebra.Service); remote {
		return p
	}
	return w.leaf(algebra.Map(p, w.pattern, w.expr))
}

func (w *rewriter) expr(e algebra.Expr) algebra.Expr { return algebra.MapExpr(e, w.pattern, w.expr) }
