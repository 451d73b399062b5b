package owl

import (
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Individual is a named individual, or an anonymous one if its term is a blank node.
type Individual uint32

// Literal is a literal as written. Two Literals may have the same value.
type Literal uint32

// DataProperty is a data property.
type DataProperty uint32

// ObjectProperty is an object property expression. Named properties are even,
// and each is followed by its inverse.
type ObjectProperty uint32

// The properties that every Vocabulary has.
const (
	TopObjectProperty    ObjectProperty = 0
	BottomObjectProperty ObjectProperty = 2
	TopDataProperty      DataProperty   = 0
	BottomDataProperty   DataProperty   = 1
)

// Inverse returns the inverse of p. The top and bottom properties are their own.
func (p ObjectProperty) Inverse() ObjectProperty {
	if p <= BottomObjectProperty {
		return p
	}
	return p ^ 1
}

// IsInverse reports whether p is the inverse of a named property.
func (p ObjectProperty) IsInverse() bool { return p&1 == 1 }

// Named returns the named property that p is, or is the inverse of.
func (p ObjectProperty) Named() ObjectProperty { return p &^ 1 }

// Vocabulary numbers entities, literals and expressions. It only grows. Its
// constructors must not run concurrently with any other method.
type Vocabulary struct {
	individuals      table[rdf.Term, Individual]
	literals         table[rdf.Term, Literal]
	dataProperties   table[rdf.Term, DataProperty]
	objectProperties table[rdf.Term, ObjectProperty] // numbered without the inverses

	classes      []ClassExpression
	namedClasses map[rdf.Term]Class
	classByKey   map[string]Class

	ranges     []DataRangeExpression
	datatypes  map[rdf.Term]DataRange
	rangeByKey map[string]DataRange

	key []byte // scratch
}

// NewVocabulary returns a Vocabulary with the built-in top and bottom entities.
func NewVocabulary() *Vocabulary {
	v := &Vocabulary{
		namedClasses: map[rdf.Term]Class{}, classByKey: map[string]Class{},
		datatypes: map[rdf.Term]DataRange{}, rangeByKey: map[string]DataRange{},
	}
	v.Class(rdf.IRI(vocab.OWL + "Thing"))
	v.Class(rdf.IRI(vocab.OWL + "Nothing"))
	v.Datatype(rdf.IRI(vocab.RDFS + "Literal"))
	v.ObjectProperty(rdf.IRI(vocab.OWL + "topObjectProperty"))
	v.ObjectProperty(rdf.IRI(vocab.OWL + "bottomObjectProperty"))
	v.DataProperty(rdf.IRI(vocab.OWL + "topDataProperty"))
	v.DataProperty(rdf.IRI(vocab.OWL + "bottomDataProperty"))
	return v
}

// Individual returns the individual with the given IRI or blank node.
func (v *Vocabulary) Individual(name rdf.Term) Individual { return v.individuals.add(name) }

// IndividualName undoes Individual.
func (v *Vocabulary) IndividualName(i Individual) rdf.Term { return v.individuals.keys[i] }

// IsAnonymous reports whether i is an anonymous individual.
func (v *Vocabulary) IsAnonymous(i Individual) bool {
	return v.individuals.keys[i].Kind() == rdf.KindBlank
}

// NumIndividuals returns a number above every Individual.
func (v *Vocabulary) NumIndividuals() int { return len(v.individuals.keys) }

// Literal returns the number of a literal.
func (v *Vocabulary) Literal(t rdf.Term) Literal { return v.literals.add(t) }

// LiteralTerm undoes Literal.
func (v *Vocabulary) LiteralTerm(l Literal) rdf.Term { return v.literals.keys[l] }

// NumLiterals returns a number above every Literal.
func (v *Vocabulary) NumLiterals() int { return len(v.literals.keys) }

// DataProperty returns the data property with the given IRI.
func (v *Vocabulary) DataProperty(name rdf.Term) DataProperty { return v.dataProperties.add(name) }

// DataPropertyName undoes DataProperty.
func (v *Vocabulary) DataPropertyName(p DataProperty) rdf.Term { return v.dataProperties.keys[p] }

// NumDataProperties returns a number above every DataProperty.
func (v *Vocabulary) NumDataProperties() int { return len(v.dataProperties.keys) }

// ObjectProperty returns the object property with the given IRI.
func (v *Vocabulary) ObjectProperty(name rdf.Term) ObjectProperty {
	return 2 * v.objectProperties.add(name)
}

// ObjectPropertyName returns the IRI of p.Named().
func (v *Vocabulary) ObjectPropertyName(p ObjectProperty) rdf.Term {
	return v.objectProperties.keys[p/2]
}

// NumObjectProperties returns a number above every ObjectProperty, inverses included.
func (v *Vocabulary) NumObjectProperties() int { return 2 * len(v.objectProperties.keys) }

// table numbers keys densely from 0.
type table[K comparable, N ~uint32] struct {
	keys    []K
	numbers map[K]N
}

func (t *table[K, N]) add(key K) N {
	n, ok := t.numbers[key]
	if !ok {
		if t.numbers == nil {
			t.numbers = map[K]N{}
		}
		n = N(len(t.keys))
		t.keys = append(t.keys, key)
		t.numbers[key] = n
	}
	return n
}
