package reason

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// ErrOff reports a query under a regime that is not switched on.
var ErrOff = errors.New("entailment regime is off")

// Request is a query to answer under a regime.
type Request struct {
	Regime string // "" is the simple one
	Query  *algebra.Query
	Union  bool  // its default graph is the union of all graphs, unless it has a dataset
	Memory int64 // zero is plan.DefaultMemory
	Direct DirectOptions
	// Earlier may be the Rewriting of an earlier View. If it is of the same query, the
	// new View has the same Query as that one, whose plan can then be used again.
	Earlier *Rewriting
}

func (req *Request) memory() int64 { return cmp.Or(req.Memory, plan.DefaultMemory) }

// View is how to answer a query under a regime.
type View struct {
	Source    plan.Source              // all but its Stats
	Query     *algebra.Query           // the very query given, unless it had to be rewritten
	Union     bool                     // as the planner is to take it
	Functions map[string]expr.Function // that the rewritten query calls
	Rewriting *Rewriting
	Warnings  []string // about the ontology, under owl-dl
	Release   func()   // if set, it must be called once Source is no longer read
}

// plainView returns the View in which req sees the asserted quads.
func plainView(snap *storage.Snapshot, req *Request) View {
	return View{Query: req.Query, Union: req.Union, Source: plan.Source{
		Dict: snap.Dict(), Layers: []*index.Set{snap.Layer(storage.Asserted)}, Graphs: snap.Layer(storage.Graphs),
	}}
}

func checkOn(snap *storage.Snapshot, name string) error {
	if err := regime.Check(name); err != nil {
		return errs.Invalid(err)
	}
	if !(closureID{regime: name}).isOn(snap) {
		return fmt.Errorf("%w: %s has not been enabled for this store", ErrOff, name)
	}
	return nil
}

// Prepare returns the View for a request. The error may be ErrOff, a
// *errs.LimitError, or an *InconsistentError or a *NotDLError for a graph that the query reads.
func (r *Reasoner) Prepare(ctx context.Context, snap *storage.Snapshot, req Request) (View, error) {
	v := plainView(snap, &req)
	if isSimple(req.Regime) {
		return v, nil
	}
	if err := checkOn(snap, req.Regime); err != nil {
		return View{}, err
	}
	w := rewriting(snap, &req)
	if req.Regime == regime.OWLDL {
		return r.prepareOWLDL(ctx, snap, &req, w)
	}
	v.Query, v.Functions, v.Rewriting = w.query, w.functions, w
	graphs, err := r.stored(snap, closureID{regime: req.Regime})
	if err == nil && len(graphs.clashes) > 0 {
		err = r.checkNamed(ctx, snap, &req, graphs, &w.reading)
	}
	if err != nil {
		return View{}, err
	}
	v.Source.Layers = append(v.Source.Layers, graphs.visible)
	parts := []*state{graphs.state}
	if w.byDefault {
		c, err := r.defaultGraph(ctx, snap, &req, w.hasGraph)
		if err != nil {
			return View{}, err
		}
		if c.state != graphs.state {
			parts = v.readMerge(c, parts, req.Query.Dataset != nil)
		}
	}
	v.Source.Overlay = newOverlay(parts, nil, req.memory())
	return v, nil
}

// closed is a closure that can be read.
type closed struct {
	*state
	snap    *storage.Snapshot // with its layers: the store's, or that of a merge
	dict    *dict.View
	graph   ids.ID // the one that its inferences are in
	scope   Scope  // the store's graphs that it is of
	release func() // nil unless it is of a merge
}

func (r *Reasoner) stored(snap *storage.Snapshot, id closureID) (closed, error) {
	s, err := r.states.of(id, snap)
	return closed{state: s, snap: snap, dict: snap.Dict(), scope: Scope{All: true}}, err
}

// in narrows the closure of each graph to one of them.
func (c closed) in(graph ids.ID) closed {
	c.graph, c.scope = graph, Scope{Graphs: []ids.ID{graph}}
	return c
}

func (r *Reasoner) checkNamed(ctx context.Context, snap *storage.Snapshot, req *Request, graphs closed, reads *reading) error {
	named, err := reads.namedGraphs(snap, req.Query.Dataset)
	for _, clash := range graphs.clashes {
		if graph := clash[ids.G]; err == nil && graph != ids.None && named.has(graph) {
			err = r.checkConsistent(ctx, snap, req, graphs.in(graph))
		}
	}
	return err
}

// defaultGraph returns the closure of the default graph of a request, if that is
// consistent. Beside says that the store's named graphs are read along with it.
func (r *Reasoner) defaultGraph(ctx context.Context, snap *storage.Snapshot, req *Request, beside bool) (closed, error) {
	scope, err := defaultScope(snap, req.Query.Dataset, req.Union)
	if err != nil {
		return closed{}, err
	}
	c, err := r.closureOf(ctx, snap, req, scope, beside && req.Query.Dataset != nil)
	if err != nil {
		return closed{}, err
	}
	if err = r.checkConsistent(ctx, snap, req, c); err != nil && c.release != nil {
		c.release()
	}
	return c, err
}

// closureOf finds or makes the closure of a scope. If ownGraph is set, and the closure
// is not that of one stored graph, it is in a graph that the store does not have.
func (r *Reasoner) closureOf(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope, ownGraph bool) (closed, error) {
	graph, single, err := scope.only(snap)
	if err != nil {
		return closed{}, err
	}
	// WITH names one graph and lets GRAPH see all others, which would show a merge.
	if d := req.Query.Dataset; !single && ownGraph && d.AllNamed {
		graph, single = ids.Max, true
	}
	if single {
		c, err := r.stored(snap, closureID{regime: req.Regime})
		return c.in(graph), err
	}
	size, err := scope.size(snap)
	if err != nil {
		return closed{}, err
	}
	if union := (closureID{req.Regime, true}); !ownGraph && union.isOn(snap) && size == snap.Layer(storage.Asserted).Len() {
		return r.stored(snap, union)
	}
	return r.merge(ctx, snap, req, scope, size, ownGraph)
}

// readMerge makes the closure of several graphs the default graph of v. It is given
// the closure of each graph, and returns the closures that are read.
func (v *View) readMerge(c closed, graphs []*state, hasDataset bool) []*state {
	v.Source.Dict, v.Release = c.dict, c.release
	switch {
	case !v.Rewriting.hasGraph:
		v.Source.Layers, v.Union, v.Query = []*index.Set{c.asserted, c.visible}, true, v.Rewriting.overUnion
		return []*state{c.state}
	case hasDataset:
		v.Source.Layers, v.Query = append(v.Source.Layers, c.asserted, c.visible), v.Rewriting.overMerge
	default:
		// The union of all graphs, which counts a triple once, takes in these inferences too.
		v.Source.Layers = append(v.Source.Layers, c.visible)
	}
	return append(graphs, c.state)
}
