package owl

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/rdf"
)

// Class is a class expression, which may be just a named class.
type Class uint32

// The classes that every Vocabulary has. Both are of the kind NamedClass.
const (
	Thing Class = iota
	Nothing
)

// ClassKind is the outermost constructor of a class expression.
type ClassKind uint8

// The kinds of class expression, each with the fields of ClassExpression that it uses.
const (
	NamedClass             ClassKind = iota // Name
	ObjectIntersectionOf                    // Operands, two or more
	ObjectUnionOf                           // Operands, two or more
	ObjectComplementOf                      // Filler
	ObjectOneOf                             // Individuals, one or more
	ObjectSomeValuesFrom                    // Property, Filler
	ObjectAllValuesFrom                     // Property, Filler
	ObjectHasValue                          // Property, Individuals[0]
	ObjectHasSelf                           // Property
	ObjectMinCardinality                    // N, Property, Filler
	ObjectMaxCardinality                    // N, Property, Filler
	ObjectExactCardinality                  // N, Property, Filler
	DataSomeValuesFrom                      // DataProperty, Range
	DataAllValuesFrom                       // DataProperty, Range
	DataHasValue                            // DataProperty, Literal
	DataMinCardinality                      // N, DataProperty, Range
	DataMaxCardinality                      // N, DataProperty, Range
	DataExactCardinality                    // N, DataProperty, Range
)

// IsObjectRestriction reports whether expressions of the kind have a Property.
func (k ClassKind) IsObjectRestriction() bool {
	return ObjectSomeValuesFrom <= k && k <= ObjectExactCardinality
}

// IsDataRestriction reports whether expressions of the kind have a DataProperty.
func (k ClassKind) IsDataRestriction() bool { return k >= DataSomeValuesFrom }

// ClassExpression is the structure of a Class. Fields that its Kind does not use
// are zero. An unqualified cardinality has the Filler Thing or the Range AnyLiteral.
type ClassExpression struct {
	Kind         ClassKind
	N            uint32
	Property     ObjectProperty
	Filler       Class
	DataProperty DataProperty
	Range        DataRange
	Literal      Literal
	Operands     []Class      // ascending
	Individuals  []Individual // ascending
	Name         rdf.Term
}

// Expression returns the structure of c, which the caller must not change.
func (v *Vocabulary) Expression(c Class) *ClassExpression { return &v.classes[c] }

// NumClasses returns a number above every Class.
func (v *Vocabulary) NumClasses() int { return len(v.classes) }

// IsNamed reports whether c is a named class, as Thing and Nothing are.
func (v *Vocabulary) IsNamed(c Class) bool { return v.classes[c].Kind == NamedClass }

// Class returns the named class with the given IRI.
func (v *Vocabulary) Class(name rdf.Term) Class {
	c, ok := v.namedClasses[name]
	if !ok {
		c = Class(len(v.classes))
		v.classes = append(v.classes, ClassExpression{Name: name})
		v.namedClasses[name] = c
	}
	return c
}

// Intern returns the Class with the structure e, and does not keep e's slices.
// An intersection or union of one class is that class. Of none, it is Thing or
// Nothing, and an enumeration of none is Nothing.
func (v *Vocabulary) Intern(e ClassExpression) Class {
	e.Operands, e.Individuals = sortedSet(e.Operands), sortedSet(e.Individuals)
	switch {
	case e.Kind == NamedClass:
		return v.Class(e.Name)
	case len(e.Operands) == 1:
		return e.Operands[0]
	case e.Kind == ObjectIntersectionOf && len(e.Operands) == 0:
		return Thing
	case e.Kind == ObjectUnionOf && len(e.Operands) == 0, e.Kind == ObjectOneOf && len(e.Individuals) == 0:
		return Nothing
	}
	v.key = appendNumbers(v.key[:0], uint32(e.Kind), e.N, uint32(e.Property), uint32(e.Filler),
		uint32(e.DataProperty), uint32(e.Range), uint32(e.Literal))
	v.key = appendNumbers(appendNumbers(v.key, e.Operands...), e.Individuals...)
	c, ok := v.classByKey[string(v.key)]
	if !ok {
		c = Class(len(v.classes))
		v.classes = append(v.classes, e)
		v.classByKey[string(v.key)] = c
	}
	return c
}

// And returns the intersection of the operands.
func (v *Vocabulary) And(operands ...Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectIntersectionOf, Operands: operands})
}

// Or returns the union of the operands.
func (v *Vocabulary) Or(operands ...Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectUnionOf, Operands: operands})
}

// Not returns the complement of c.
func (v *Vocabulary) Not(c Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectComplementOf, Filler: c})
}

// OneOf returns the class of just the given individuals.
func (v *Vocabulary) OneOf(individuals ...Individual) Class {
	return v.Intern(ClassExpression{Kind: ObjectOneOf, Individuals: individuals})
}

// Some returns ObjectSomeValuesFrom(p filler).
func (v *Vocabulary) Some(p ObjectProperty, filler Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectSomeValuesFrom, Property: p, Filler: filler})
}

// All returns ObjectAllValuesFrom(p filler).
func (v *Vocabulary) All(p ObjectProperty, filler Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectAllValuesFrom, Property: p, Filler: filler})
}

// HasValue returns ObjectHasValue(p value).
func (v *Vocabulary) HasValue(p ObjectProperty, value Individual) Class {
	return v.Intern(ClassExpression{Kind: ObjectHasValue, Property: p, Individuals: []Individual{value}})
}

// HasSelf returns ObjectHasSelf(p).
func (v *Vocabulary) HasSelf(p ObjectProperty) Class {
	return v.Intern(ClassExpression{Kind: ObjectHasSelf, Property: p})
}

// Min returns ObjectMinCardinality(n p filler).
func (v *Vocabulary) Min(n uint32, p ObjectProperty, filler Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectMinCardinality, N: n, Property: p, Filler: filler})
}

// Max returns ObjectMaxCardinality(n p filler).
func (v *Vocabulary) Max(n uint32, p ObjectProperty, filler Class) Class {
	return v.Intern(ClassExpression{Kind: ObjectMaxCardinality, N: n, Property: p, Filler: filler})
}

// DataSome returns DataSomeValuesFrom(p r).
func (v *Vocabulary) DataSome(p DataProperty, r DataRange) Class {
	return v.Intern(ClassExpression{Kind: DataSomeValuesFrom, DataProperty: p, Range: r})
}

// DataAll returns DataAllValuesFrom(p r).
func (v *Vocabulary) DataAll(p DataProperty, r DataRange) Class {
	return v.Intern(ClassExpression{Kind: DataAllValuesFrom, DataProperty: p, Range: r})
}

// DataValue returns DataHasValue(p value).
func (v *Vocabulary) DataValue(p DataProperty, value Literal) Class {
	return v.Intern(ClassExpression{Kind: DataHasValue, DataProperty: p, Literal: value})
}

// DataMin returns DataMinCardinality(n p r).
func (v *Vocabulary) DataMin(n uint32, p DataProperty, r DataRange) Class {
	return v.Intern(ClassExpression{Kind: DataMinCardinality, N: n, DataProperty: p, Range: r})
}

// DataMax returns DataMaxCardinality(n p r).
func (v *Vocabulary) DataMax(n uint32, p DataProperty, r DataRange) Class {
	return v.Intern(ClassExpression{Kind: DataMaxCardinality, N: n, DataProperty: p, Range: r})
}

// sortedSet returns a sorted copy of members without repeats.
func sortedSet[N ~uint32](members []N) []N {
	if len(members) == 0 {
		return nil
	}
	members = slices.Clone(members)
	slices.Sort(members)
	return slices.Compact(members)
}

func appendNumbers[N ~uint32](key []byte, numbers ...N) []byte {
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}
