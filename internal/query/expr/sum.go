package expr

import (
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// sums is SUM or AVG.
type sums struct {
	accumulator
	average bool
	groups  states[sum]
}

type sum struct {
	integers int64      // inline integers, until they near overflow
	rest     xsd.Number // all else
	count    int64
	failed   bool
}

// spillAt leaves room to add any inline integer.
const spillAt = 1 << 62

func (s *sums) Add(groups []int32, values, weights []ids.ID) {
	s.failed = s.failed[:0]
	for i, group := range groups {
		state, id, weight := s.groups.at(group), values[i], weightAt(weights, i)
		state.count += weight
		if id.Tag() == ids.Integer && weight == 1 && state.integers < spillAt && state.integers > -spillAt {
			state.integers += id.Int()
			continue
		}
		x, ok := s.number(s.load(id))
		if ok && weight != 1 {
			var err error
			x, err = x.Multiply(xsd.NewInteger(weight))
			ok = s.succeeded(err)
		}
		state.failed = state.failed || !ok
		s.noteFailure(i, !ok)
		s.add(state, x)
	}
}

func (s *sums) add(state *sum, x xsd.Number) {
	if !state.failed {
		var err error
		state.rest, err = state.rest.Add(x)
		state.failed = !s.succeeded(err)
	}
}

func (s *sums) Merge(other Accumulator, groupOf []int32) {
	from := other.(*sums)
	s.fail(from.err)
	for i, group := range groupOf {
		state, theirs := s.groups.at(group), from.groups.at(int32(i))
		state.count += theirs.count
		state.failed = state.failed || theirs.failed
		s.add(state, xsd.NewInteger(theirs.integers))
		s.add(state, theirs.rest)
	}
}

func (s *sums) Result(group int32) ids.ID {
	state := *s.groups.at(group)
	s.add(&state, xsd.NewInteger(state.integers))
	var err error
	if s.average && state.count > 0 {
		state.rest, err = state.rest.Divide(xsd.NewInteger(state.count))
	}
	if state.failed || !s.succeeded(err) {
		return ids.None
	}
	return s.id(s.register.setNumber(state.rest))
}

func (s *sums) Size() int64 { return int64(cap(s.groups)) * int64(unsafe.Sizeof(sum{})) }
