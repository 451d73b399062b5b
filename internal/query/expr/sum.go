package expr

import (
	"math"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// sums is SUM or AVG, of numbers or of durations.
type sums struct {
	accumulator
	average bool
	groups  states[sum]
	numbers numberCache
	// durations is nil until one is added, so that sums of numbers do not pay for it.
	durations states[durationSum]
}

// durationSum is the rest of a sum of durations, whose seconds are in sum.rest.
// The two are kept apart to the end, as they may have opposite signs on the way.
type durationSum struct {
	months xsd.Number
	count  int64
	kind   xsd.DurationType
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
		if id.Tag() == ids.Integer && weight == 1 && state.integers < spillAt && state.integers > -spillAt && s.durations == nil {
			state.integers += id.Int()
			continue
		}
		x, ok := numberOf(id)
		if !ok {
			x, ok = s.numbers.get(id)
		}
		if ok && !s.hasDurations(group) {
			if weight != 1 {
				x = s.times(x, weight)
			}
			if !state.rest.AddAlike(x) {
				s.add(state, x)
			}
			continue
		}
		v := s.load(id)
		if x, ok = s.number(v); ok {
			s.numbers.put(id, x)
			ok = !s.hasDurations(group)
		} else if v != nil && v.typed.Space == xsd.Duration {
			months := s.times(xsd.NewInteger(v.typed.Months), weight)
			x, ok = v.typed.Number, s.addDurations(group, durationSum{months, weight, v.typed.DurationType}) == state.count
		}
		state.failed = state.failed || !ok
		s.noteFailure(i, !ok)
		s.add(state, s.times(x, weight))
	}
}

func (s *sums) times(x xsd.Number, weight int64) xsd.Number {
	if weight == 1 {
		return x
	}
	x, err := x.Multiply(xsd.NewInteger(weight))
	s.succeeded(err) // only a limit, which ends the query
	return x
}

func (s *sums) hasDurations(group int32) bool {
	return int(group) < len(s.durations) && s.durations[group].count > 0
}

// addDurations returns how many durations the group then has.
func (s *sums) addDurations(group int32, more durationSum) int64 {
	d := s.durations.at(group)
	if d.count == 0 {
		d.kind = more.kind
	} else if d.kind != more.kind {
		d.kind = xsd.AnyDuration
	}
	d.months, _ = d.months.Add(more.months) // far below the limit on digits
	d.count += more.count
	return d.count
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
		if from.hasDurations(int32(i)) {
			s.addDurations(group, from.durations[i])
		}
	}
}

func (s *sums) Result(group int32) ids.ID {
	state := *s.groups.at(group)
	s.add(&state, xsd.NewInteger(state.integers))
	if s.hasDurations(group) {
		return s.durationResult(state, s.durations[group])
	}
	var err error
	if s.average && state.count > 0 {
		state.rest, err = state.rest.Divide(xsd.NewInteger(state.count))
	}
	if state.failed || !s.succeeded(err) {
		return ids.None
	}
	if _, ok := s.terms.(PackingTerms); ok {
		if id := numberID(state.rest); id != ids.None {
			return id
		}
	}
	return s.id(s.register.setNumber(state.rest))
}

func (s *sums) durationResult(state sum, d durationSum) ids.ID {
	if state.failed || d.count != state.count { // or there are numbers among them
		return ids.None
	}
	months, fits := d.months.Int64()
	if !fits {
		months = math.MaxInt64 // for SetDuration to refuse
	}
	total := &s.register.typed
	s.register.setID(ids.None)
	err := total.SetDuration(months, state.rest, d.kind)
	if err == nil && s.average {
		err = total.Divide(total, &xsd.Value{Space: xsd.Numeric, Number: xsd.NewInteger(d.count)})
	}
	if !s.succeeded(err) {
		return ids.None
	}
	return s.id(s.register.setTyped())
}

func (s *sums) Size() int64 {
	return int64(cap(s.groups))*int64(unsafe.Sizeof(sum{})) + int64(cap(s.durations))*int64(unsafe.Sizeof(durationSum{}))
}
