package plan

import (
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// TermList is an expr.Terms for the few terms of one evaluation, with no store.
type TermList struct{ terms []rdf.Term }

// ID returns the inline ID of t, or else a local one.
func (l *TermList) ID(t rdf.Term) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	if id, ok := ids.Inline(termkey.Append(nil, t)); ok {
		return id
	}
	i := slices.Index(l.terms, t)
	if i < 0 {
		i, l.terms = len(l.terms), append(l.terms, t)
	}
	return ids.Make(LocalTag(t), uint64(i))
}

// Term returns the term that has an ID.
func (l *TermList) Term(id ids.ID) rdf.Term {
	switch {
	case id == ids.None:
		return rdf.Term{}
	case id.IsInline():
		return id.Term()
	}
	return l.terms[id.Payload()]
}

// NewBlank returns the ID of a new blank node.
func (l *TermList) NewBlank() ids.ID { return l.ID(rdf.NewScope().Blank(strconv.Itoa(len(l.terms)))) }
