// Package update changes a store in terms of quads, graphs and SPARQL Update,
// within one storage transaction.
package update

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Editor makes the changes of one transaction. It is for one goroutine.
type Editor struct {
	ctx    context.Context
	txn    *storage.Txn
	terms  *dict.Writer
	madeUp blanks // the caller's labels, which last as long as the transaction
	key    []byte
	added  int // terms offered to the dictionary

	prefixes       *catalog.Prefixes // nil until they are needed
	prefixWarnings []PrefixWarning
}

// NewEditor returns an Editor for txn, which ends with ctx.
func NewEditor(ctx context.Context, txn *storage.Txn) *Editor {
	return &Editor{ctx: ctx, txn: txn, terms: txn.Dict()}
}

// blanks gives a new stored node to each blank node of some scope.
type blanks map[rdf.Term]ids.ID

func (b *blanks) id(term rdf.Term, terms *dict.Writer) ids.ID {
	id, ok := (*b)[term]
	if !ok {
		if *b == nil {
			*b = make(blanks)
		}
		id = terms.NewBlank()
		(*b)[term] = id
	}
	return id
}

type foreignBlank struct{ term rdf.Term }

func (e foreignBlank) Error() string {
	return fmt.Sprintf("the blank node %.100s is not one of the store's: a result's blank nodes mean nothing outside it, "+
		"unless its query asked for stable blank nodes", e.term)
}

func (foreignBlank) Unwrap() error { return rdf.ErrInvalid }

// ForeignBlank returns the error for a blank node that should name a stored one and cannot.
func ForeignBlank(term rdf.Term) error { return foreignBlank{term} }

func isScoped(term rdf.Term) bool { return term.Scope() != rdf.Scope{} }

// Lookup returns the ID of term, or None if the dictionary lacks it. A blank
// node of a result or a document could never be found, so that is an error.
func Lookup(terms *dict.View, term rdf.Term) (ids.ID, error) {
	if err := checkFindable(term, nil); err != nil {
		return ids.None, err
	}
	return terms.Lookup(termkey.Append(nil, term))
}

func checkFindable(term rdf.Term, known blanks) error {
	if err := checkBlanks(term, known); err != nil {
		return err
	}
	return term.Validate()
}

// Lookup is the function Lookup on the transaction's state. It also knows the
// blank nodes that Add was given.
func (e *Editor) Lookup(term rdf.Term) (ids.ID, error) {
	if err := checkFindable(term, e.madeUp); err != nil {
		return ids.None, err
	}
	return e.findOwn(term)
}

// find returns the ID of a stored term, or None.
func (e *Editor) find(term rdf.Term) (ids.ID, error) {
	if nested.Any(term, isScoped) {
		return ids.None, nil
	}
	e.key = termkey.Append(e.key[:0], term)
	return e.terms.Lookup(e.key)
}

// intern returns the ID of a valid term, or None for the zero Term. A blank node
// that is not a stored one gets its ID from scope.
func (e *Editor) intern(term rdf.Term, scope *blanks) (ids.ID, error) {
	switch term.Kind() {
	case rdf.KindNone:
		return ids.None, nil
	case rdf.KindBlank:
		if id, err := e.find(term); id != ids.None || err != nil {
			return id, err
		}
		return scope.id(term, e.terms), nil
	case rdf.KindTriple:
		parts, _ := term.Triple()
		return e.internTriple(parts, func(_ int, part rdf.Term) (ids.ID, error) { return e.intern(part, scope) })
	}
	if err := e.boundTermMemory(); err != nil {
		return ids.None, err
	}
	e.key = termkey.Append(e.key[:0], term)
	return e.terms.Intern(e.key)
}

// boundTermMemory moves the new terms of a very large transaction to disk.
func (e *Editor) boundTermMemory() error {
	const checkEvery, maxBytes = 4096, 256 << 20
	if e.added++; e.added%checkEvery != 0 || e.terms.Memory() < maxBytes {
		return nil
	}
	batch, err := e.txn.Batch()
	if err != nil {
		return err
	}
	return e.terms.Flush(e.ctx, batch)
}

func places(q rdf.Quad) [4]rdf.Term {
	return [4]rdf.Term{ids.S: q.Subject, ids.P: q.Predicate, ids.O: q.Object, ids.G: q.Graph}
}

// Add adds a valid quad.
func (e *Editor) Add(q rdf.Quad) (err error) {
	var quad ids.Quad
	for i, term := range places(q) {
		if quad[i], err = e.intern(term, &e.madeUp); err != nil {
			return err
		}
	}
	return e.txn.Add(storage.Asserted, quad)
}

// CheckDelete reports why q could never be deleted.
func (e *Editor) CheckDelete(q rdf.Quad) error {
	for _, term := range places(q) {
		if err := checkBlanks(term, e.madeUp); err != nil {
			return err
		}
	}
	return q.Validate()
}

// Delete removes a quad if it is there.
func (e *Editor) Delete(q rdf.Quad) (err error) {
	var quad ids.Quad
	for i, term := range places(q) {
		if term.IsZero() {
			continue
		}
		if quad[i], err = e.findOwn(term); quad[i] == ids.None {
			return err
		}
	}
	return e.txn.Delete(storage.Asserted, quad)
}
