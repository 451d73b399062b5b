package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Accumulator computes one aggregate for many groups, numbered from 0. It is for
// one goroutine at a time.
type Accumulator interface {
	// Add puts values[i] into groups[i], weights[i] times; weights holds plain
	// numbers, and nil means once each. A value that is ids.None leaves SUM, AVG
	// and GROUP_CONCAT without a result, and the others skip it.
	Add(groups []int32, values, weights []ids.ID)
	// Merge adds group i of other, which computes the same aggregate, to group
	// groupOf[i].
	Merge(other Accumulator, groupOf []int32)
	// Result returns the aggregate of a group, which may be empty, or ids.None.
	Result(group int32) ids.ID
	// Size returns about how many bytes the groups take.
	Size() int64
	// Err returns the first limit that any of the above ran into.
	Err() error
}

// Budget is the memory of a query. Terms that implement it let GROUP_CONCAT stop
// in the middle of a batch, which can make far more text than it has rows.
type Budget interface {
	// Reserve charges bytes, or returns them if negative. It reports whether the
	// query is still within its memory, and fails the query if not.
	Reserve(bytes int64) bool
}

// NewAccumulator returns an accumulator for any set function but COUNT, which
// needs no terms. The caller sees to DISTINCT.
func NewAccumulator(a algebra.Aggregate, terms Terms) Accumulator {
	base := accumulator{reader: newReader(terms)}
	switch a.Func {
	case algebra.Sum, algebra.Avg:
		return &sums{accumulator: base, average: a.Func == algebra.Avg}
	case algebra.Min:
		return &extremes{accumulator: base, better: -1}
	case algebra.Max:
		return &extremes{accumulator: base, better: 1}
	case algebra.GroupConcat:
		budget, _ := terms.(Budget)
		return &concatenations{accumulator: base, separator: a.Separator, budget: budget}
	}
	return &samples{}
}

// accumulator is what the accumulators that read terms share.
type accumulator struct {
	reader
	failures
	register value
	extra    int64 // bytes held outside the slice of groups
}

func (a *accumulator) Err() error { return a.err }

func (a *accumulator) load(id ids.ID) *value {
	if id == ids.None {
		return nil
	}
	return a.register.setID(id)
}

// states is the state of each group; the zero state is an empty group.
type states[T any] []T

func (s *states[T]) at(group int32) *T {
	if missing := int(group) + 1 - len(*s); missing > 0 {
		*s = slices.Grow(*s, missing)[:group+1]
	}
	return &(*s)[group]
}

func weightAt(weights []ids.ID, i int) int64 {
	if weights == nil {
		return 1
	}
	return int64(weights[i])
}

// samples is SAMPLE: the first value that is bound.
type samples struct{ groups states[ids.ID] }

func (s *samples) Add(groups []int32, values, _ []ids.ID) {
	for i, group := range groups {
		if sample := s.groups.at(group); *sample == ids.None {
			*sample = values[i]
		}
	}
}

func (s *samples) Merge(other Accumulator, groupOf []int32) {
	theirs := other.(*samples).groups
	s.Add(groupOf[:min(len(theirs), len(groupOf))], theirs, nil)
}

func (s *samples) Result(group int32) ids.ID { return *s.groups.at(group) }
func (s *samples) Size() int64               { return 8 * int64(cap(s.groups)) }
func (s *samples) Err() error                { return nil }
