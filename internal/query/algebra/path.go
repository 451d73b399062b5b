package algebra

import "github.com/rdfstore/rdfstore/rdf"

// Path is a property path.
type Path interface{ path() }

// Link is one edge with the given predicate.
type Link struct{ Predicate rdf.Term }

// NegatedSet is one forward edge with none of the given predicates. The parser
// writes the inverse members of a set with Inverse and Alternative.
type NegatedSet struct{ Predicates []rdf.Term }

// Inverse is ^Path.
type Inverse struct{ Path Path }

// Sequence is its steps, joined by "/".
type Sequence struct{ Steps []Path }

// Alternative is its choices, joined by "|".
type Alternative struct{ Choices []Path }

// Repeat is Path? (Zero), Path+ (Many) or Path* (both).
type Repeat struct {
	Path       Path
	Zero, Many bool
}

func (*Link) path()        {}
func (*NegatedSet) path()  {}
func (*Inverse) path()     {}
func (*Sequence) path()    {}
func (*Alternative) path() {}
func (*Repeat) path()      {}
