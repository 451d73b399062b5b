package datarange

import (
	"errors"
	"math"
	"math/big"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

var errFacet = errors.New("the datatype does not have that facet with such a value")

// facetSet returns a set whose values in the family f are those that meet a facet.
func facetSet(f family, facet owl.Facet, v Value) (*Set, error) {
	s := &Set{}
	var matching texts
	switch isText := f >= plainStrings && f <= taggedStrings; {
	case facet <= owl.MaxExclusive && f == v.family && f < plainStrings && f != booleans:
		s.ordered[f] = bounded(facet, v)
		return s, nil
	case facet >= owl.Length && facet <= owl.MaxLength && isText && v.family == reals:
		length := fraction(v.text)
		if !length.IsInt() || length.Sign() < 0 {
			return nil, errFacet
		}
		var low, high cut
		if facet != owl.MaxLength {
			low = cut{at: length}
		}
		if facet != owl.MinLength {
			high = cut{length, true}
		}
		matching = between(low, high, anyText)
	case facet == owl.Pattern && isText && f != hexBinaries && f != base64Binaries && v.family == plainStrings:
		a, err := compilePattern(v.text)
		if err != nil {
			return nil, err
		}
		matching = constant(a)
	case facet == owl.LangRange && f == taggedStrings && v.family == plainStrings && v.text != "":
		key := strings.ToLower(v.text)
		if key == "*" {
			key = ""
		} else if strings.Contains(key, "*") {
			return nil, errFacet // only basic language ranges are allowed
		}
		return &Set{tagged: keyed{key: constant(anyText)}}, nil
	default:
		return nil, errFacet
	}
	for i := range s.texts {
		s.texts[i] = matching
	}
	s.tagged = keyed{"": matching}
	return s, nil
}

// bounded returns the values on one side of v.
func bounded(facet owl.Facet, v Value) line[strata] {
	lower := facet == owl.MinInclusive || facet == owl.MinExclusive
	bound := cut{fraction(v.text), facet == owl.MinExclusive || facet == owl.MaxInclusive}
	side := func(bound, end cut, in strata) line[strata] {
		if lower {
			return between(bound, end, in)
		}
		return between(cut{}, bound, in)
	}
	switch v.family {
	case reals:
		return side(bound, cut{}, allReals)
	case dateTimes:
		// A time with no zone may be in any, so it compares with one that has a
		// zone only when they are more than 14 hours apart.
		like, unlike, margin := zoned, unzoned, big.NewRat(60*maxZone, 1)
		if v.tag == "" {
			like, unlike = unzoned, zoned
		}
		if !lower {
			margin.Neg(margin)
		}
		return overlay(side(bound, cut{}, like), side(cut{margin.Add(margin, bound.at), lower}, cut{}, unlike), union.ofStrata)
	}
	nan := cut{at: big.NewRat(floatRank(v.family, math.NaN()), 1)}
	switch {
	case bound.at.Cmp(nan.at) == 0:
		return line[strata]{}
	case v.text != "0" && v.text != "-1":
	case bound.after: // the two zeros are different values that compare as equal
		bound.at = big.NewRat(0, 1)
	default:
		bound.at = big.NewRat(-1, 1)
	}
	return side(bound, nan, wholes)
}
