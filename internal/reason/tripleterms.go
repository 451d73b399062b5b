package reason

import (
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// unfold replaces each triple term by a blank node that has its parts as properties,
// and the given classes. A triple term is transparent, so what the rules conclude of
// a part, such as that it is ill-typed or the same as something else, holds there too.
func unfold(quads []rdf.Quad, r regime.Regime, classes ...rdf.Term) []rdf.Quad {
	u := unfolding{classes: classes, scope: rdf.NewScope(), nodes: map[rdf.Term]rdf.Term{}, described: map[[2]rdf.Term]bool{}}
	for _, q := range quads {
		if q.Object.Kind() == rdf.KindTriple {
			q.Object = u.node(nested.Map(q.Object, r.Canonical), q.Graph)
		}
		u.quads = append(u.quads, q)
	}
	return u.quads
}

type unfolding struct {
	quads     []rdf.Quad
	classes   []rdf.Term
	scope     rdf.Scope
	nodes     map[rdf.Term]rdf.Term // by triple term
	described map[[2]rdf.Term]bool  // by node and graph
}

// node returns the term that stands for t in a graph.
func (u *unfolding) node(t, graph rdf.Term) rdf.Term {
	parts, ok := t.Triple()
	if !ok {
		return t
	}
	node, known := u.nodes[t]
	if !known {
		node = u.scope.Blank(strconv.Itoa(len(u.nodes)))
		u.nodes[t] = node
	}
	if key := [2]rdf.Term{node, graph}; !u.described[key] {
		u.described[key] = true
		for i, part := range parts {
			object := u.node(part, graph)
			u.quads = append(u.quads, rdf.Triple{node, nested.PartPredicates[i], object}.In(graph))
		}
		for _, class := range u.classes {
			u.quads = append(u.quads, rdf.Triple{node, rdf.IRI(vocab.RDFType), class}.In(graph))
		}
	}
	return node
}

// unfoldPremises is unfold, with what RDF 1.2 Semantics adds to the named regime.
func unfoldPremises(quads []rdf.Quad, r regime.Regime, name string) []rdf.Quad {
	reifies, proposition := rdf.IRI(vocab.RDFReifies), rdf.IRI(vocab.RDFS+"Proposition")
	axioms := []rdf.Triple{{reifies, rdf.IRI(vocab.RDFType), rdf.IRI(vocab.RDF + "Property")}}
	switch name {
	case regime.RDF:
		quads = unfold(quads, r)
	case regime.RDFS, regime.D:
		quads = unfold(quads, r, proposition)
		axioms = append(axioms,
			rdf.Triple{reifies, rdf.IRI(vocab.RDFS + "domain"), rdf.IRI(vocab.RDFS + "Resource")},
			rdf.Triple{reifies, rdf.IRI(vocab.RDFS + "range"), proposition})
	default:
		return unfold(quads, r)
	}
	graphs := map[rdf.Term]bool{{}: true}
	for _, q := range quads {
		graphs[q.Graph] = true
		if q.Predicate == nested.PartPredicates[1] { // rdfD2 covers predicates within triple terms too
			quads = append(quads, rdf.Triple{q.Object, rdf.IRI(vocab.RDFType), rdf.IRI(vocab.RDF + "Property")}.In(q.Graph))
		}
	}
	for graph := range graphs {
		for _, axiom := range axioms {
			quads = append(quads, axiom.In(graph))
		}
	}
	return quads
}

// byValue returns quads with every literal, at any depth, in its canonical spelling.
func byValue(quads []rdf.Quad, r regime.Regime) []rdf.Quad {
	quads = slices.Clone(quads)
	for i := range quads {
		quads[i].Object = nested.Map(quads[i].Object, r.Canonical)
	}
	return quads
}
