package reason

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/dl"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// The files named direct*.go connect package direct to a store, for the regime
// owl-dl. What follows by cases cannot be stored as a closure, so unless its bounds
// serve, each pattern of a query is answered by the reasoner and handed to the planner
// as a table.

// DirectOptions is what only owl-dl takes.
type DirectOptions struct {
	Imports  []*Import
	Progress func(dl.Progress) // may be nil
}

var errDirectDatatypes = errs.Invalid(errors.New("the datatypes of owl-dl cannot be chosen: it has all those of OWL 2"))

// prepareDirect is Prepare for owl-dl, where the reasoner takes whole graphs.
func (r *Reasoner) prepareDirect(ctx context.Context, snap *storage.Snapshot, req *Request) (View, error) {
	scope, err := defaultScope(snap, req.Query.Dataset, req.Union)
	if err != nil {
		return View{}, err
	}
	a := answerer{reasoner: r, ctx: ctx, snap: snap, req: req, scope: scope, room: req.memory()}
	if readingOf(req.Query).byDefault {
		a.ask(func(*direct.Ontology) error { return nil })
	}
	answered := *req.Query
	answered.Pattern = a.pattern(answered.Pattern)
	v := plainView(snap, req)
	v.Query, v.Warnings = &answered, a.warnings
	return v, a.err
}

// answerer replaces the patterns of a query that read triples by their solutions.
// It keeps its first error.
type answerer struct {
	reasoner *Reasoner
	ctx      context.Context
	snap     *storage.Snapshot
	req      *Request
	scope    Scope // the active graph
	room     int64 // the bytes left for tables
	warnings []string
	err      error
}

// ask calls use with the ontology of the active graph, if that is consistent.
func (a *answerer) ask(use func(*direct.Ontology) error) {
	if a.err != nil {
		return
	}
	a.err = a.reasoner.withOntology(a.ctx, a.snap, a.req, a.scope, func(k *keptOntology) error {
		for _, warning := range k.ontology.Warnings {
			if len(a.warnings) < maxWarnings && !slices.Contains(a.warnings, warning) {
				a.warnings = append(a.warnings, warning)
			}
		}
		if err := k.ontology.CheckConsistent(a.ctx); err != nil {
			return err
		}
		return badQuestion("the pattern", use(k.ontology))
	})
}

// maxWarnings is more than a request shows, so that it can say there are more.
const maxWarnings = 20

func (a *answerer) table(match func(*direct.Ontology) (direct.Solutions, error)) algebra.Pattern {
	table := new(algebra.Values)
	a.ask(func(o *direct.Ontology) error {
		s, err := match(o)
		for _, v := range s.Variables {
			table.Vars = append(table.Vars, algebra.Var(v.Value()))
		}
		table.Rows = s.Rows
		if a.room -= direct.TableBytes(len(s.Rows), len(s.Variables)); a.room < 0 && err == nil {
			err = &errs.LimitError{Limit: "query memory", Max: a.req.memory(), Unit: "bytes"}
		}
		return err
	})
	return table
}

func (a *answerer) pattern(p algebra.Pattern) algebra.Pattern {
	switch p := p.(type) {
	case *algebra.BGP:
		if len(p.Triples) > 0 {
			return a.table(func(o *direct.Ontology) (direct.Solutions, error) { return o.Match(a.ctx, p.Triples) })
		}
	case *algebra.PathPattern:
		return a.table(func(o *direct.Ontology) (direct.Solutions, error) { return o.MatchPath(a.ctx, p) })
	case *algebra.Graph:
		return a.graph(p)
	}
	return algebra.Map(p, a.pattern, a.expr)
}

func (a *answerer) expr(e algebra.Expr) algebra.Expr { return algebra.MapExpr(e, a.pattern, a.expr) }

// graph answers a GRAPH clause in each graph that it can stand for.
func (a *answerer) graph(p *algebra.Graph) algebra.Pattern {
	var reads reading
	reads.matchesIn(p.Name)
	named, err := reads.namedGraphs(a.snap, a.req.Query.Dataset)
	if err == nil && named.All {
		named.Graphs, err = catalog.List(a.ctx, a.snap)
	}
	outer := a.scope
	var branches []algebra.Pattern
	for i := 0; i < len(named.Graphs) && err == nil && a.err == nil; i++ {
		var name rdf.Term
		name, err = a.snap.Dict().Term(named.Graphs[i])
		a.scope = Scope{Graphs: []ids.ID{named.Graphs[i]}}
		var branch algebra.Pattern = &algebra.Graph{Name: name, Input: a.pattern(p.Input)}
		if p.Name.Kind() == rdf.KindVariable {
			binding := &algebra.Values{Vars: []algebra.Var{algebra.Var(p.Name.Value())}, Rows: [][]rdf.Term{{name}}}
			branch = &algebra.Join{Parts: []algebra.Pattern{binding, branch}}
		}
		branches = append(branches, branch)
	}
	if a.scope = outer; a.err == nil {
		a.err = err
	}
	switch len(branches) {
	case 0:
		return &algebra.Values{Vars: algebra.InScope(p)}
	case 1:
		return branches[0]
	}
	return &algebra.Union{Branches: branches}
}

// whyDirect is Why for owl-dl, where the reasoner takes the whole graph.
func (r *Reasoner) whyDirect(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope, t rdf.Triple) (quads []rdf.Quad, _ error) {
	err := r.withOntology(ctx, snap, req, scope, func(k *keptOntology) error {
		if err := k.ontology.CheckConsistent(ctx); err != nil {
			return err
		}
		triples, entailed, err := k.ontology.Why(ctx, t)
		if err != nil {
			return badQuestion("the triple", err)
		} else if !entailed {
			return ErrNotEntailed
		}
		quads, err = placed(triples, k.source.placer(snap))
		return err
	})
	return quads, err
}

// The most that Review spends on a graph.
const (
	reviewTime    = 10 * time.Second
	reviewTriples = 1_000_000
)

// Review returns what a query under owl-dl would warn of or fail with in the
// default graph of a request, as far as a quick look shows.
func (r *Reasoner) Review(ctx context.Context, snap *storage.Snapshot, req Request) (findings []string) {
	scope, err := defaultScope(snap, nil, req.Union)
	if err != nil || req.Regime != regime.OWLDL {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, reviewTime)
	defer cancel()
	req.Query = new(algebra.Query)
	b, err := r.boundsOf(ctx, snap, &req, scope)
	if err == nil {
		findings, err = slices.Clone(b.Warnings), b.use(func() {})
		b.release()
	}
	if size, failure := scope.size(snap); errors.Is(err, errUnbounded) && size <= reviewTriples && failure == nil {
		a := answerer{reasoner: r, ctx: ctx, snap: snap, req: &req, scope: scope}
		a.ask(func(*direct.Ontology) error { return nil })
		findings, err = a.warnings, a.err
	}
	if errors.Is(err, ErrNotDL) || errors.Is(err, ErrInconsistent) {
		return append(findings, "queries under owl-dl will fail: "+err.Error())
	}
	return findings
}
