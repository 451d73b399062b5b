package naive

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// instantiate fills template with each solution, with fresh blank nodes each
// time, and leaves out what is not a valid quad.
func instantiate(template []rdf.Quad, solutions []solution) []rdf.Quad {
	var out []rdf.Quad
	for _, mu := range solutions {
		fresh := rdf.NewScope()
		fill := func(t rdf.Term) rdf.Term {
			return nested.Map(t, func(leaf rdf.Term) rdf.Term {
				if leaf.Kind() == rdf.KindBlank {
					return fresh.Blank(leaf.Value())
				}
				return mu.apply(leaf)
			})
		}
		for _, q := range template {
			if q = (rdf.Triple{fill(q.Subject), fill(q.Predicate), fill(q.Object)}).In(fill(q.Graph)); q.Validate() == nil {
				out = append(out, q)
			}
		}
	}
	return out
}

func construct(template rdf.Graph, solutions []solution) rdf.Graph {
	filled := Store{Quads: instantiate(quadsIn(template, rdf.Term{}), solutions)}
	return filled.merge(rdf.Term{})
}

func quadsIn(triples rdf.Graph, graph rdf.Term) []rdf.Quad {
	var quads []rdf.Quad
	for _, t := range triples {
		quads = append(quads, t.In(graph))
	}
	return quads
}

// describe returns the triples about each target, and about the blank nodes
// that those lead to.
func describe(g rdf.Graph, targets []rdf.Term, solutions []solution) rdf.Graph {
	subjects := slices.Clone(targets)
	for _, mu := range solutions {
		for _, t := range targets {
			subjects = append(subjects, mu.apply(t))
		}
	}
	subjects = distinct(subjects)
	var out rdf.Graph
	for i := 0; i < len(subjects); i++ {
		for _, t := range g {
			if t[0] != subjects[i] {
				continue
			}
			out = append(out, t)
			if t[2].Kind() == rdf.KindBlank && !slices.Contains(subjects, t[2]) {
				subjects = append(subjects, t[2])
			}
		}
	}
	return out
}

func tripleRows(g rdf.Graph) [][]rdf.Term {
	var rows [][]rdf.Term
	for _, t := range g {
		rows = append(rows, t[:])
	}
	return rows
}
