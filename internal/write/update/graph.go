package update

import (
	"context"
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// The errors of operations on graphs.
var (
	ErrNoGraph     = errors.New("no such graph")
	ErrGraphExists = errors.New("the graph already exists")
)

// IsRefusal reports whether an operation on a graph failed before it changed anything.
func IsRefusal(err error) bool {
	return errors.Is(err, ErrNoGraph) || errors.Is(err, ErrGraphExists) || errors.Is(err, rdf.ErrInvalid)
}

// existing returns the ID of a graph, or ErrNoGraph.
func (e *Editor) existing(graph rdf.Term) (ids.ID, error) {
	if graph.IsZero() {
		return ids.None, nil
	}
	id, err := e.Lookup(graph)
	if err != nil {
		return ids.None, err
	}
	if id != ids.None {
		state, err := e.txn.Current()
		if err != nil {
			return ids.None, err
		}
		if exists, err := catalog.Has(state, id); exists || err != nil {
			return id, err
		}
	}
	return ids.None, fmt.Errorf("%w: %.200s", ErrNoGraph, graph)
}

// Create makes an empty named graph.
func (e *Editor) Create(graph rdf.Term) error {
	if graph.IsZero() {
		return fmt.Errorf("%w: the default graph", ErrGraphExists)
	}
	if !isScoped(graph) || e.madeUp[graph] != ids.None {
		if _, err := e.existing(graph); err == nil {
			return fmt.Errorf("%w: %.200s", ErrGraphExists, graph)
		} else if !errors.Is(err, ErrNoGraph) {
			return err
		}
	}
	return e.ensure(graph)
}

func (e *Editor) internGraph(graph rdf.Term) (ids.ID, error) {
	if graph.IsZero() {
		return ids.None, nil
	}
	if err := graph.Validate(); err != nil {
		return ids.None, err
	}
	return e.intern(graph, &e.madeUp)
}

// ensure makes a graph exist if it does not.
func (e *Editor) ensure(graph rdf.Term) error {
	id, err := e.internGraph(graph)
	if err != nil {
		return err
	}
	state, err := e.txn.Current()
	if err != nil {
		return err
	}
	if exists, err := catalog.Has(state, id); exists || err != nil {
		return err
	}
	return e.txn.Add(storage.Graphs, catalog.Record(id))
}

// Clear empties a graph, which goes on existing.
func (e *Editor) Clear(graph rdf.Term) error { return e.clearOne(graph, false) }

// Drop empties a graph, which then no longer exists unless it is the default one.
func (e *Editor) Drop(graph rdf.Term) error { return e.clearOne(graph, true) }

func (e *Editor) clearOne(graph rdf.Term, drop bool) error {
	id, err := e.existing(graph)
	if err != nil {
		return err
	}
	return e.clear(id, drop)
}

func (e *Editor) clear(graph ids.ID, drop bool) error {
	if err := e.txn.DeleteMatching(storage.Asserted, ids.Quad{ids.G: graph}, 1<<ids.G); err != nil {
		return err
	}
	return e.record(graph, !drop)
}

func (e *Editor) record(graph ids.ID, exists bool) error {
	switch {
	case graph == ids.None:
		return nil
	case exists:
		return e.txn.Add(storage.Graphs, catalog.Record(graph))
	}
	return e.txn.Delete(storage.Graphs, catalog.Record(graph))
}

// clearMany is CLEAR or DROP of NAMED or ALL.
func (e *Editor) clearMany(ctx context.Context, op *algebra.Clear) error {
	state, err := e.txn.Current()
	if err != nil {
		return err
	}
	graphs, err := catalog.List(ctx, state)
	if err != nil {
		return err
	}
	asserted := state.Layer(storage.Asserted)
	everything := op.Target == algebra.AllGraphs || asserted.Tree(ids.GSPO).Len() == asserted.Len()
	if everything {
		err = e.txn.DropLayer(storage.Asserted)
	}
	for i := 0; i < len(graphs) && err == nil; i++ {
		switch {
		case ctx.Err() != nil:
			err = context.Cause(ctx)
		case everything:
			err = e.record(graphs[i], !op.Drop)
		default:
			err = e.clear(graphs[i], op.Drop)
		}
	}
	return err
}

// transfer is ADD, COPY and MOVE.
func (e *Editor) transfer(ctx context.Context, op *algebra.Transfer, options bulk.Options) error {
	from, err := e.existing(op.From)
	if err != nil || op.From == op.To {
		return err
	}
	to, err := e.internGraph(op.To)
	if err == nil && op.ClearTo {
		err = e.clear(to, true)
	}
	if err == nil {
		err = e.copy(ctx, from, to, options)
	}
	if err == nil && op.DropSource {
		err = e.clear(from, true)
	}
	if err != nil {
		return err
	}
	return e.ensure(op.To)
}

func (e *Editor) copy(ctx context.Context, from, to ids.ID, options bulk.Options) error {
	state, err := e.txn.Current()
	if err != nil {
		return err
	}
	sorter := bulk.NewSorter(ctx, options)
	defer sorter.Close()
	err = state.Layer(storage.Asserted).Match(ids.Quad{ids.G: from}, 1<<ids.G, func(q ids.Quad) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		q[ids.G] = to
		return sorter.Add(q)
	})
	if err != nil {
		return err
	}
	return sorter.MergeInto(e.txn, storage.Asserted)
}
