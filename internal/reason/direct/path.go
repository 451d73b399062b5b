package direct

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// MatchPath is Match for a property path, each step of which is an entailed triple.
func (o *Ontology) MatchPath(ctx context.Context, p *algebra.PathPattern) (Solutions, error) {
	if algebra.IsOpen(p.Subject) || algebra.IsOpen(p.Object) {
		return Solutions{}, openTerm()
	}
	from, to, backward := p.Subject, p.Object, false
	if from.Kind() == rdf.KindVariable && to.Kind() != rdf.KindVariable {
		from, to, backward = to, from, true
	}
	w := pathWalk{query: o.newQuery(ctx, []rdf.Triple{{from, to}}), edges: map[algebra.Path]*edges{}}
	s := Solutions{Variables: w.variables}
	starts := []rdf.Term{from}
	if from.Kind() == rdf.KindVariable {
		var err error
		if starts, err = w.starts(p.Path); err != nil {
			return s, err
		}
	}
	for _, start := range starts {
		ends, err := w.follow(p.Path, []rdf.Term{start}, backward)
		if err != nil {
			return s, err
		}
		for _, end := range ends {
			switch {
			case to.Kind() != rdf.KindVariable && end == to:
				s.Rows = append(s.Rows, nil)
			case to.Kind() != rdf.KindVariable, from == to && start != end:
			case len(s.Variables) == 1:
				s.Rows = append(s.Rows, []rdf.Term{end})
			default:
				s.Rows = append(s.Rows, []rdf.Term{start, end})
			}
		}
		if err := w.checkSize(len(s.Rows)); err != nil {
			return s, err
		}
	}
	return s, nil
}

type pathWalk struct {
	*query
	edges map[algebra.Path]*edges // of each link and negated set
}

type edges struct{ forward, backward map[rdf.Term][]rdf.Term }

// edgesOf lists the entailed triples that one step of a path can take.
func (w *pathWalk) edgesOf(step algebra.Path, predicate rdf.Term, excluded []rdf.Term) (*edges, error) {
	if e := w.edges[step]; e != nil {
		return e, nil
	}
	s, err := w.Match(w.ctx, []rdf.Triple{{rdf.Var("s"), predicate, rdf.Var("o")}})
	e := &edges{map[rdf.Term][]rdf.Term{}, map[rdf.Term][]rdf.Term{}}
	for _, r := range s.Rows {
		if from, to := r[0], r[len(r)-1]; len(r) == 2 || !slices.Contains(excluded, r[1]) {
			e.forward[from], e.backward[to] = append(e.forward[from], to), append(e.backward[to], from)
		}
	}
	w.edges[step] = e
	return e, err
}

// starts returns the terms where a path can begin: the nodes of the graph, and
// those that only entailed triples have, such as owl:Nothing.
func (w *pathWalk) starts(p algebra.Path) (terms []rdf.Term, _ error) {
	if _, err := w.follow(p, nil, false); err != nil { // lists the edges of every step
		return nil, err
	}
	isNode := make([]bool, w.Graph.NumNodes())
	for _, t := range w.Graph.Triples() {
		isNode[t.S], isNode[t.O] = true, true
	}
	for n := range mapping.Node(len(isNode)) {
		t := w.Graph.Term(n)
		for _, e := range w.edges {
			isNode[n] = isNode[n] || e.forward[t] != nil || e.backward[t] != nil
		}
		if isNode[n] {
			terms = append(terms, t)
		}
	}
	return terms, nil
}

// follow returns where p leads from each of some terms, as a multiset.
func (w *pathWalk) follow(p algebra.Path, from []rdf.Term, backward bool) (to []rdf.Term, err error) {
	var e *edges
	switch p := p.(type) {
	case *algebra.Link:
		e, err = w.edgesOf(p, p.Predicate, nil)
	case *algebra.NegatedSet:
		e, err = w.edgesOf(p, rdf.Var("p"), p.Predicates)
	case *algebra.Inverse:
		return w.follow(p.Path, from, !backward)
	case *algebra.Repeat:
		return w.repeat(p, from, backward)
	case *algebra.Sequence:
		steps := slices.Clone(p.Steps)
		if backward {
			slices.Reverse(steps)
		}
		for i := 0; i < len(steps) && err == nil; i++ {
			from, err = w.follow(steps[i], from, backward)
		}
		return from, err
	case *algebra.Alternative:
		for _, choice := range p.Choices {
			more, err := w.follow(choice, from, backward)
			if err != nil {
				return nil, err
			}
			to = append(to, more...)
		}
		return to, w.checkSize(len(to))
	}
	for i := 0; i < len(from) && err == nil; i++ {
		if backward {
			to = append(to, e.backward[from[i]]...)
		} else {
			to = append(to, e.forward[from[i]]...)
		}
		if err = w.step(); err == nil {
			err = w.checkSize(len(to))
		}
	}
	return to, err
}

func (w *pathWalk) repeat(p *algebra.Repeat, from []rdf.Term, backward bool) (to []rdf.Term, _ error) {
	if len(from) == 0 {
		return w.follow(p.Path, nil, backward)
	}
	for _, start := range from {
		seen := map[rdf.Term]bool{start: p.Zero}
		if p.Zero {
			to = append(to, start)
		}
		for frontier := []rdf.Term{start}; len(frontier) > 0; {
			next, err := w.follow(p.Path, frontier, backward)
			if err != nil {
				return nil, err
			}
			frontier = nil
			for _, t := range next {
				if !seen[t] {
					seen[t], to, frontier = true, append(to, t), append(frontier, t)
				}
			}
			if !p.Many {
				break
			}
		}
		if err := w.checkSize(len(to)); err != nil {
			return nil, err
		}
	}
	return to, nil
}
