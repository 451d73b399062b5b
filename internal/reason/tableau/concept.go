package tableau

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// Concept is a class expression in negation normal form. Concepts are
// hash-consed and made in pairs, so each has its negation beside it.
type Concept int32

// The concepts that every Program has.
const (
	Top Concept = iota
	Bottom
)

// Not returns the negation of c.
func (c Concept) Not() Concept { return c ^ 1 }

type kind uint8

// The kinds of concept, each with the fields of its shape.
const (
	inert       kind = iota // the negation of an atom, a mark, a nominal or a loop
	atom                    // n: the named class, or 0; filler: for a demand, its name (see split)
	mark                    // role, filler: an atom that says a role leads here from the nominal filler
	nominal                 // n: the individual's index
	loop                    // role
	and                     // operands
	or                      // operands, in the order to try them
	atLeast                 // n, role, filler; with n = 1 it is an existential restriction
	atMost                  // n, role, filler; operands hold what makes each neighbour decide on filler
	all                     // role, filler
	tail                    // role, filler: what holds at the end of a path of role; see chains.go
	dataAtLeast             // n, role (a dataRole), filler (a valueSet)
	dataAtMost              // the same; with n = 0 it is a universal restriction
)

// shape is the structure of a concept other than its operands.
type shape struct {
	kind   kind
	role   role
	n      uint32
	filler Concept
}

// descriptor is all that is known of a concept. It does not change after Compile.
type descriptor struct {
	shape
	operands []Concept
	rules    *rules
}

// rules are the absorbed axioms that fire when a node gets a concept.
type rules struct {
	implies  []Concept
	pairs    []pairRule  // ordered by with
	suggests []owl.Class // the unfolded classes that have this concept as their trigger
}

// pairRule adds result to a node that also has the concept with.
type pairRule struct{ with, result Concept }

func (p *Program) newPair(positive, negative descriptor) Concept {
	p.concepts = append(p.concepts, positive, negative)
	return Concept(len(p.concepts) - 2)
}

// intern returns the concept of the shape s, whose negation is made by negate.
func (p *Program) intern(s shape, negate func() descriptor) Concept {
	c, ok := p.shapes[s]
	if !ok {
		var negative descriptor
		if negate != nil {
			negative = negate()
		}
		c = p.newPair(descriptor{shape: s}, negative)
		p.shapes[s] = c
	}
	return c
}

func (p *Program) newAtom() Concept {
	return p.newPair(descriptor{shape: shape{kind: atom}}, descriptor{})
}

// And returns the intersection of the operands.
func (p *Program) And(operands ...Concept) Concept {
	flat := make([]Concept, 0, len(operands))
	for _, c := range operands {
		if p.concepts[c].kind == and {
			flat = append(flat, p.concepts[c].operands...)
		} else if c != Top {
			flat = append(flat, c)
		}
	}
	slices.Sort(flat)
	flat = slices.Compact(flat)
	var key []byte
	for i, c := range flat {
		if c == Bottom || i > 0 && flat[i-1] == c.Not() {
			return Bottom
		}
		key = binary.AppendUvarint(key, uint64(c))
	}
	switch len(flat) {
	case 0:
		return Top
	case 1:
		return flat[0]
	}
	c, ok := p.conjunctions[string(key)]
	if !ok {
		c = p.newJunction(flat)
		p.conjunctions[string(key)] = c
	}
	return c
}

func (p *Program) newJunction(conjuncts []Concept) Concept {
	disjuncts := negations(conjuncts)
	if p.compiled {
		p.orderDisjuncts(disjuncts)
	}
	return p.newPair(descriptor{shape: shape{kind: and}, operands: conjuncts}, descriptor{shape: shape{kind: or}, operands: disjuncts})
}

// Or returns the union of the operands.
func (p *Program) Or(operands ...Concept) Concept { return p.And(negations(operands)...).Not() }

func negations(concepts []Concept) []Concept {
	negated := make([]Concept, len(concepts))
	for i, c := range concepts {
		negated[i] = c.Not()
	}
	return negated
}

// choice returns the disjunction of c and its negation, which Or would simplify.
func (p *Program) choice(c Concept) Concept {
	key := shape{kind: or, filler: c &^ 1}
	if _, ok := p.shapes[key]; !ok {
		p.shapes[key] = p.newJunction([]Concept{c, c.Not()}).Not()
	}
	return p.shapes[key]
}

// Some returns the existential restriction of a property to filler.
func (p *Program) Some(property owl.ObjectProperty, filler Concept) Concept {
	return p.atLeast(1, p.role(property), filler)
}

// All returns the universal restriction of a property to filler.
func (p *Program) All(property owl.ObjectProperty, filler Concept) Concept {
	return p.all(p.role(property), filler)
}

func (p *Program) all(r role, filler Concept) Concept { return p.atLeast(1, r, filler.Not()).Not() }

func (p *Program) atLeast(n uint32, r role, filler Concept) Concept {
	switch {
	case n == 0:
		return Top
	case filler == Bottom || r == bottomRole:
		return Bottom
	}
	return p.intern(shape{atLeast, r, n, filler}, func() descriptor {
		if n == 1 {
			return descriptor{shape: shape{all, r, 0, filler.Not()}}
		}
		limit := descriptor{shape: shape{atMost, r, n - 1, p.nameOf(filler)}}
		if !p.isName(filler) {
			limit.operands = []Concept{p.all(r, p.choice(filler))}
		}
		return limit
	})
}

// nameOf returns the name of a demand, or else c.
func (p *Program) nameOf(c Concept) Concept {
	if k := &p.concepts[c]; k.kind == atom && k.filler != Top {
		return k.filler
	}
	return c
}

// isName reports whether c holds of just the nodes that have nameOf(c) in their label.
func (p *Program) isName(c Concept) bool {
	k := p.concepts[c].kind
	return c == Top || k == atom || k == nominal || k == loop
}

// Loop returns the concept of what a property joins to itself. Its negation has
// a meaning only for a simple property.
func (p *Program) Loop(property owl.ObjectProperty) Concept { return p.loop(p.role(property)) }

func (p *Program) loop(r role) Concept {
	if r == bottomRole {
		return Bottom
	}
	return p.intern(shape{kind: loop, role: min(r, p.roles[r].inverse)}, nil)
}

func (p *Program) mark(r role, from Concept) Concept {
	return p.intern(shape{kind: mark, role: r, filler: from}, nil)
}

// Marker returns an atom that no axiom mentions.
func (p *Program) Marker() Concept { return p.mark(noRole, Top) }

// individual is what a nominal stands for.
type individual struct {
	nominal Concept
	source  owl.Individual
	fresh   bool // it is not in the vocabulary
	named   bool // keys apply to it
}

func (p *Program) newIndividual(i individual) Concept {
	i.nominal = p.newPair(descriptor{shape: shape{kind: nominal, n: uint32(len(p.individuals))}}, descriptor{})
	p.individuals = append(p.individuals, i)
	return i.nominal
}

// Nominal returns the concept of just the individual i.
func (p *Program) Nominal(i owl.Individual) Concept {
	p.nominals = grown(p.nominals, int(i))
	if p.nominals[i] == Top {
		p.nominals[i] = p.newIndividual(individual{source: i, named: !p.vocabulary.IsAnonymous(i)})
	}
	return p.nominals[i]
}

// Fresh returns the nominal of the nth individual, named or anonymous, that no axiom mentions.
func (p *Program) Fresh(n int, named bool) Concept {
	key := shape{kind: nominal, n: uint32(n)}
	if named {
		key.filler = Bottom
	}
	if _, ok := p.shapes[key]; !ok {
		p.shapes[key] = p.newIndividual(individual{fresh: true, named: named})
	}
	return p.shapes[key]
}

// grown returns s, extended with zeros if need be to have the given index.
func grown[T any](s []T, index int) []T {
	if index < len(s) {
		return s
	}
	return append(s, make([]T, index+1-len(s))...)
}
