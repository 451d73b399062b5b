package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// dispatch finds, for a fact, the entries that were filed under an atom that it may
// match. It goes by the predicate and the object, which for rdf:type is the class.
type dispatch[T any] struct {
	anyPredicate []T
	predicates   map[ids.ID]*shelf[T]
}

type shelf[T any] struct {
	anyObject []T
	objects   map[ids.ID][]T
}

// edit replaces the entries filed under the predicate and object of pattern.
func (d *dispatch[T]) edit(pattern fact, change func([]T) []T) {
	p, o := pattern[ids.P], pattern[ids.O]
	if p == ids.None {
		d.anyPredicate = change(d.anyPredicate)
		return
	}
	if d.predicates == nil {
		d.predicates = make(map[ids.ID]*shelf[T])
	}
	s := d.predicates[p]
	if s == nil {
		s = new(shelf[T])
		d.predicates[p] = s
	}
	if o == ids.None {
		s.anyObject = change(s.anyObject)
		return
	}
	if s.objects == nil {
		s.objects = make(map[ids.ID][]T)
	}
	s.objects[o] = change(s.objects[o])
}

func (d *dispatch[T]) add(a atom, entry T) {
	d.edit(a.pattern(), func(entries []T) []T { return append(entries, entry) })
}

// find returns the entries for f, the most specific first.
func (d *dispatch[T]) find(f *fact, isHelper bool) (found [3][]T) {
	if s := d.predicates[f[ids.P]]; s != nil {
		if s.objects != nil {
			found[0] = s.objects[f[ids.O]]
		}
		found[1] = s.anyObject
	}
	if !isHelper {
		found[2] = d.anyPredicate
	}
	return found
}
