package exec

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// values yields a table for each input row: that of VALUES, or of a SERVICE.
type values struct {
	nestedLoop
	outputs []int
	table   func() *batch
	rows    *batch
	at      int
}

func (b builder) newTable(n plan.Node, vars []plan.Var) *values {
	v := &values{}
	v.init(b, n, v)
	for _, variable := range vars {
		v.outputs = append(v.outputs, v.claim(variable))
	}
	return v
}

func (b builder) newValues(n *plan.Values) operator {
	v, rows := b.newTable(n, n.Vars), &batch{cols: n.Cols, n: n.Len}
	v.table = func() *batch { return rows }
	return v
}

func (v *values) join(resumed bool) bool {
	if !resumed {
		v.rows, v.at = v.table(), 0
	}
	v.at += v.appendRows(v.outputs, v.rows, v.at)
	return v.at == v.rows.n
}

type serviceCall struct {
	node     *plan.Service
	endpoint ids.ID
}

// serviceAnswer is kept so that an endpoint is asked each question once.
type serviceAnswer struct {
	fetched sharedWork
	rows    batch
}

func (b builder) newService(n *plan.Service) operator {
	v, endpoint := b.newTable(n, n.Vars), operandOf(n.Input, n.Endpoint)
	v.table = func() *batch {
		call := serviceCall{n, endpoint.at(v.in, v.row)}
		answer := shared(v.query, &v.answers, call)
		answer.fetched.do(v.query, func() { answer.rows = v.fetchAnswer(call) })
		return &answer.rows
	}
	return v
}

func (q *query) fetchAnswer(call serviceCall) batch {
	names, rows, err := q.callService(call)
	if err != nil {
		if !call.node.Silent {
			q.fail(err)
		}
		names, rows = nil, [][]rdf.Term{nil}
	}
	out := batch{cols: make([][]ids.ID, len(call.node.Names)), n: len(rows)}
	q.Reserve(8 * int64(len(rows)) * int64(len(out.cols)))
	for i, name := range call.node.Names {
		out.cols[i] = make([]ids.ID, len(rows))
		column := slices.Index(names, string(name))
		for row := 0; column >= 0 && row < len(rows) && !q.halted(); row++ {
			out.cols[i][row] = q.ID(rows[row][column])
		}
	}
	return out
}

func (q *query) callService(call serviceCall) (names []string, rows [][]rdf.Term, err error) {
	switch {
	case q.opts.Service == nil:
		return nil, nil, errors.New("SERVICE is not available here")
	case !call.endpoint.IsIRI():
		return nil, nil, fmt.Errorf("%w: the endpoint of a SERVICE is unbound or not an IRI", rdf.ErrInvalid)
	}
	return q.opts.Service(q.stopContext(), q.Term(call.endpoint).Value(), call.node.Query)
}
