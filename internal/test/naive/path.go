package naive

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// pair is the two ends of a path.
type pair struct{ from, to rdf.Term }

// free stands for a variable at one end of a path.
var free = rdf.Var("")

func (e *evaluator) pathPattern(p *algebra.PathPattern, in scope) []solution {
	from, to := in.outer.apply(p.Subject), in.outer.apply(p.Object)
	var out []solution
	for _, ends := range e.pairs(in.graph, unlessOpen(p.Subject, from), p.Path, unlessOpen(p.Object, to)) {
		if mu, ok := unify([]rdf.Term{from, to}, []rdf.Term{ends.from, ends.to}); ok {
			out = append(out, mu)
		}
	}
	return out
}

// unlessOpen returns the value of an end. A triple term that is written with variables
// is matched against what the path gives, and is never a constant that reaches itself.
func unlessOpen(written, value rdf.Term) rdf.Term {
	if algebra.IsOpen(written) {
		return free
	}
	return value
}

func fits(end, node rdf.Term) bool { return isVar(end) || end == node }

// pairs follows section 18.4. Each of from and to is a term or a variable.
func (e *evaluator) pairs(g rdf.Graph, from rdf.Term, path algebra.Path, to rdf.Term) []pair {
	if !e.spend(len(g)) {
		return nil
	}
	var out []pair
	switch path := path.(type) {
	case *algebra.Link:
		return edges(g, from, to, func(p rdf.Term) bool { return p == path.Predicate })
	case *algebra.NegatedSet:
		return edges(g, from, to, func(p rdf.Term) bool { return !slices.Contains(path.Predicates, p) })
	case *algebra.Inverse:
		return reversed(e.pairs(g, to, path.Path, from))
	case *algebra.Alternative:
		for _, choice := range path.Choices {
			out = append(out, e.pairs(g, from, choice, to)...)
		}
	case *algebra.Sequence:
		return e.sequence(g, from, path.Steps, to)
	case *algebra.Repeat:
		return e.repeat(g, from, path, to)
	}
	return out
}

func edges(g rdf.Graph, from, to rdf.Term, follow func(predicate rdf.Term) bool) []pair {
	var out []pair
	for _, t := range g {
		if fits(from, t[0]) && follow(t[1]) && fits(to, t[2]) {
			out = append(out, pair{t[0], t[2]})
		}
	}
	return out
}

func reversed(pairs []pair) []pair {
	for i, p := range pairs {
		pairs[i] = pair{p.to, p.from}
	}
	return pairs
}

// sequence joins its steps on fresh variables.
func (e *evaluator) sequence(g rdf.Graph, from rdf.Term, steps []algebra.Path, to rdf.Term) []pair {
	if len(steps) == 1 {
		return e.pairs(g, from, steps[0], to)
	}
	var out []pair
	rest := e.sequence(g, free, steps[1:], to)
	for _, first := range e.pairs(g, from, steps[0], free) {
		if !e.spend(len(rest)) {
			return nil
		}
		for _, second := range rest {
			if first.to == second.from {
				out = append(out, pair{first.from, second.to})
			}
		}
	}
	return out
}

func (e *evaluator) repeat(g rdf.Graph, from rdf.Term, r *algebra.Repeat, to rdf.Term) []pair {
	if isVar(from) && !isVar(to) {
		back := &algebra.Repeat{Path: &algebra.Inverse{Path: r.Path}, Zero: r.Zero, Many: r.Many}
		return reversed(e.repeat(g, to, back, from))
	}
	starts := []rdf.Term{from}
	if isVar(from) {
		starts = nodes(g)
	}
	var out []pair
	for _, start := range starts {
		for _, end := range e.reach(g, start, r) {
			if fits(to, end) {
				out = append(out, pair{start, end})
			}
		}
	}
	return out
}

// reach returns each node that r leads to from start, once.
func (e *evaluator) reach(g rdf.Graph, start rdf.Term, r *algebra.Repeat) []rdf.Term {
	var reached []rdf.Term
	if r.Zero {
		reached = append(reached, start)
	}
	for todo := []rdf.Term{start}; len(todo) > 0; todo = todo[1:] {
		for _, step := range e.pairs(g, todo[0], r.Path, free) {
			if !slices.Contains(reached, step.to) {
				reached = append(reached, step.to)
				if r.Many {
					todo = append(todo, step.to)
				}
			}
		}
	}
	return reached
}

func nodes(g rdf.Graph) []rdf.Term {
	var all []rdf.Term
	for _, t := range g {
		all = append(all, t[0], t[2])
	}
	return distinct(all)
}
