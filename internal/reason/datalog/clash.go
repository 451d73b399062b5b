package datalog

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Clash is an inconsistency, and asserted quads that are enough to cause it.
type Clash struct {
	Reason string
	Quads  []rdf.Quad
}

// explainEffort bounds the search for the causes of a clash.
const explainEffort = 200_000

// Clash returns one of the inconsistencies of the store, or nil if it has none.
func (c *Closure) Clash(ctx context.Context, txn *storage.Txn) (*Clash, error) {
	now, err := txn.Current()
	if err != nil {
		return nil, err
	}
	var marker ids.Quad
	err = now.Layer(c.layers[hidden]).Match(ids.Quad{ids.P: c.theory.clash}, 1<<ids.P, func(q ids.Quad) error {
		marker = q
		return errEnough
	})
	if marker == (ids.Quad{}) {
		return nil, err
	}
	r := c.start(ctx, txn, marker[ids.G])
	clash := &Clash{Reason: r.term(marker[ids.O]).Value()}
	var graph rdf.Term
	if r.graph != ids.None {
		graph = r.term(r.graph)
	}
	for _, f := range r.causes(fact(marker[:3])) {
		clash.Quads = append(clash.Quads, rdf.Triple{r.term(f[0]), r.term(f[1]), r.term(f[2])}.In(graph))
	}
	return clash, r.finish()
}

// causes returns the asserted triples in a proof of f. If there is none within
// reach, it settles for one triple that mentions the subject of f.
func (r *run) causes(f fact) (causes []fact) {
	p := prover{
		reader: r.reader, program: r.closure.programOf(r.reader), isGiven: r.givens(),
		isGone: func(*fact) bool { return false }, width: 4 * defaultTuning.Width, effort: explainEffort,
	}
	grounds := []fact{f}
	if p.prove(f) {
		grounds = p.grounds(f)
	}
	var terms []ids.ID // whose mere use is a ground
	for _, g := range grounds {
		if r.hasIn(asserted, &g) {
			causes = append(causes, g)
		} else if _, isAxiom := r.theory.axioms[g]; !isAxiom {
			terms = append(terms, g[ids.S])
		}
	}
	for _, t := range terms {
		mentioned := slices.ContainsFunc(causes, func(f fact) bool { return slices.Contains(f[:], t) })
		if use, found := r.use(t); found && !mentioned {
			causes = append(causes, use)
		}
	}
	return causes
}
