package naive

import (
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

var (
	errNoGraph     = errors.New("naive: no such graph")
	errGraphExists = errors.New("naive: the graph exists")
	errNoLoad      = errors.New("naive: LOAD is not available")
)

// Update returns the store that u makes of s, and whether that may depend on
// an open choice, as Result.Open does. LOAD always fails.
func (s *Store) Update(u *algebra.Update) (after *Store, open bool, err error) {
	after = new(*s)
	after.Quads, after.Graphs = slices.Clone(s.Quads), slices.Clone(s.Graphs)
	for _, op := range u.Operations {
		var where Result
		switch op := op.(type) {
		case *algebra.InsertData:
			after.insert(instantiate(op.Quads, []solution{{}}))
		case *algebra.DeleteData:
			after.delete(op.Quads)
		case *algebra.Modify:
			where, err = after.Query(op.Where)
			after.modify(op, where.Rows)
		case *algebra.Load:
			err = unless(op.Silent, errNoLoad)
		case *algebra.Create:
			err = unless(op.Silent, after.create(op.Graph))
		case *algebra.Clear:
			err = unless(op.Silent, after.clear(op))
		case *algebra.Transfer:
			err = unless(op.Silent, after.transfer(op))
		}
		if err != nil {
			return s, open, err
		}
		open = open || where.Open
	}
	return after, open, nil
}

func unless(silent bool, err error) error {
	if silent {
		return nil
	}
	return err
}

func (s *Store) insert(quads []rdf.Quad) { s.Quads = distinct(append(s.Quads, quads...)) }

func (s *Store) delete(quads []rdf.Quad) {
	s.Quads = slices.DeleteFunc(s.Quads, func(q rdf.Quad) bool { return slices.Contains(quads, q) })
}

func (s *Store) modify(op *algebra.Modify, rows [][]rdf.Term) {
	var solutions []solution
	for _, row := range rows {
		solutions = append(solutions, solutionOf(op.Where.Vars, row))
	}
	s.delete(instantiate(op.Delete, solutions))
	s.insert(instantiate(op.Insert, solutions))
}

func (s *Store) exists(graph rdf.Term) bool {
	return graph.IsZero() || slices.Contains(s.Names(), graph)
}

func (s *Store) create(graph rdf.Term) error {
	if s.exists(graph) {
		return errGraphExists
	}
	s.keep(graph)
	return nil
}

// keep makes a graph exist even while it is empty.
func (s *Store) keep(graph rdf.Term) {
	if !graph.IsZero() {
		s.Graphs = append(s.Graphs, graph)
	}
}

func (s *Store) drop(graph rdf.Term) {
	s.Quads = slices.DeleteFunc(s.Quads, func(q rdf.Quad) bool { return q.Graph == graph })
	s.Graphs = slices.DeleteFunc(s.Graphs, func(g rdf.Term) bool { return g == graph })
}

func (s *Store) clear(op *algebra.Clear) error {
	graphs := s.Names()
	switch op.Target {
	case algebra.AllGraphs:
		graphs = append(graphs, rdf.Term{})
	case algebra.OneGraph:
		if graphs = []rdf.Term{op.Graph}; !s.exists(op.Graph) {
			return errNoGraph
		}
	}
	for _, graph := range graphs {
		if s.drop(graph); !op.Drop {
			s.keep(graph)
		}
	}
	return nil
}

func (s *Store) transfer(op *algebra.Transfer) error {
	if !s.exists(op.From) {
		return errNoGraph
	}
	if op.From == op.To {
		return nil
	}
	if op.ClearTo {
		s.drop(op.To)
	}
	if s.insert(quadsIn(s.merge(op.From), op.To)); !s.exists(op.To) {
		s.keep(op.To)
	}
	if op.DropSource {
		s.drop(op.From)
	}
	return nil
}
