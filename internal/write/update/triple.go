package update

import (
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

var errTooDeep = &errs.LimitError{Limit: "triple term nesting", Max: rdf.MaxNesting, Unit: "levels"}

// internTriple returns the ID of a valid triple term, given how to get that of each part.
func (e *Editor) internTriple(parts rdf.Triple, intern func(position int, part rdf.Term) (ids.ID, error)) (_ ids.ID, err error) {
	var found ids.Parts
	for i, part := range parts {
		if found[i], err = intern(i, part); err != nil {
			return ids.None, err
		}
	}
	if err := e.boundTermMemory(); err != nil {
		return ids.None, err
	}
	return e.terms.InternTriple(found)
}

// findOwn is find that also knows the blank nodes that Add was given, at any depth.
func (e *Editor) findOwn(term rdf.Term) (_ ids.ID, err error) {
	parts, ok := term.Triple()
	if !ok {
		if id, ok := e.madeUp[term]; ok {
			return id, nil
		}
		return e.find(term)
	}
	var found ids.Parts
	for i, part := range parts {
		if found[i], err = e.findOwn(part); found[i] == ids.None {
			return ids.None, err
		}
	}
	return e.terms.LookupTriple(found)
}

// checkBlanks refuses a term that holds a blank node of a result or a document, unless
// it is one of known.
func checkBlanks(term rdf.Term, known blanks) error {
	for leaf := range nested.Leaves(term) {
		if isScoped(leaf) && known[leaf] == ids.None {
			return ForeignBlank(leaf)
		}
	}
	return nil
}

// internWritten returns the ID of the valid term that a part of a template or of
// INSERT DATA gives. A blank node that is written there gets its ID from fresh, and
// one that a variable brings from computed.
func (e *Editor) internWritten(written, term rdf.Term, fresh, computed *blanks) (ids.ID, error) {
	if written.Kind() == rdf.KindBlank {
		return fresh.id(term, e.terms), nil
	}
	writtenParts, ok := written.Triple()
	if !ok {
		return e.intern(term, computed)
	}
	parts, _ := term.Triple()
	return e.internTriple(parts, func(i int, part rdf.Term) (ids.ID, error) {
		return e.internWritten(writtenParts[i], part, fresh, computed)
	})
}
