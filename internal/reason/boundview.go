package reason

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// errUnbounded says that the bounds cannot tell, so the reasoner must take the whole graph.
var errUnbounded = errors.New("the bounds do not serve")

// bounded is the bounds of one graph, as one request uses them. Its premises keep its first error.
type bounded struct {
	*premises
	*findings
	reasoner *Reasoner
	ctx      context.Context
	snap     *storage.Snapshot // the store's
	req      *Request
	lower    closed
	upper    closed // once it has been needed
}

// findings is what is known of the bounds of a graph in one state.
type findings struct {
	*summary
	turn chan struct{} // held by the one that uses the rest

	checked   bool     // they are consistent
	useless   bool     // or they cannot tell
	doubts    []triple // the facts that the upper bound's contradictions rest on
	confirmed map[triple][]triple
	layers    map[*boundedQuery]*index.Set
}

func (b *bounded) fail(err error) { b.err = cmp.Or(b.err, err) }

// handOver checks that so many triples are few enough for the reasoner. If the whole
// graph is not many more, the reasoner had better take that: it is kept between queries.
func (b *bounded) handOver(triples int) {
	size, err := b.lower.scope.size(b.snap)
	fits := func(n int64) bool { return n*bytesPerTriple <= b.req.memory() }
	switch b.fail(err); {
	case fits(size) && int64(triples) > size/2 && b.reasoner.options.leastBounded == 0:
		b.fail(errUnbounded)
	case !fits(int64(triples)):
		b.fail(&errs.LimitError{Limit: "reasoning memory", Max: b.req.memory(), Unit: "bytes"})
	}
}

func (b *bounded) release() {
	if b.lower.release != nil {
		b.lower.release()
	}
}

// boundsOf returns the bounds of a scope with all that it imports.
func (r *Reasoner) boundsOf(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope) (*bounded, error) {
	for {
		if size, err := scope.size(snap); size < r.leastBounded() || err != nil {
			return nil, cmp.Or(err, errUnbounded)
		}
		lower, err := r.closureOf(ctx, snap, req, scope, false)
		if err != nil {
			return nil, err
		}
		b := &bounded{premises: newPremises(lower.hidden, lower.dict, lower.graph), reasoner: r, ctx: ctx, snap: snap, req: req, lower: lower}
		known, found := lower.bounds.Load(lower.graph)
		if !found {
			s, _ := b.premises.summary()
			known = &findings{summary: s, turn: make(chan struct{}, 1), confirmed: map[triple][]triple{}, layers: map[*boundedQuery]*index.Set{}}
		}
		if !found && b.err == nil {
			known, _ = lower.bounds.LoadOrStore(lower.graph, known)
		}
		b.findings = known.(*findings)
		if wider := b.withImports(scope); b.err == nil && len(wider.Graphs) == len(scope.Graphs) {
			return b, nil
		} else if b.release(); b.err != nil {
			return nil, b.err
		} else {
			scope = wider
		}
	}
}

func (b *bounded) withImports(scope Scope) Scope {
	if b.findings.summary == nil {
		b.fail(errUnbounded)
		return scope
	}
	for _, iri := range b.Imports {
		graph, found, err := storedOntology(b.snap, rdf.IRI(iri))
		isGiven := slices.ContainsFunc(b.req.Direct.Imports, func(in *Import) bool { return in.IRI.Value() == iri })
		if b.fail(err); !found || isGiven {
			b.fail(errUnbounded)
		} else if !scope.has(graph) {
			scope.Graphs = slices.Sorted(slices.Values(append(slices.Clone(scope.Graphs), graph)))
		}
	}
	return scope
}

// use runs decide on consistent bounds, which no other request adds findings to meanwhile.
func (b *bounded) use(decide func()) error {
	select {
	case b.turn <- struct{}{}:
	case <-b.ctx.Done():
		return context.Cause(b.ctx)
	}
	defer func() { <-b.turn }()
	if b.useless {
		return errUnbounded
	}
	if !b.checked {
		b.checkConsistent()
		b.checked, b.useless = b.err == nil, errors.Is(b.err, errUnbounded)
	}
	if b.err == nil {
		decide()
	}
	return typed(b.err, b.place)
}

func (b *bounded) place(t rdf.Triple) (rdf.Quad, error) {
	quads, err := whyAsserted(b.snap, b.lower.scope, t)
	return append(quads, rdf.Quad{})[0], err
}

func (r *Reasoner) prepareOWLDL(ctx context.Context, snap *storage.Snapshot, req *Request, w *Rewriting) (View, error) {
	v, err := r.prepareBounded(ctx, snap, req, w)
	if errors.Is(err, errUnbounded) {
		req.Query = w.query
		v, err = r.prepareDirect(ctx, snap, req)
	}
	v.Functions = w.functions
	return v, err
}

// prepareBounded is Prepare for owl-dl, or else fails with errUnbounded.
func (r *Reasoner) prepareBounded(ctx context.Context, snap *storage.Snapshot, req *Request, w *Rewriting) (View, error) {
	scope, err := w.onlyScope(snap, req)
	if err != nil {
		return View{}, err
	}
	b, err := r.boundsOf(ctx, snap, req, scope)
	if err != nil {
		return View{}, err
	}
	v := plainView(snap, req)
	v.Warnings, v.Release = b.Warnings, b.lower.release
	err = b.use(func() {
		if w.bounded == nil || w.bounded.digest != b.Digest {
			w = new(*w)
			if w.bounded = b.split(w.query); b.err != nil {
				return
			}
		}
		v.Rewriting = w
		b.read(&v, scope)
	})
	if err != nil {
		b.release()
	}
	return v, err
}

// onlyScope returns the one graph or merge that a query reads.
func (w *Rewriting) onlyScope(snap *storage.Snapshot, req *Request) (Scope, error) {
	if !w.hasGraph {
		return defaultScope(snap, req.Query.Dataset, req.Union)
	}
	scope, err := w.namedGraphs(snap, req.Query.Dataset)
	if w.byDefault || w.anyNamed || len(scope.Graphs) != 1 {
		return Scope{}, cmp.Or(err, errUnbounded)
	}
	return scope, err
}

// read makes v read the lower bound, and what the reasoner confirms beyond it.
func (b *bounded) read(v *View, asked Scope) {
	q, c := v.Rewriting.bounded, b.lower
	// An import may have made the default graph wider than the query says.
	isMerge := c.release != nil || c.id.union
	if !q.serves || (isMerge || !asked.has(c.graph)) && v.Rewriting.hasGraph {
		b.fail(errUnbounded)
		return
	}
	for _, t := range q.individuals {
		if !b.holds(c, triple{b.id(t), b.id(rdfType), b.id(owlThing)}) {
			b.fail(errUnbounded)
			return
		}
	}
	v.Query, v.Source.Dict, v.Source.Layers = q.query, c.dict, []*index.Set{c.asserted, c.visible}
	if isMerge {
		v.Query, v.Union = q.overUnion, true
	}
	if confirmed := b.between(q); confirmed != nil {
		v.Source.Layers = append(v.Source.Layers, confirmed)
	}
	var verbatim []ids.ID
	for _, t := range q.annotations {
		id := b.id(t)
		copies, err := c.visible.Count(ids.Quad{ids.P: id}, 1<<ids.P)
		if b.fail(err); copies > 0 || c.names.any() || len(c.respelled) > 0 {
			verbatim = append(verbatim, id)
		}
	}
	v.Source.Overlay = newOverlay([]*state{c.state}, verbatim, b.req.memory())
}

// whyBounded is Why for owl-dl, or else fails with errUnbounded.
func (r *Reasoner) whyBounded(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope, t rdf.Triple) ([]rdf.Quad, error) {
	var quads []rdf.Quad
	b, err := r.boundsOf(ctx, snap, req, scope)
	if err != nil {
		return nil, err
	}
	defer b.release()
	err = b.use(func() {
		s := splitter{boundedQuery{serves: !isAboutSchema(t)}, b}
		if fact := s.fact(t); !s.serves {
			b.fail(errUnbounded)
		} else if len(s.facts) == 0 {
			quads, b.err = whyAsserted(snap, b.lower.scope, t)
		} else {
			quads = b.why(t, triple{b.id(fact[0]), b.id(fact[1]), b.id(fact[2])})
		}
	})
	return quads, err
}

func (b *bounded) why(t rdf.Triple, goal triple) (quads []rdf.Quad) {
	var facts []triple // with the schema, they entail t if the graph does
	switch {
	case slices.Contains(goal[:], ids.None):
	case b.holds(b.lower, goal):
		facts = b.proof(goal)
	case !b.Exact && b.holds(b.upperBound(), goal):
		facts = b.relevant(append(b.contradictions(), goal), false)
	}
	b.withFacts(facts, func(o *direct.Ontology) error {
		triples, entailed, err := o.Why(b.ctx, t)
		if err != nil || !entailed {
			return cmp.Or(badQuestion("the triple", err), ErrNotEntailed)
		}
		quads, err = placed(triples, b.place)
		return err
	})
	return quads
}

// proof returns asserted triples from which the lower bound derives a fact.
func (b *bounded) proof(goal triple) []triple {
	work, closure := b.open(b.lower)
	if b.err != nil {
		return nil
	}
	causes, _, err := closure.Explain(b.ctx, work, b.lower.snap, ids.Quad{goal[0], goal[1], goal[2], b.graph})
	b.fail(err)
	return causes
}

// holds reports whether a closure has a well-formed triple.
func (b *bounded) holds(c closed, t triple) bool {
	q, mask := ids.Quad{t[0], t[1], t[2], c.graph}, index.WholeTriple|1<<ids.G
	for i := 0; i < len(t) && c.names.any(); i++ {
		if thing := c.names.thingOf(t[i], c.graph); thing != nil {
			q[i] = thing.representative
		}
	}
	if c.id.union {
		mask = index.WholeTriple
	}
	n, err := c.count(q, mask)
	b.fail(err)
	return n > 0
}

// upperBound returns it, and fails if it is of no use.
func (b *bounded) upperBound() closed {
	if b.upper.state != nil {
		return b.upper
	}
	id, err := closureID{upperBound, b.lower.id.union}, error(nil)
	if b.upper = b.lower; b.lower.release == nil {
		b.upper.state, err = b.reasoner.states.of(id, b.lower.snap)
	} else {
		b.upper.state, err = readState(id, b.lower.snap, b.dict, nil)
	}
	b.fail(err)
	p := newPremises(b.upper.hidden, b.dict, b.graph)
	p.each(ids.None, p.id(regime.Void), func(triple) { b.fail(errUnbounded) })
	b.fail(p.err)
	return b.upper
}
