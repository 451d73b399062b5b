package planner

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// unfold rewrites the top of a path that is not a repetition as other patterns.
func (sym *symbols) unfold(pattern *algebra.PathPattern) algebra.Pattern {
	s, o := pattern.Subject, pattern.Object
	switch path := pattern.Path.(type) {
	case *algebra.Link:
		return triple(s, path.Predicate, o)
	case *algebra.Inverse:
		return &algebra.PathPattern{Subject: o, Path: path.Path, Object: s}
	case *algebra.NegatedSet:
		predicate := sym.hiddenName()
		args := []algebra.Expr{predicate}
		for _, excluded := range path.Predicates {
			args = append(args, &algebra.Const{Term: excluded})
		}
		return &algebra.Filter{Input: triple(s, rdf.Var(string(predicate)), o), Cond: call(algebra.Not, call(algebra.In, args...))}
	case *algebra.Alternative:
		union := &algebra.Union{}
		for _, choice := range path.Choices {
			union.Branches = append(union.Branches, &algebra.PathPattern{Subject: s, Path: choice, Object: o})
		}
		return union
	case *algebra.Sequence:
		join := &algebra.Join{}
		for i, step := range path.Steps {
			next := o
			if i < len(path.Steps)-1 {
				next = sym.hiddenTerm()
			}
			join.Parts, s = append(join.Parts, &algebra.PathPattern{Subject: s, Path: step, Object: next}), next
		}
		return join
	}
	return nil
}

func triple(s, p, o rdf.Term) algebra.Pattern { return &algebra.BGP{Triples: []rdf.Triple{{s, p, o}}} }

func (sym *symbols) hiddenTerm() rdf.Term { return rdf.Var(string(sym.hiddenName())) }
