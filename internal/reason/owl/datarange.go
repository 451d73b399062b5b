package owl

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// DataRange is a unary data range, which may be just a datatype.
type DataRange uint32

// AnyLiteral is rdfs:Literal, which is of the kind Datatype.
const AnyLiteral DataRange = 0

// DataRangeKind is the outermost constructor of a data range.
type DataRangeKind uint8

// The kinds of data range, each with the fields of DataRangeExpression that it uses.
const (
	Datatype            DataRangeKind = iota // Name
	DataIntersectionOf                       // Operands, two or more
	DataUnionOf                              // Operands, two or more
	DataComplementOf                         // Operands[0]
	DataOneOf                                // Literals, one or more
	DatatypeRestriction                      // Operands[0], which is a Datatype, and Facets
)

// DataRangeExpression is the structure of a DataRange.
type DataRangeExpression struct {
	Kind     DataRangeKind
	Operands []DataRange // ascending
	Literals []Literal   // ascending
	Facets   []FacetRestriction
	Name     rdf.Term
}

// Facet is a constraining facet of the OWL 2 datatype map.
type Facet uint8

// The facets.
const (
	MinInclusive Facet = iota
	MinExclusive
	MaxInclusive
	MaxExclusive
	Length
	MinLength
	MaxLength
	Pattern
	LangRange
	NumFacets
)

// IRI returns the IRI of f.
func (f Facet) IRI() string {
	if f == LangRange {
		return vocab.RDF + "langRange"
	}
	return vocab.XSD + [...]string{"minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "length", "minLength", "maxLength", "pattern"}[f]
}

// FacetRestriction is a facet with its value.
type FacetRestriction struct {
	Facet Facet
	Value Literal
}

// RangeExpression returns the structure of r, which the caller must not change.
func (v *Vocabulary) RangeExpression(r DataRange) *DataRangeExpression { return &v.ranges[r] }

// NumDataRanges returns a number above every DataRange.
func (v *Vocabulary) NumDataRanges() int { return len(v.ranges) }

// Datatype returns the datatype with the given IRI.
func (v *Vocabulary) Datatype(name rdf.Term) DataRange {
	r, ok := v.datatypes[name]
	if !ok {
		r = DataRange(len(v.ranges))
		v.ranges = append(v.ranges, DataRangeExpression{Name: name})
		v.datatypes[name] = r
	}
	return r
}

// InternRange returns the DataRange with the structure e, and does not keep e's
// slices. An intersection or union of one range is that range. An intersection of
// none is AnyLiteral, and a union or enumeration of none is its complement.
func (v *Vocabulary) InternRange(e DataRangeExpression) DataRange {
	e.Operands, e.Literals = sortedSet(e.Operands), sortedSet(e.Literals)
	switch {
	case e.Kind == Datatype:
		return v.Datatype(e.Name)
	case (e.Kind == DataIntersectionOf || e.Kind == DataUnionOf) && len(e.Operands) == 1:
		return e.Operands[0]
	case e.Kind == DataIntersectionOf && len(e.Operands) == 0:
		return AnyLiteral
	case e.Kind == DataUnionOf && len(e.Operands) == 0, e.Kind == DataOneOf && len(e.Literals) == 0:
		return v.DataNot(AnyLiteral)
	}
	e.Facets = slices.Compact(slices.SortedFunc(slices.Values(e.Facets), func(a, b FacetRestriction) int {
		return cmp.Or(cmp.Compare(a.Facet, b.Facet), cmp.Compare(a.Value, b.Value))
	}))
	v.key = appendNumbers(appendNumbers(append(v.key[:0], byte(e.Kind)), e.Operands...), e.Literals...)
	for _, f := range e.Facets {
		v.key = appendNumbers(append(v.key, byte(f.Facet)), f.Value)
	}
	r, ok := v.rangeByKey[string(v.key)]
	if !ok {
		r = DataRange(len(v.ranges))
		v.ranges = append(v.ranges, e)
		v.rangeByKey[string(v.key)] = r
	}
	return r
}

// DataNot returns the complement of r among all literals.
func (v *Vocabulary) DataNot(r DataRange) DataRange {
	return v.InternRange(DataRangeExpression{Kind: DataComplementOf, Operands: []DataRange{r}})
}

// LiteralsOf returns the range of just the given literals' values.
func (v *Vocabulary) LiteralsOf(literals ...Literal) DataRange {
	return v.InternRange(DataRangeExpression{Kind: DataOneOf, Literals: literals})
}
