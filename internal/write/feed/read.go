package feed

import (
	"context"
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Errors of Read.
var (
	ErrOff = errors.New("the change feed is off")
	ErrGap = errors.New("the change feed cannot resume from there")
)

// Visitor is given one change. For a graph, only the quad's graph is set.
type Visitor func(commit int64, kind Kind, q ids.Quad) error

// Read visits the changes after a commit, and the End of each commit that has some and
// of the latest. After 0 come the store's present contents, as if one commit had added them.
func Read(ctx context.Context, state *storage.Snapshot, after int64, visit Visitor) error {
	s, on := settingOf(state)
	var err error
	switch latest := state.Commit(); {
	case !on:
		return ErrOff
	case after == latest:
		return nil
	case after == 0:
		err = readContents(state, visit)
	case after > latest:
		return fmt.Errorf("%w: the store has no commit %d, its latest is %d", ErrGap, after, latest)
	case after < s.since:
		return fmt.Errorf("%w: commit %d is too old, as only the changes after %d are kept; start again from 0", ErrGap, after, s.since)
	default:
		err = readSections(ctx, state, after, visit)
	}
	if err != nil {
		return err
	}
	return visit(state.Commit(), End, ids.Quad{})
}

// readSections leaves out the End of the store's latest commit.
func readSections(ctx context.Context, state *storage.Snapshot, after int64, visit Visitor) error {
	list := listSections(state)
	for rank := list.after(after); rank < list.length && ctx.Err() == nil; rank++ {
		s, err := list.at(rank)
		if err == nil {
			err = readSection(state, s, visit)
		}
		if err == nil && s.commit != state.Commit() && list.after(s.commit) == rank+1 {
			err = visit(s.commit, End, ids.Quad{})
		}
		if err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return list.Err()
}

func readSection(state *storage.Snapshot, s section, visit Visitor) error {
	if s.kind() >= CreateGraph {
		return visit(s.commit, s.kind(), ids.Quad{ids.G: s.graph})
	}
	pattern, mask := s.members()
	return state.Layer(triples).Match(pattern, mask, func(q ids.Quad) error {
		q[ids.G] = s.graph
		return visit(s.commit, s.kind(), q)
	})
}

func readContents(state *storage.Snapshot, visit Visitor) error {
	asserted := state.Layer(storage.Asserted)
	if err := asserted.Match(ids.Quad{}, 0, func(q ids.Quad) error { return visit(state.Commit(), Add, q) }); err != nil {
		return err
	}
	return state.Layer(storage.Graphs).Match(ids.Quad{}, 0, func(record ids.Quad) error {
		graph := ids.Quad{ids.G: record[ids.S]}
		if size, err := asserted.Count(graph, 1<<ids.G); size > 0 || err != nil {
			return err
		}
		return visit(state.Commit(), CreateGraph, graph)
	})
}
