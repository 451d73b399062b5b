package datalog

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/ids"
)

// equality applies the rules that put one name of a thing in the place of another.
// A fact travels from any name to the least one, the leader, and from there to all
// the others: a copy for each name, where a join would make one for each pair.
type equality struct {
	*reader
	same    ids.ID
	places  []int             // the positions that names are replaced in
	leaders map[ids.ID]ids.ID // of the names that have others; ids.None if it has none
	loaded  bool              // leaders lacks only names that have no others
}

// newEquality returns nil if the rules can have no effect. If many facts are to
// come, it reads all the names at once.
func newEquality(r *reader, rules []*rule, many int64) *equality {
	if len(rules) == 0 {
		return nil
	}
	e := &equality{reader: r, same: rules[0].body[0][ids.P], leaders: make(map[ids.ID]ids.ID)}
	for _, rule := range rules {
		e.places = append(e.places, slices.Index(rule.head[:], rule.body[0][ids.O]))
	}
	const rowsPerLookup = 32
	if e.loaded = many > smallDelta && many*rowsPerLookup > r.estimate(fact{ids.P: e.same}); e.loaded {
		if r.match(fact{ids.P: e.same}, e.note); len(e.leaders) == 0 {
			return nil
		}
	}
	return e
}

func (e *equality) note(pair fact) bool {
	if name, other := pair[ids.S], pair[ids.O]; name != other {
		e.leaders[name] = min(other, cmp.Or(e.leaders[name], name))
	}
	return true
}

func (e *equality) leader(name ids.ID) ids.ID {
	leader, known := e.leaders[name]
	if known || e.loaded {
		return leader
	}
	e.leaders[name] = ids.None
	e.match(fact{name, e.same}, e.note)
	return e.leaders[name]
}

// fire emits the copies that the changed fact f has a part in.
func (e *equality) fire(f *fact, emit func(fact)) {
	for _, place := range e.places {
		if e.isRedundant(f, place) {
			continue
		}
		switch name, leader := f[place], e.leader(f[place]); leader {
		case ids.None:
		case name:
			e.match(fact{name, e.same}, func(pair fact) bool {
				emit(f.with(place, pair[ids.O]))
				return true
			})
		default:
			emit(f.with(place, leader))
		}
	}
	if f[ids.P] == e.same {
		e.link(f, emit)
	}
}

// link emits the copies that pass between a pair of names.
func (e *equality) link(pair *fact, emit func(fact)) {
	from, to := pair[ids.S], pair[ids.O]
	if from == to {
		return
	}
	if leader := e.leader(from); leader != from && leader != to {
		return
	}
	for _, place := range e.places {
		e.match(fact{}.with(place, from), func(f fact) bool {
			if !e.isRedundant(&f, place) {
				emit(f.with(place, to))
			}
			return true
		})
	}
}

// isRedundant reports whether symmetry and transitivity give the same copies.
func (e *equality) isRedundant(f *fact, place int) bool { return f[ids.P] == e.same && place != ids.P }

func (f fact) with(place int, id ids.ID) fact {
	f[place] = id
	return f
}
