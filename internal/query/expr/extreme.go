package expr

import (
	"bytes"
	"cmp"
	"slices"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// extremes is MIN or MAX, in the order of ORDER BY.
type extremes struct {
	accumulator
	better int // the outcome of comparing a new extreme with the old
	groups states[extreme]
	next   []byte

	summaries []summary.Summary // of the values being added
}

// Summarizer is Terms that can spare MIN and MAX the text of most values.
type Summarizer interface {
	// Summaries sets out[i] to the summary of column[i].
	Summaries(column []ids.ID, out []summary.Summary)
}

type extreme struct {
	id      ids.ID
	summary summary.Summary // may tell nothing
	key     []byte          // its order key; empty until needed
}

func (e *extremes) Add(groups []int32, values, _ []ids.ID) {
	values = values[:len(groups)]
	summarizer, ok := e.terms.(Summarizer)
	if !ok || !slices.ContainsFunc(values, func(id ids.ID) bool { return id.IsLiteral() && id.Tag() != ids.Integer }) {
		for i, group := range groups {
			e.offer(e.groups.at(group), values[i], summary.Summary{})
		}
		return
	}
	e.summaries = slices.Grow(e.summaries[:0], len(values))[:len(values)]
	summarizer.Summaries(values, e.summaries)
	for i, group := range groups {
		e.offer(e.groups.at(group), values[i], e.summaries[i])
	}
}

func (e *extremes) offer(best *extreme, id ids.ID, s summary.Summary) {
	order := s.Compare(best.summary)
	switch {
	case id == ids.None || id == best.id:
		return
	case best.id == ids.None:
		order = e.better
	case id.Tag() == ids.Integer && best.id.Tag() == ids.Integer:
		order = cmp.Compare(id, best.id)
	case order == 0:
		e.offerByKey(best, id, s)
		return
	}
	if order == e.better {
		*best = extreme{id, s, best.key[:0]}
	}
}

func (e *extremes) offerByKey(best *extreme, id ids.ID, s summary.Summary) {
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
		if order == 0 { // triple terms
			order = cmp.Compare(a.String(), b.String())
		}
	}
	if order == e.better {
		*best = extreme{id, s, append(best.key[:0], e.next...)}
	}
	e.extra += int64(cap(best.key) - before)
}

func (e *extremes) Merge(other Accumulator, groupOf []int32) {
	from := other.(*extremes)
	e.fail(from.err)
	for i, group := range groupOf {
		e.offer(e.groups.at(group), from.Result(int32(i)), from.groups.at(int32(i)).summary)
	}
}

func (e *extremes) Result(group int32) ids.ID { return e.groups.at(group).id }

func (e *extremes) Size() int64 {
	return int64(cap(e.groups))*int64(unsafe.Sizeof(extreme{})) + e.extra
}
