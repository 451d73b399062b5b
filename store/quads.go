package store

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

var errStopped = errors.New("the caller left the loop")

// A quadScan is one pass over the asserted quads that match a pattern.
type quadScan struct {
	reader *reader
	lease  *lease
	state  *storage.Snapshot
	yield  func(rdf.Quad, error) bool

	same  [][2]int // pairs of positions that hold one variable
	last  ids.Quad
	terms [4]rdf.Term // of last: sorted quads repeat most of them
}

func (r *reader) quads(ctx context.Context, pattern rdf.Triple, graphs []rdf.Term) iter.Seq2[rdf.Quad, error] {
	graphs = slices.Clone(graphs)
	return r.scanQuads(ctx, func(s *quadScan) error { return s.run(pattern, graphs) })
}

// scanQuads yields the quads that list visits. Each loop reads a state of its own.
func (r *reader) scanQuads(ctx context.Context, list func(*quadScan) error) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		scan := quadScan{reader: r, yield: yield}
		l, err := r.open(ctx, &settings{}, func(l *lease, state *storage.Snapshot) error {
			scan.lease, scan.state = l, state
			return nil
		})
		if err == nil {
			defer l.release()
			err = l.use(func() error { return list(&scan) })
		}
		if err != nil && !errors.Is(err, errStopped) {
			yield(rdf.Quad{}, err)
		}
	}
}

func (s *quadScan) run(pattern rdf.Triple, graphs []rdf.Term) error {
	want, mask, possible, err := s.resolve(pattern)
	if err != nil || !possible {
		return err
	}
	asserted := s.state.Layer(storage.Asserted)
	if len(graphs) == 0 {
		return asserted.Match(want, mask, s.visit)
	}
	graphIDs, err := s.resolveGraphs(graphs)
	for i := 0; i < len(graphIDs) && err == nil; i++ {
		want[ids.G] = graphIDs[i]
		err = asserted.Match(want, mask|1<<ids.G, s.visit)
	}
	return err
}

// resolve turns pattern into IDs. It is not possible if the store lacks one of its terms.
func (s *quadScan) resolve(pattern rdf.Triple) (want ids.Quad, mask index.Mask, possible bool, err error) {
	possible = true
	for i, term := range pattern {
		switch term.Kind() {
		case rdf.KindNone:
		case rdf.KindVariable:
			if first := slices.Index(pattern[:i], term); first >= 0 {
				s.same = append(s.same, [2]int{first, i})
			}
		default:
			if want[i], err = s.reader.lookup(term, s.state); err != nil {
				return want, 0, false, err
			}
			mask |= 1 << i
			possible = possible && want[i] != ids.None
		}
	}
	return want, mask, possible, nil
}

// resolveGraphs returns the ID of each graph that the store knows, once.
func (s *quadScan) resolveGraphs(graphs []rdf.Term) (found []ids.ID, _ error) {
	seen := make(map[ids.ID]bool, len(graphs))
	for _, graph := range graphs {
		id, known, err := s.reader.lookupGraph(graph, s.state)
		if err != nil {
			return nil, err
		}
		if known && !seen[id] {
			found, seen[id] = append(found, id), true
		}
	}
	return found, nil
}

func (s *quadScan) visit(q ids.Quad) error {
	for _, pair := range s.same {
		if q[pair[0]] != q[pair[1]] {
			return s.lease.err()
		}
	}
	for i, id := range q {
		if id == ids.None {
			s.terms[i] = rdf.Term{}
		} else if id != s.last[i] {
			term, err := s.state.Dict().Term(id)
			if err != nil {
				return err
			}
			s.terms[i] = term
		}
	}
	s.last = q
	if !s.emit(rdf.Quad{Subject: s.terms[ids.S], Predicate: s.terms[ids.P], Object: s.terms[ids.O], Graph: s.terms[ids.G]}) {
		return errStopped
	}
	return s.lease.err()
}

// emit runs the caller's loop body, during which the lease may be ended.
func (s *quadScan) emit(q rdf.Quad) bool {
	s.lease.mu.Unlock()
	defer s.lease.mu.Lock()
	return s.yield(q, nil)
}

// lookupGraph is lookup for a graph's name, where the zero Term is the default graph.
func (r *reader) lookupGraph(graph rdf.Term, state *storage.Snapshot) (id ids.ID, known bool, err error) {
	if graph.IsZero() {
		return ids.None, true, nil
	}
	if err := checkGraphName(graph); err != nil {
		return ids.None, false, err
	}
	id, err = r.lookup(graph, state)
	return id, id != ids.None, err
}

func (r *reader) graphs(ctx context.Context) (names []rdf.Term, err error) {
	err = r.view(ctx, func(ctx context.Context, state *storage.Snapshot) error {
		graphs, err := catalog.List(ctx, state)
		names = make([]rdf.Term, len(graphs))
		for i := 0; i < len(graphs) && err == nil; i++ {
			names[i], err = state.Dict().Term(graphs[i])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return names, nil
}

func (r *reader) hasGraph(ctx context.Context, graph rdf.Term) (exists bool, err error) {
	err = r.view(ctx, func(_ context.Context, state *storage.Snapshot) error {
		id, known, err := r.lookupGraph(graph, state)
		if known && err == nil {
			exists, err = catalog.Has(state, id)
		}
		return err
	})
	return exists, err
}
