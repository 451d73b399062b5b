// Package planner turns the algebra of a query into a plan, choosing the order
// and method of its joins from counts, statistics and samples of the data.
//
// It is an engine package: only store can drive it, and it may change in any
// release.
package planner

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// Limits that keep the size of a plan, which is its steps times its variables,
// within a few hundred megabytes.
const (
	maxVariables = 20_000
	maxWidth     = 4_000_000
)

// planner holds the state of one call of Plan. It keeps its first error and
// carries on with harmless values, so that planning reads as plain recursion.
type planner struct {
	ctx  context.Context
	src  plan.Source
	opts plan.Options
	plan *plan.Plan
	err  error

	facts     *analysis
	constants map[rdf.Term]ids.ID
	terms     map[ids.ID]rdf.Term // of the predicates in paths
	counts    map[ids.Quad]int64
	guesses   map[algebra.Pattern]float64
	aliases   map[algebra.Var]plan.Var // names made up for plan variables
	domains   []float64                // by variable: how many values it ranges over
	named     *plan.GraphSet           // the graphs that GRAPH can see
	madeUp    int                      // hidden names handed out
}

// Plan returns a plan for q on the given data.
func Plan(ctx context.Context, q *algebra.Query, src plan.Source, opts plan.Options) (*plan.Plan, error) {
	facts, err := analyse(q)
	if err != nil {
		return nil, err
	}
	p := &planner{
		ctx:       ctx,
		src:       src,
		opts:      opts,
		plan:      &plan.Plan{Base: q.Base, Names: make([]string, plan.FirstVar, 16)},
		facts:     facts,
		constants: map[rdf.Term]ids.ID{},
		counts:    map[ids.Quad]int64{},
		domains:   make([]float64, plan.FirstVar, 16),
	}
	out := p.query(q, env{scope: newScope(nil, true), graph: p.dataset(q.Dataset), limit: noLimit})
	if p.err != nil {
		return nil, p.err
	}
	p.plan.Root, p.plan.Cost = p.parallelize(out.node), out.cost
	need := setOf(p.plan.Columns...)
	if q.Form == algebra.Select {
		need = need.with(plan.Weight)
	}
	if err := layOut(p.plan, need); err != nil {
		return nil, err
	}
	p.plan.Checked.Store(new(stamp(src)))
	return p.plan, nil
}

func (p *planner) query(q *algebra.Query, e env) stream {
	switch q.Form {
	case algebra.Ask:
		return p.pattern(&algebra.Slice{Input: q.Pattern, Limit: 1}, unit(), e)
	case algebra.Construct:
		return p.construct(q.Template, p.pattern(q.Pattern, unit(), e), e)
	case algebra.Describe:
		in := p.pattern(q.Pattern, unit(), e)
		node := &plan.Describe{Graph: e.graph.Graph, Vars: p.tripleColumns()}
		for _, target := range q.Targets {
			node.Targets = append(node.Targets, p.place(target, e))
		}
		return in.then(node, in.rows*10, in.rows*costSeek)
	}
	p.plan.Columns = p.variables(q.Vars, e)
	return p.pattern(q.Pattern, unit(), e)
}

func (p *planner) construct(template []rdf.Triple, in stream, e env) stream {
	node := &plan.Construct{Vars: p.tripleColumns(), Template: make([][3]plan.Place, len(template))}
	blanks := map[rdf.Term]plan.Var{}
	for i, triple := range template {
		for j, term := range triple {
			if term.Kind() != rdf.KindBlank {
				node.Template[i][j] = p.place(term, e)
				continue
			}
			if blanks[term] == plan.NoVar {
				blanks[term] = p.newVar(algebra.HiddenPrefix + term.Value())
				node.Blanks = append(node.Blanks, blanks[term])
			}
			node.Template[i][j].Var = blanks[term]
		}
	}
	if len(node.Blanks) > 0 {
		in = in.then(&plan.Expand{}, in.rows, 0)
	}
	rows := in.rows * float64(len(template))
	return in.then(node, rows, rows*costRow).then(&plan.Distinct{Keys: node.Vars[:]}, rows, rows*costBuild)
}

func (p *planner) tripleColumns() [3]plan.Var {
	vars := [3]plan.Var{p.newVar("subject"), p.newVar("predicate"), p.newVar("object")}
	p.plan.Columns = vars[:]
	return vars
}

func (p *planner) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// stopped reports whether planning has failed or been cancelled.
func (p *planner) stopped() bool {
	if p.err == nil && p.ctx.Err() != nil {
		p.err = context.Cause(p.ctx)
	}
	return p.err != nil
}

// forced reports whether a test has asked for steps that small data never needs.
func (p *planner) forced() bool { return p.opts.Force != plan.Auto }

func tooManyVariables() error {
	return &errs.LimitError{Limit: "query variables", Max: maxVariables, Unit: "variables"}
}
