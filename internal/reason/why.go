package reason

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNotEntailed reports a triple that has no explanation, since it does not hold.
var ErrNotEntailed = errors.New("the triple is not entailed")

// Why returns asserted quads from which a triple follows in the default graph of a
// request. Of the request's query only the dataset counts.
func (r *Reasoner) Why(ctx context.Context, snap *storage.Snapshot, req Request, t rdf.Triple) ([]rdf.Quad, error) {
	if req.Query == nil {
		req.Query = new(algebra.Query)
	}
	scope, err := defaultScope(snap, req.Query.Dataset, req.Union)
	if err != nil {
		return nil, err
	}
	if isSimple(req.Regime) {
		return whyAsserted(snap, scope, t)
	}
	if err := checkOn(snap, req.Regime); err != nil {
		return nil, err
	}
	if req.Regime == regime.OWLDL {
		if quads, err := r.whyBounded(ctx, snap, &req, scope, t); !errors.Is(err, errUnbounded) {
			return quads, err
		}
		return r.whyDirect(ctx, snap, &req, scope, t)
	}
	c, err := r.defaultGraph(ctx, snap, &req, false)
	if err != nil {
		return nil, err
	}
	if c.release != nil {
		defer c.release()
	}
	if quads, err := whyAsserted(snap, scope, t); !errors.Is(err, ErrNotEntailed) {
		return quads, err
	}
	t[ids.O] = regime.New(req.Regime, datatypesOf(snap, req.Regime)).Canonical(t[ids.O])
	goal := ids.Quad{ids.G: c.graph}
	for i, term := range t {
		if goal[i], err = lookup(c.dict, term); goal[i] == ids.None {
			return nil, cmp.Or(err, ErrNotEntailed)
		}
	}
	return r.explain(ctx, snap, &req, c, goal)
}

func whyAsserted(snap *storage.Snapshot, scope Scope, t rdf.Triple) (_ []rdf.Quad, err error) {
	var pattern ids.Quad
	for i, term := range t {
		if pattern[i], err = lookup(snap.Dict(), term); pattern[i] == ids.None {
			return nil, cmp.Or(err, ErrNotEntailed)
		}
	}
	found := false
	err = snap.Layer(storage.Asserted).Match(pattern, index.WholeTriple, func(q ids.Quad) error {
		found = found || scope.has(q[ids.G])
		return nil
	})
	if !found || err != nil {
		return nil, cmp.Or(err, ErrNotEntailed)
	}
	q, err := scope.quadOf(snap, [3]ids.ID(pattern[:3]))
	return []rdf.Quad{q}, err
}

// explain returns the quads of snap from which a fact of c follows.
func (r *Reasoner) explain(ctx context.Context, snap *storage.Snapshot, req *Request, c closed, goal ids.Quad) ([]rdf.Quad, error) {
	work := datalog.Work{Terms: c.dict.Writer(), Memory: req.memory()}
	closure, err := r.open(work.Terms, c.id, datatypesOf(snap, req.Regime))
	if err != nil {
		return nil, err
	}
	causes, holds, err := closure.Explain(ctx, work, c.snap, goal)
	if !holds || err != nil {
		return nil, cmp.Or(err, ErrNotEntailed)
	}
	quads := make([]rdf.Quad, len(causes))
	for i := 0; i < len(causes) && err == nil; i++ {
		quads[i], err = c.scope.quadOf(snap, causes[i])
	}
	return quads, err
}

// checkConsistent returns an *InconsistentError if the graph of c contradicts itself.
func (r *Reasoner) checkConsistent(ctx context.Context, snap *storage.Snapshot, req *Request, c closed) error {
	i, found := slices.BinarySearchFunc(c.clashes, c.graph, func(q ids.Quad, graph ids.ID) int { return cmp.Compare(q[ids.G], graph) })
	if !found {
		return nil
	}
	// The triples of a merge stay the same when they move between its graphs.
	known, _ := c.explained.Load(c.graph)
	if e, _ := known.(*InconsistentError); e != nil && c.release == nil {
		return &InconsistentError{e.Regime, e.Reason, slices.Clone(e.Quads)}
	}
	reason, err := c.dict.Term(c.clashes[i][ids.O])
	if err != nil {
		return err
	}
	e := &InconsistentError{Regime: req.Regime, Reason: reason.Value()}
	e.Quads, err = r.explain(ctx, snap, req, c, c.clashes[i])
	if _, tooLarge := errors.AsType[*errs.LimitError](err); err != nil && (!tooLarge || ctx.Err() != nil) {
		return err
	} else if err == nil {
		c.explained.Store(c.graph, &InconsistentError{e.Regime, e.Reason, slices.Clone(e.Quads)})
	}
	return e
}
