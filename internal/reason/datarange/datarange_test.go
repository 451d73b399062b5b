package datarange

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

func datatypeIRI(name string) string {
	switch name {
	case "real", "rational":
		return vocab.OWL + name
	case "PlainLiteral", "XMLLiteral", "langString":
		return vocab.RDF + name
	case "Literal":
		return vocab.RDFS + name
	}
	return vocab.XSD + name
}

// literal reads "lexical^datatype".
func literal(text string) rdf.Term {
	at := strings.LastIndexByte(text, '^')
	return rdf.Literal(text[:at], datatypeIRI(text[at+1:]))
}

var facetNames = map[string]owl.Facet{
	">=": owl.MinInclusive, ">": owl.MinExclusive, "<=": owl.MaxInclusive, "<": owl.MaxExclusive, "length": owl.Length,
	"minLength": owl.MinLength, "maxLength": owl.MaxLength, "pattern": owl.Pattern, "langRange": owl.LangRange,
}

// setOf reads ranges joined by " & ". Each is a datatype with facets and their
// values, or "=" and literals, and may follow "not".
func setOf(text string) (*Set, error) {
	v := owl.NewVocabulary()
	all := owl.DataRangeExpression{Kind: owl.DataIntersectionOf}
	for part := range strings.SplitSeq(text, " & ") {
		part, negated := strings.CutPrefix(part, "not ")
		words := strings.Fields(part)
		r := v.Datatype(rdf.IRI(datatypeIRI(words[0])))
		if words[0] == "=" {
			var literals []owl.Literal
			for _, word := range words[1:] {
				literals = append(literals, v.Literal(literal(word)))
			}
			r = v.LiteralsOf(literals...)
		} else if len(words) > 1 {
			e := owl.DataRangeExpression{Kind: owl.DatatypeRestriction, Operands: []owl.DataRange{r}}
			for i := 1; i < len(words); i += 2 {
				e.Facets = append(e.Facets, owl.FacetRestriction{Facet: facetNames[words[i]], Value: v.Literal(literal(words[i+1]))})
			}
			r = v.InternRange(e)
		}
		if negated {
			r = v.DataNot(r)
		}
		all.Operands = append(all.Operands, r)
	}
	return NewMap(v, nil).Set(v.InternRange(all))
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

const noon = "2020-01-01T12:00:00"

var sizes = map[string]int64{
	"byte": 256, "byte & unsignedInt": 128, "nonNegativeInteger & nonPositiveInteger": 1, "boolean": 2, "long": Many, "int": 1 << 32,
	"boolean & not = true^boolean 1^boolean":                                     1,
	"integer > 1.5^decimal < 9/2^rational":                                       3,
	"decimal >= 1^int <= 1.0^decimal":                                            1,
	"decimal >= 1/3^rational <= 2/6^rational":                                    0,
	"rational >= 1/3^rational <= 2/6^rational":                                   1,
	"real > 0^int < 1/1000^rational & not rational":                              Many,
	"real >= 1^int <= 1^int & not rational":                                      0,
	"rational > 0^int < 1^int & not decimal":                                     Many,
	"decimal < 0^int & not integer":                                              Many,
	"negativeInteger & not = -1^int":                                             Many,
	"= 0.5^decimal 1/2^rational 0.5^float 0.5^double":                            3,
	"= 0^float -0^float NaN^float NaN^float x^float":                             3,
	"decimal & double":                                                           0,
	"float":                                                                      1<<32 - 1<<24 + 3,
	"float > 0^float < 1.401298464324817e-45^float":                              0,
	"float >= 0^float <= -0^float":                                               2,
	"float >= INF^float":                                                         1,
	"double <= NaN^double":                                                       0,
	"double & not double <= 0^double & not double > -0^double":                   1,
	"dateTime >= " + noon + "Z^dateTime <= " + noon + "Z^dateTime":               1681,
	"dateTime >= " + noon + "^dateTime <= " + noon + "^dateTime":                 1,
	"dateTimeStamp >= " + noon + "^dateTime < " + noon + "Z^dateTime":            0,
	"dateTime > " + noon + "Z^dateTime & = 2020-01-02T02:00:00^dateTime":         0,
	"dateTime > " + noon + "Z^dateTime & = 2020-01-02T02:00:01^dateTime":         1,
	"= " + noon + "Z^dateTime 2020-01-01T13:00:00+01:00^dateTime":                2,
	"dateTime & not dateTimeStamp":                                               Many,
	"string pattern a(b|c)^string":                                               2,
	"string pattern a(b|c)^string & not = ab^string ac^token":                    0,
	"string pattern ^a$^string & = ^a$^string":                                   1,
	"string pattern [a-c]*^string maxLength 2^int":                               13,
	"string pattern [a-z-[b-y]]{2,3}^string":                                     12,
	"string pattern (aa)*^string length 7^int":                                   0,
	"string pattern a*^string minLength 5^int maxLength 2000000000^int":          1999999996,
	"string pattern (ab)+^string minLength 900^int":                              Many,
	`string pattern \d+^string & not string pattern [^a]*^string`:                0,
	"string maxLength 0^int":                                                     1,
	"string length 1^int":                                                        0x10FFFF - 0x800 - 2,
	"language length 2^int":                                                      52 * 52,
	"NCName & not Name":                                                          0,
	"Name & not NMTOKEN":                                                         0,
	"NMTOKEN & not token":                                                        0,
	"token & not normalizedString":                                               0,
	"Name length 1^int & not NCName":                                             1,
	"string & anyURI":                                                            0,
	"anyURI pattern urn:[01]^string":                                             2,
	"hexBinary maxLength 1^int":                                                  257,
	"base64Binary length 2^int & = AAA=^base64Binary 0000^hexBinary":             1,
	"PlainLiteral length 0^int":                                                  Many,
	"PlainLiteral & not langString & not string":                                 0,
	"PlainLiteral langRange en^string & = a@en-GB^PlainLiteral a^string":         1,
	"PlainLiteral langRange en^string & = a@eng^PlainLiteral":                    0,
	"PlainLiteral langRange en^string langRange de^string":                       0,
	"PlainLiteral langRange *^string & not PlainLiteral langRange x^string":      Many,
	"PlainLiteral langRange en-GB^string & not PlainLiteral langRange EN^string": 0,
	"XMLLiteral": Many, "date & gYear": 0, "date & = 2020-01-01Z^date 2020-01-01+00:00^date": 1, "not Literal": 0, "not string": Many,
}

func TestSizesAndSamples(t *testing.T) {
	for text, want := range sizes {
		s := must(setOf(text))
		if got := must(s.Size()); got != want {
			t.Errorf("%s has %d values, want %d", text, got, want)
		}
		sample := must(s.Sample(300))
		if distinct := must(SetOf(sample...).Size()); distinct != min(want, 300) {
			t.Errorf("%s gave %d values", text, distinct)
		}
		for _, v := range sample {
			if !s.Contains(v) {
				t.Errorf("%s gave %v, which it lacks", text, v)
			}
		}
	}
}

func TestOperationsFollowMembership(t *testing.T) {
	var sets []*Set
	var values []Value
	for _, text := range slices.Sorted(maps.Keys(sizes)) {
		s := must(setOf(text))
		sets, values = append(sets, s, must(All().Without(s))), append(values, must(s.Sample(3))...)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a, b, op := sets[random.IntN(len(sets))], sets[random.IntN(len(sets))], operation(random.IntN(3))
		s := must(combine(a, b, op))
		for _, v := range values {
			if s.Contains(v) != op.holds(a.Contains(v), b.Contains(v)) {
				t.Fatalf("operation %d is wrong on %v", op, v)
			}
		}
		sets = append(sets, s)
	}
}

func TestDatatypesAgreeWithTheirParsers(t *testing.T) {
	forms := []string{"", " ", "a b", "a  b", "a\tb", "en-GB", "toolongtag", "a:b", "-x", "é", "1", "-129", "256", "1.0", "4294967296"}
	for iri, d := range datatypes {
		parser, s := xsd.Lookup(iri), d.values()
		if must(s.Size()) == 0 {
			t.Errorf("%s is empty", iri)
		}
		for _, form := range forms {
			for _, base := range []string{vocab.XSDString, vocab.XSDDecimal} {
				theirs, err := xsd.Parse(rdf.Literal(form, base))
				if err == nil && parser != nil && s.Contains(must(ParseValue(rdf.Literal(form, base)))) != parser.Contains(&theirs) {
					t.Errorf("%s is wrong on %q", iri, form)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{
		"integer length 1^int", "string > 1^int", "float > 1^int", "integer > x^int", "string length -1^int", "boolean > 0^boolean",
		"string pattern (^string", `string pattern (a)\1^string`, "date > 2020-01-01^date", "string langRange en^string",
	} {
		if _, err := setOf(text); !errors.Is(err, rdf.ErrInvalid) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for _, text := range []string{"string pattern a{1000000}^string", "string pattern [ab]*a[ab]{30}^string"} {
		if _, err := setOf(text); !errors.As(err, new(*errs.LimitError)) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for _, text := range []string{"1/0^rational", "1/-2^rational", "1^rational", "1^real", "x^PlainLiteral", "x@1^PlainLiteral", "\x00^string"} {
		if _, err := ParseValue(literal(text)); !errors.Is(err, ErrIllTyped) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
