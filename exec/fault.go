package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// This file tells RunOptions.OnFault of the rows on which expressions and
// aggregates meet errors. Nothing is set up until there is such a row.

// faults reports for one expression.
type faults struct {
	q      *query
	source plan.Expr
	input  plan.Node
	in     *batch // being evaluated

	fault   *plan.Fault
	columns projection // those of the fault, then the weight
}

// Filter is the evaluator's, for the batch last given to arguments. So are Eval
// and AppendOrderKey.
func (e *expression) Filter(cols [][]ids.ID, n int, keep []int32) ([]int32, error) {
	keep, err := e.Evaluator.Filter(cols, n, keep)
	e.faults.report(e.Failed(), true)
	return keep, err
}

func (e *expression) Eval(cols [][]ids.ID, n int, out []ids.ID) error {
	err := e.Evaluator.Eval(cols, n, out)
	e.faults.report(e.Failed(), false)
	return err
}

func (e *expression) AppendOrderKey(dst []byte, cols [][]ids.ID, row int) ([]byte, error) {
	dst, err := e.Evaluator.AppendOrderKey(dst, cols, row)
	e.faults.report(e.Failed(), false)
	return dst, err
}

func (f *faults) report(rows []int32, filter bool) {
	if len(rows) == 0 || f.q.opts.OnFault == nil || f.q.halted() {
		return
	}
	if f.fault == nil {
		f.describe()
	}
	cols, width := f.columns.of(f.in).cols, len(f.fault.Names)
	f.fault.Filter, f.fault.Rows, f.fault.Cols, f.fault.Weights = filter, rows, cols[:width], cols[width]
	f.q.opts.OnFault(f.fault)
}

func (f *faults) describe() {
	vars, names := slices.Clone(f.source.Args), algebra.ExprVars(f.source.Source)
	for _, v := range f.input.Common().Out {
		if v >= plan.FirstVar && !slices.Contains(f.source.Args, v) {
			vars, names = append(vars, v), append(names, algebra.Var(f.q.plan.Names[v]))
		}
	}
	f.columns = project(f.input, append(vars, plan.Weight))
	f.fault = &plan.Fault{Source: f.source.Source, Names: names, Reads: len(f.source.Args), Terms: f.q, Env: f.q.environment()}
}

// reportAggregate reports the rows whose values left an aggregate without a result.
func (q *query) reportAggregate(a algebra.Aggregate, rows []int32, values, weights []ids.ID) {
	if len(rows) > 0 && q.opts.OnFault != nil && !q.halted() {
		q.opts.OnFault(&plan.Fault{Source: a.Arg, Aggregate: a.Func, Cols: [][]ids.ID{values}, Rows: rows, Weights: weights, Terms: q})
	}
}

// reportInvalid reports that the template's current triple has a term in a place
// that cannot hold it.
func (c *construct) reportInvalid(triple [3]ids.ID) {
	if c.fault == nil {
		c.fault = &plan.Fault{Cols: [][]ids.ID{{ids.None}, {ids.None}, {ids.None}}, Terms: c.query}
	}
	for i, id := range triple {
		c.fault.Cols[i][0] = id
	}
	c.fault.Template = c.at + 1
	c.opts.OnFault(c.fault)
}
