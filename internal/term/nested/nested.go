// Package nested reaches the terms inside triple terms, so that code which renames
// blank nodes or binds variables treats them alike at every depth.
package nested

import (
	"iter"

	"github.com/rdfstore/rdfstore/rdf"
)

// Map returns t with each of its leaves replaced by what f returns for it. The
// leaves of a triple term are those of its parts; any other term is its own leaf.
func Map(t rdf.Term, f func(rdf.Term) rdf.Term) rdf.Term {
	parts, ok := t.Triple()
	if !ok {
		return f(t)
	}
	mapped := rdf.Triple{Map(parts[0], f), Map(parts[1], f), Map(parts[2], f)}
	if mapped == parts {
		return t
	}
	return rdf.TripleTerm(mapped[0], mapped[1], mapped[2])
}

// Leaves yields the leaves of t in the order in which they are written.
func Leaves(t rdf.Term) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		Any(t, func(leaf rdf.Term) bool { return !yield(leaf) })
	}
}

// Any reports whether f is true of a leaf of t.
func Any(t rdf.Term, f func(rdf.Term) bool) bool {
	parts, ok := t.Triple()
	if !ok {
		return f(t)
	}
	return Any(parts[0], f) || Any(parts[1], f) || Any(parts[2], f)
}

// Has reports whether a leaf of t is of the given kind.
func Has(t rdf.Term, kind rdf.Kind) bool {
	return Any(t, func(leaf rdf.Term) bool { return leaf.Kind() == kind })
}

// Depth returns how deep triple terms nest in t, which is 0 for any other term.
func Depth(t rdf.Term) int {
	parts, ok := t.Triple()
	if !ok {
		return 0
	}
	return 1 + max(Depth(parts[0]), Depth(parts[1]), Depth(parts[2]))
}
