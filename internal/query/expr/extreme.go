package expr

import (
	"bytes"
	"cmp"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// extremes is MIN or MAX, in the order of ORDER BY.
type extremes struct {
	accumulator
	better int // the outcome of comparing a new extreme with the old
	groups states[extreme]
	next   []byte
}

type extreme struct {
	id  ids.ID
	key []byte // its order key; empty until needed
}

func (e *extremes) Add(groups []int32, values, _ []ids.ID) {
	for i, group := range groups {
		e.offer(e.groups.at(group), values[i])
	}
}

func (e *extremes) offer(best *extreme, id ids.ID) {
	switch {
	case id == ids.None || id == best.id:
	case best.id == ids.None:
		best.id = id
	case id.Tag() == ids.Integer && best.id.Tag() == ids.Integer:
		if cmp.Compare(id, best.id) == e.better {
			best.id, best.key = id, best.key[:0]
		}
	default:
		e.offerByKey(best, id)
	}
}

func (e *extremes) offerByKey(best *extreme, id ids.ID) {
	before := cap(best.key)
	if len(best.key) == 0 {
		best.key = e.appendOrderKey(best.key, e.load(best.id))
	}
	e.next = e.appendOrderKey(e.next[:0], e.load(id))
	order := bytes.Compare(e.next, best.key)
	if order == 0 {
		// Choose between 1 and 1.0 by spelling, so that the order of rows does not matter.
		a, b := e.terms.Term(id), e.terms.Term(best.id)
		order = cmp.Or(cmp.Compare(a.Value(), b.Value()), cmp.Compare(a.Datatype(), b.Datatype()))
	}
	if order == e.better {
		best.id, best.key = id, append(best.key[:0], e.next...)
	}
	e.extra += int64(cap(best.key) - before)
}

func (e *extremes) Merge(other Accumulator, groupOf []int32) {
	from := other.(*extremes)
	e.fail(from.err)
	for i, group := range groupOf {
		e.offer(e.groups.at(group), from.Result(int32(i)))
	}
}

func (e *extremes) Result(group int32) ids.ID { return e.groups.at(group).id }

func (e *extremes) Size() int64 {
	return int64(cap(e.groups))*int64(unsafe.Sizeof(extreme{})) + e.extra
}
