package direct

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// row has a node for each variable of a query, or 0 where it is unbound.
type row []mapping.Node

// atom is a part of a pattern that holds or fails by itself.
type atom interface {
	// columns returns those of its variables.
	columns() []int
	// cost ranks the atom as the next of a join, given which columns are bound.
	cost(bound []bool) cost
	// match fills the atom's unbound columns of r with each solution in turn and
	// calls emit. It leaves r as it was.
	match(r row, emit func() error) error
}

// cost orders the atoms of a join. Look-ups come before tests by the reasoner, and
// atoms that share a variable with the join come before those that do not.
type cost int

const (
	checkByLookup cost = iota
	extendByLookup
	checkByTest
	startByLookup
	extendByTest
	listAll
	testAll
)

// lookupCost is the cost of an atom that is looked up. It is anchored if it has a
// constant to start from.
func lookupCost(columns []int, bound []bool, anchored bool) cost {
	switch n := countBound(columns, bound); {
	case n == len(columns):
		return checkByLookup
	case n > 0:
		return extendByLookup
	case anchored:
		return startByLookup
	}
	return listAll
}

func countBound(columns []int, bound []bool) (n int) {
	for _, c := range columns {
		if bound[c] {
			n++
		}
	}
	return n
}

// Solutions is a table of terms with a column for each variable.
type Solutions struct {
	Variables []rdf.Term
	Rows      [][]rdf.Term
}

// Match returns the solutions of a basic graph pattern, whose blank nodes must be
// hidden variables. Those that stand for expressions and lists get no column. The
// ontology must be consistent. If the pattern is not OWL 2 DL, the error is a
// *mapping.Error.
func (o *Ontology) Match(ctx context.Context, pattern []rdf.Triple) (Solutions, error) {
	if i := slices.IndexFunc(pattern, func(t rdf.Triple) bool { return slices.ContainsFunc(t[:], algebra.IsOpen) }); i >= 0 {
		return Solutions{}, openTerm(pattern[i])
	}
	q := o.newQuery(ctx, pattern)
	rows, err := q.solve(pattern)
	if err != nil {
		return Solutions{}, err
	}
	var s Solutions
	var kept []int
	for c, variable := range q.variables {
		if len(rows) == 0 || rows[0][c] != 0 {
			s.Variables, kept = append(s.Variables, variable), append(kept, c)
		}
	}
	cells := make([]rdf.Term, 0, len(rows)*len(kept))
	s.Rows = make([][]rdf.Term, len(rows))
	for i, r := range rows {
		for _, c := range kept {
			cells = append(cells, o.Graph.Term(r[c]))
		}
		s.Rows[i] = slices.Clip(cells[len(cells)-len(kept):])
	}
	return s, nil
}

func openTerm(in ...rdf.Triple) error {
	return &mapping.Error{Reason: "a triple term cannot hold a variable", Triples: in}
}

func (q *query) solve(pattern []rdf.Triple) (rows []row, _ error) {
	readings, err := q.compile(pattern, nil)
	if err != nil {
		return nil, err
	}
	for _, atoms := range readings {
		more, err := q.join(atoms)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	if len(readings) > 1 {
		slices.SortFunc(rows, slices.Compare)
		rows = slices.CompactFunc(rows, slices.Equal)
	}
	return rows, q.checkSize(len(rows))
}

// TableBytes returns about what a table of solutions takes, from the join to the plan.
func TableBytes(rows, columns int) int64 { return int64(rows) * int64(48+52*columns) }

// checkSize refuses a table that would pass the memory limit once it is made of terms.
func (q *query) checkSize(rows int) error {
	if limit := q.options.Memory; limit > 0 && TableBytes(rows, len(q.variables)) > limit {
		return &errs.LimitError{Limit: "query memory", Max: limit, Unit: "bytes"}
	}
	return nil
}

func (q *query) join(atoms []atom) (rows []row, err error) {
	rows = []row{make(row, len(q.variables))}
	bound := make([]bool, len(q.variables))
	for len(atoms) > 0 && len(rows) > 0 {
		next := 0
		for i, a := range atoms {
			if a.cost(bound) < atoms[next].cost(bound) {
				next = i
			}
		}
		a := atoms[next]
		atoms = slices.Delete(atoms, next, next+1)
		if t, ok := a.(*template); ok && t.isClassCheck(bound) {
			rows, err = t.keepInstances(rows)
		} else {
			rows, err = q.extend(rows, a, bound)
		}
		if err != nil {
			return nil, err
		}
		for _, c := range a.columns() {
			bound[c] = true
		}
	}
	return rows, nil
}

// extend joins rows with an atom, which it asks once for each choice of its bound columns.
func (q *query) extend(rows []row, a atom, bound []bool) (joined []row, _ error) {
	type matches struct {
		count int
		cells []mapping.Node // of the free columns
	}
	free := slices.DeleteFunc(slices.Clone(a.columns()), func(c int) bool { return bound[c] })
	known := map[string]matches{}
	var key []byte
	var slab row
	for _, r := range rows {
		key = key[:0]
		for _, c := range a.columns() {
			key = binary.LittleEndian.AppendUint32(key, uint32(r[c]))
		}
		m, ok := known[string(key)]
		if !ok {
			err := a.match(r, func() error {
				for _, c := range free {
					m.cells = append(m.cells, r[c])
				}
				m.count++
				return q.checkSize(m.count)
			})
			if err != nil {
				return nil, err
			}
			known[string(key)] = m
		}
		if err := q.checkSize(len(joined) + m.count); err != nil {
			return nil, err
		}
		for i := range m.count {
			if len(slab) < len(r) {
				slab = make(row, 1024*len(r))
			}
			next := slab[:copy(slab, r)]
			for j, c := range free {
				next[c] = m.cells[i*len(free)+j]
			}
			joined, slab = append(joined, next), slab[len(r):]
			if err := q.step(); err != nil {
				return nil, err
			}
		}
	}
	return joined, nil
}
