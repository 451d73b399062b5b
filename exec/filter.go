package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// expression is an evaluator and the columns that it reads.
type expression struct {
	*expr.Evaluator
	args   projection
	faults faults
}

func (b builder) expression(e plan.Expr, input plan.Node) *expression {
	evaluator, err := e.Program.Evaluator(b.query, b.environment())
	b.fail(err)
	return &expression{evaluator, project(input, e.Args), faults{q: b.query, source: e, input: input}}
}

// arguments returns the columns to evaluate a batch on.
func (e *expression) arguments(in *batch) [][]ids.ID {
	e.faults.in = in
	return e.args.of(in).cols
}

func (b builder) newFilter(n *plan.Filter) operator {
	s, cond := &selector{}, &screenedFilter{screening: b.screening(n.Cond, n.Input)}
	s.init(b, n, func(in *batch) {
		kept, err := cond.keep(in, s.from[:0])
		s.fail(err)
		s.out.n = len(kept)
	})
	return s
}

func (b builder) newExtend(n *plan.Extend) operator {
	s, value, output := &selector{}, &screenedValue{screening: b.screening(n.Expr, n.Input)}, -1
	s.init(b, n, func(in *batch) {
		if output >= 0 {
			s.fail(value.fill(in, s.out.cols[output]))
		}
		if s.stopped.Load() {
			return // the column may be half written
		}
		s.keepAll(in)
	})
	if output = s.claim(n.Var); output >= 0 && b.isUncompared(n, n.Var) {
		value.NumberResultsWith(uncomparedTerms{b.query}.ID)
	}
	return s
}

func (b builder) newUnify(n *plan.Unify) operator {
	s, output := &selector{}, -1
	from, to := n.Input.Common().Column(n.From), n.Input.Common().Column(n.To)
	if to < 0 { // only a new name for a column
		s.init(b, n, s.keepAll)
		if output = n.Column(n.To); output >= 0 {
			s.columns[output].input = from
		}
		return s
	}
	s.init(b, n, func(in *batch) {
		for row := range in.n {
			if id, ok := unified(in.at(from, row), in.at(to, row)); ok {
				s.out.set(output, id)
				s.add(row)
			}
		}
	})
	output = s.claim(n.To)
	return s
}
