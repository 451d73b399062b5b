package naive

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

func (e *evaluator) group(p *algebra.Group, in scope) []solution {
	var keys []solution
	var groups [][]solution
	if len(p.Keys) == 0 {
		keys, groups = []solution{{}}, [][]solution{nil}
	}
	for _, mu := range e.eval(p.Input, in) {
		key := mu.only(p.Keys)
		i := e.index(keys, key)
		if i < 0 {
			i, keys, groups = len(keys), append(keys, key), append(groups, nil)
		}
		groups[i] = append(groups[i], mu)
	}
	for i, members := range groups {
		for _, a := range p.Aggregates {
			if t := e.aggregate(a, members, in); !t.IsZero() {
				keys[i][a.Var] = t
			}
		}
	}
	return keys
}

func (e *evaluator) aggregate(a algebra.Aggregate, members []solution, in scope) rdf.Term {
	if a.Arg == nil {
		return rdf.Integer(int64(e.countRows(members, a.Distinct)))
	}
	values := e.values(a.Arg, members, in)
	if a.Distinct {
		values = distinct(values)
	}
	switch a.Func {
	case algebra.Sum:
		return e.sum(values)
	case algebra.Avg:
		if len(values) == 0 {
			return rdf.Integer(0)
		}
		return e.call(algebra.Divide, e.sum(values), rdf.Integer(int64(len(values))))
	case algebra.GroupConcat:
		return e.concat(values, a.Separator)
	}
	values = slices.DeleteFunc(values, rdf.Term.IsZero)
	switch {
	case a.Func == algebra.Count:
		return rdf.Integer(int64(len(values)))
	case len(values) == 0:
		return rdf.Term{}
	case a.Func == algebra.Sample:
		e.open = e.open || len(distinct(values)) > 1
		return values[0]
	}
	return values[e.sorted(values, a.Func == algebra.Max)[0]]
}

func (e *evaluator) countRows(members []solution, distinct bool) int {
	if !distinct {
		return len(members)
	}
	var visible []solution
	for _, mu := range members {
		nu := solution{}
		for v, t := range mu {
			if !v.Hidden() {
				nu[v] = t
			}
		}
		visible = append(visible, nu)
	}
	return len(e.distinct(visible))
}

func (e *evaluator) sum(values []rdf.Term) rdf.Term {
	sum := rdf.Integer(0)
	for _, t := range values {
		sum = e.call(algebra.Add, sum, t)
	}
	return sum
}

func (e *evaluator) concat(values []rdf.Term, separator string) rdf.Term {
	var parts []rdf.Term
	for i, t := range values {
		if i > 0 {
			parts = append(parts, rdf.String(separator))
		}
		parts = append(parts, e.call("STR", t))
	}
	return e.call("CONCAT", parts...)
}
