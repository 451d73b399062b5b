package reason

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/rdf"
)

// EntailsDirect is Entails for owl-dl. Of the request, only its memory and its
// DirectOptions count. An import may also be a named graph of g.
func EntailsDirect(ctx context.Context, g, h []rdf.Quad, req Request, datatypes []string) (entailed bool, warnings []string, _ error) {
	if len(datatypes) > 0 {
		return false, nil, errDirectDatatypes
	}
	if err := checkApart(h); err != nil {
		return false, nil, err
	}
	e := entailment{ctx: ctx, req: req}
	var premises, conclusions []rdf.Term
	e.premises, premises = graphsOf(g)
	e.conclusions, conclusions = graphsOf(h)
	if conclusions == nil {
		conclusions = []rdf.Term{{}}
	}
	checked := map[rdf.Term]bool{}
	entailed = true
	for _, name := range conclusions {
		checked[name] = true
		consistent, follows, err := e.check(name, entailed)
		if !consistent || err != nil {
			return err == nil, e.warnings, err
		}
		entailed = follows
	}
	// As in the other regimes, one inconsistent graph makes the dataset so.
	for i := 0; i < len(premises) && !entailed; i++ {
		if !checked[premises[i]] {
			consistent, _, err := e.check(premises[i], false)
			if err != nil && !errors.Is(err, ErrNotDL) {
				return false, e.warnings, err
			}
			entailed = err == nil && !consistent
		}
	}
	return entailed, e.warnings, nil
}

// checkApart refuses a conclusion whose graphs cannot be decided one by one.
func checkApart(h []rdf.Quad) error {
	home := map[rdf.Term]rdf.Term{}
	for _, q := range h {
		tied := q.Graph.Kind() == rdf.KindBlank
		for _, t := range q.Triple() {
			if graph, seen := home[t]; t.Kind() == rdf.KindBlank {
				tied, home[t] = tied || seen && graph != q.Graph, q.Graph
			}
		}
		if tied {
			return errs.Invalid(fmt.Errorf("under owl-dl, a blank node of the conclusion can neither name a graph nor be in two: %v", q))
		}
	}
	return nil
}

func graphsOf(quads []rdf.Quad) (graphs map[rdf.Term][]rdf.Triple, names []rdf.Term) {
	graphs = map[rdf.Term][]rdf.Triple{}
	for _, q := range quads {
		if graphs[q.Graph] == nil {
			names = append(names, q.Graph)
		}
		graphs[q.Graph] = append(graphs[q.Graph], q.Triple())
	}
	return graphs, names
}

type entailment struct {
	ctx                   context.Context
	req                   Request
	premises, conclusions map[rdf.Term][]rdf.Triple
	warnings              []string
}

// closed adds triples to c, with their imports.
func (e *entailment) closed(c *importClosure, triples []rdf.Triple) error {
	add := func(triples []rdf.Triple) {
		for _, t := range triples {
			c.graph.AddTerms(t)
		}
	}
	add(triples)
	return c.close(func(iri rdf.Term) (bool, error) {
		add(e.premises[iri])
		c.used = append(c.used, &Import{iri, e.premises[iri]})
		return e.premises[iri] != nil, nil
	})
}

// check tells whether a graph of the premises is consistent and, if asked, whether
// it entails the graph of the conclusion that has its name.
func (e *entailment) check(name rdf.Term, ask bool) (consistent, follows bool, _ error) {
	premise := newImportClosure(e.req.Direct.Imports)
	var o *direct.Ontology
	err := e.closed(premise, e.premises[name])
	if err == nil {
		o, err = direct.Open(e.ctx, premise.graph, direct.Options{Memory: e.req.memory(), Progress: e.req.Direct.Progress})
	}
	if err != nil {
		return false, false, typed(err, premise.givenPlacer(name))
	}
	e.warnings = append(e.warnings, o.Warnings...)
	if consistent, err = o.Consistent(e.ctx); !consistent || !ask || err != nil {
		return consistent, false, err
	}
	conclusion := newImportClosure(e.req.Direct.Imports)
	maps.Copy(conclusion.present, premise.present) // what the premise holds, it entails
	if err = e.closed(conclusion, e.conclusions[name]); err == nil {
		follows, err = o.Entails(e.ctx, conclusion.graph)
	}
	return true, follows, badQuestion("the conclusion", err)
}
