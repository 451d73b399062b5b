package datalog

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// equality applies the rules that put one name of a thing in the place of another,
// among the names that are not followers.
// A fact travels from any name to the least one, the leader, and from there to all
// the others: a copy for each name, where a join would make one for each pair.
type equality struct {
	*reader
	places  []int               // the positions that names are replaced in
	leaders map[ids.ID]ids.ID   // of the names that have others; ids.None if it has none
	loaded  bool                // leaders lacks only names that have no others
	peers   map[ids.ID][]ids.ID // of representatives, whose links are too many to read for each fact

	doubted [3]factSet // by place, the facts with the leader there that doubt has copied
	renamed factSet    // the names that it has copied all facts to
}

// newEquality returns nil if the rules can have no effect. If many facts are to
// come, it reads all the names at once.
func newEquality(r *reader, rules []*rule, many int64) *equality {
	if len(rules) == 0 {
		return nil
	}
	e := &equality{reader: r, leaders: make(map[ids.ID]ids.ID)}
	for _, rule := range rules {
		e.places = append(e.places, slices.Index(rule.head[:], rule.body[0][ids.O]))
	}
	const rowsPerLookup = 32
	if e.loaded = many > smallDelta && many*rowsPerLookup > r.estimate(fact{ids.P: e.theory.same}); e.loaded {
		if r.match(fact{ids.P: e.theory.same}, e.note); len(e.leaders) == 0 {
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
	e.match(fact{name, e.theory.same}, e.note)
	return e.leaders[name]
}

// spread emits the copies that the new fact f has a part in.
func (e *equality) spread(f *fact, emit func(fact)) {
	for _, place := range e.places {
		switch leader := e.leaderAt(f, place); leader {
		case ids.None:
		case f[place]:
			e.copyToAll(f, place, emit)
		default:
			emit(f.with(place, leader))
		}
	}
	if f[ids.P] == e.theory.same {
		e.link(f, emit)
	}
}

// link emits the copies that pass between a new pair of names.
func (e *equality) link(pair *fact, emit func(fact)) {
	if from, to := pair[ids.S], pair[ids.O]; from != to && (e.leader(from) == from || e.leader(from) == to) {
		e.copyFacts(from, to, emit)
	}
}

// doubt emits every copy that the lost fact f had a part in. It cannot go by way
// of the leader, since what made that the same may rest on one of these copies.
// But all names of a thing have the same facts, so once for each is enough.
func (e *equality) doubt(f *fact, emit func(fact)) {
	for _, place := range e.places {
		if leader := e.leaderAt(f, place); leader != ids.None {
			if shared := f.with(place, leader); e.doubted[place].add(&shared) {
				e.copyToAll(f, place, emit)
			}
		}
	}
	if from, to := f[ids.S], f[ids.O]; f[ids.P] == e.theory.same && from != to && e.renamed.add(&fact{to}) {
		e.copyFacts(from, to, emit)
	}
}

// leaderAt returns ids.None if f needs no copies for the name in that place.
func (e *equality) leaderAt(f *fact, place int) ids.ID {
	if e.isRedundant(f, place) {
		return ids.None
	}
	return e.leader(f[place])
}

func (e *equality) copyToAll(f *fact, place int, emit func(fact)) {
	name := f[place]
	peers, known := e.peers[name]
	if !known {
		e.match(fact{name, e.theory.same}, func(pair fact) bool {
			peers = append(peers, pair[ids.O])
			return true
		})
	}
	if !known && e.without != nil && e.without.counts[name] > 0 {
		if e.peers == nil {
			e.peers = make(map[ids.ID][]ids.ID)
		}
		e.peers[name] = peers
	}
	for _, peer := range peers {
		emit(f.with(place, peer))
	}
}

func (e *equality) copyFacts(from, to ids.ID, emit func(fact)) {
	for _, place := range e.places {
		e.match(fact{}.with(place, from), func(f fact) bool {
			if !e.isRedundant(&f, place) {
				emit(f.with(place, to))
			}
			return true
		})
	}
}

// leavesToLeader reports whether a rule that finds things to be the same, as a key
// does, can skip the new fact f because its copy for the leader finds as much.
func (e *equality) leavesToLeader(t trigger, f *fact) bool {
	if e == nil {
		return false
	}
	for place, id := range t.rule.body[t.atom] {
		if id >= firstVariable && cmp.Or(e.leader(f[place]), f[place]) != f[place] {
			return true
		}
	}
	return false
}

// isRedundant reports whether symmetry and transitivity give the same copies.
func (e *equality) isRedundant(f *fact, place int) bool {
	return f[ids.P] == e.theory.same && place != ids.P
}

func (f fact) with(place int, id ids.ID) fact {
	f[place] = id
	return f
}
