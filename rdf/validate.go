package rdf

import (
	"errors"
	"fmt"
	"unicode/utf8"
)

// ErrInvalid is matched by every error of [Term.Validate] and [Quad.Validate], and
// by those of other packages about a term or a document that cannot be used.
var ErrInvalid = errors.New("invalid RDF")

// Validate reports whether t can be stored and written: it is an absolute IRI,
// a blank node with a label, or a literal with a well-formed language tag or
// datatype IRI, and its text is UTF-8. A lexical form need not suit its
// datatype. A triple term is valid if its triple is, as [Quad.Validate] judges it,
// and it nests no deeper than [MaxNesting].
func (t Term) Validate() error {
	if t.IsZero() {
		return fmt.Errorf("%w: the zero Term", ErrInvalid)
	}
	if t.Kind() == KindTriple {
		return validateTripleTerm(t)
	}
	if flaw := t.flaw(); flaw != "" {
		return invalid(t, flaw)
	}
	return nil
}

func validateTripleTerm(t Term) error {
	depth := 0
	for parts, ok := t.Triple(); ok; parts, ok = parts[2].Triple() {
		if depth++; depth > MaxNesting {
			return fmt.Errorf("%w: triple terms nest more than %d deep", ErrInvalid, MaxNesting)
		}
		level := parts.In(Term{})
		if level.Object.Kind() == KindTriple {
			level.Object = String("") // the next turn checks the real one
		}
		if err := level.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// Validate reports whether q can be stored and written: its terms are valid,
// its predicate is an IRI, and only its object is a literal or a triple term.
func (q Quad) Validate() error {
	for i, t := range [...]Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		role := [...]string{"subject", "predicate", "object", "graph name"}[i]
		switch {
		case t.IsZero() && i == 3:
			return nil
		case t.IsZero():
			return fmt.Errorf("%w: the quad has no %s", ErrInvalid, role)
		case (t.Kind() == KindLiteral || t.Kind() == KindTriple) && i != 2, t.Kind() == KindBlank && i == 1:
			return invalid(t, "cannot be a "+role)
		}
		if err := t.Validate(); err != nil {
			return err
		}
	}
	return nil
}

func invalid(t Term, flaw string) error {
	return fmt.Errorf("%w: %.200s %s", ErrInvalid, t, flaw)
}

// flaw says what is wrong with t, or returns "".
func (t Term) flaw() string {
	switch t.Kind() {
	case KindVariable:
		return "is a variable"
	case KindIRI:
		return iriFlaw(t.value)
	case KindBlank:
		if t.value == "" {
			return "has no label"
		}
	}
	switch {
	case !utf8.ValidString(t.value):
		return "is not UTF-8"
	case t.bits&taggedBit != 0:
		if !validTag(t.extra) {
			return "has a malformed language tag"
		}
		if t.Direction() == badDirection {
			return "has an unknown base direction"
		}
	case t.extra != "":
		if flaw := iriFlaw(t.extra); flaw != "" {
			return "has a datatype that " + flaw
		}
	}
	return ""
}

// notInIRI marks what the IRIREF production of Turtle and SPARQL excludes.
var notInIRI = func() (table [256]bool) {
	for c := range ' ' + 1 {
		table[c] = true
	}
	for _, c := range "<>\"{}|^`\\" {
		table[c] = true
	}
	return table
}()

func iriFlaw(iri string) string {
	for i := range len(iri) {
		if notInIRI[iri[i]] {
			return fmt.Sprintf("holds %q, which no IRI may", iri[i])
		}
	}
	switch {
	case !utf8.ValidString(iri):
		return "is not UTF-8"
	case !hasScheme(iri):
		return "is not an absolute IRI"
	}
	return ""
}

func hasScheme(iri string) bool {
	for i := range len(iri) {
		c := iri[i]
		if !isLetter(c) && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.') {
			return i > 0 && c == ':'
		}
	}
	return false
}

// validTag reports whether tag is letters, then groups of letters and digits
// that each follow a hyphen.
func validTag(tag string) bool {
	start := 0
	for i := range len(tag) {
		switch c := tag[i]; {
		case c == '-' && i > start:
			start = i + 1
		case !isLetter(c) && (start == 0 || !isDigit(c)):
			return false
		}
	}
	return start < len(tag)
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' < 10 }
