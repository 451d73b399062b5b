package datarange

import (
	"math"
	"math/big"
	"sync"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// datatype is a datatype of the map.
type datatype struct {
	family family // which decides its facets
	values func() *Set
}

var datatypes = func() map[string]datatype {
	ordered := func(f family, low, high string, in strata) datatype {
		return datatype{f, sync.OnceValue(func() *Set {
			s := &Set{}
			s.ordered[f] = between(cut{at: fraction(low)}, cut{fraction(high), true}, in)
			return s
		})}
	}
	ranked := func(f family) datatype {
		return ordered(f, big.NewInt(floatRank(f, math.Inf(-1))).String(), big.NewInt(floatRank(f, math.NaN())).String(), wholes)
	}
	integers := func(low, high string) datatype { return ordered(reals, low, high, wholes) }
	text := func(f family, pattern string) datatype {
		return datatype{f, sync.OnceValue(func() *Set {
			s, a := &Set{}, anyText
			if pattern != "" {
				a, _ = compilePattern(pattern) // a test compiles each of them
			}
			s.texts[f-plainStrings] = constant(a)
			return s
		})}
	}
	fixed := func(f family, s *Set) datatype { return datatype{f, func() *Set { return s }} }
	tagged := keyed{"": constant(anyText)}
	return map[string]datatype{
		owlReal:                        ordered(reals, "", "", allReals),
		owlRational:                    ordered(reals, "", "", wholes|decimals|fractions),
		vocab.XSDDecimal:               ordered(reals, "", "", wholes|decimals),
		vocab.XSDInteger:               integers("", ""),
		vocab.XSDNonNegativeInteger:    integers("0", ""),
		vocab.XSDPositiveInteger:       integers("1", ""),
		vocab.XSDNonPositiveInteger:    integers("", "0"),
		vocab.XSDNegativeInteger:       integers("", "-1"),
		vocab.XSDLong:                  integers("-9223372036854775808", "9223372036854775807"),
		vocab.XSDInt:                   integers("-2147483648", "2147483647"),
		vocab.XSDShort:                 integers("-32768", "32767"),
		vocab.XSDByte:                  integers("-128", "127"),
		vocab.XSDUnsignedLong:          integers("0", "18446744073709551615"),
		vocab.XSDUnsignedInt:           integers("0", "4294967295"),
		vocab.XSDUnsignedShort:         integers("0", "65535"),
		vocab.XSDUnsignedByte:          integers("0", "255"),
		vocab.XSDFloat:                 ranked(floats),
		vocab.XSDDouble:                ranked(doubles),
		vocab.XSDBoolean:               ordered(booleans, "0", "1", wholes),
		vocab.XSDDateTime:              ordered(dateTimes, "", "", zoned|unzoned),
		vocab.XSDDateTimeStamp:         ordered(dateTimes, "", "", zoned),
		vocab.XSDString:                text(plainStrings, ""),
		vocab.XSD + "normalizedString": text(plainStrings, `[^\t\n\r]*`),
		vocab.XSD + "token":            text(plainStrings, `(\S+( \S+)*)?`),
		vocab.XSD + "language":         text(plainStrings, `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`),
		vocab.XSD + "Name":             text(plainStrings, `\i\c*`),
		vocab.XSD + "NCName":           text(plainStrings, `[\i-[:]][\c-[:]]*`),
		vocab.XSD + "NMTOKEN":          text(plainStrings, `\c+`),
		vocab.XSDAnyURI:                text(uris, ""),
		vocab.XSD + "hexBinary":        text(hexBinaries, ""),
		vocab.XSD + "base64Binary":     text(base64Binaries, ""),
		plainLiteral:                   fixed(taggedStrings, &Set{texts: [numTexts]texts{constant(anyText)}, tagged: tagged}),
		vocab.RDFLangString:            fixed(taggedStrings, &Set{tagged: tagged}),
		vocab.RDFXMLLiteral:            fixed(opaques, opaqueSet(vocab.RDFXMLLiteral)),
	}
}()

func opaqueSet(iri string) *Set { return &Set{opaque: keyed{iri: constant(anyText)}} }

// All returns the set of all values, which is rdfs:Literal.
func All() *Set { return all() }

var all = sync.OnceValue(func() *Set {
	s := &Set{tagged: keyed{"": constant(anyText)}, opaque: keyed{"": constant(anyText)}}
	for f, iri := range [numOrdered]string{owlReal, vocab.XSDFloat, vocab.XSDDouble, vocab.XSDBoolean, vocab.XSDDateTime} {
		s.ordered[f] = datatypes[iri].values().ordered[f]
	}
	for f := range s.texts {
		s.texts[f] = constant(anyText)
	}
	return s
})

// Supported reports whether a datatype is in the map, and so is not opaque.
func Supported(iri string) bool {
	_, ok := datatypes[iri]
	return ok || iri == anyLiteral
}
