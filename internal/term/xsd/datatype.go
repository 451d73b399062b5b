package xsd

import (
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// Datatype is a supported datatype: a part of one Space, with its lexical forms.
type Datatype struct {
	IRI   string
	Space Space

	number   NumberKind       // for Numeric
	min, max *Number          // of an integer type; nil is no bound
	facet    func(Value) bool // what else narrows the value space; may be nil
	duration DurationType     // for Duration
}

var primitives = [...]string{
	Boolean: vocab.XSDBoolean, DateTime: vocab.XSDDateTime, Date: vocab.XSDDate, Time: vocab.XSDTime,
	GYearMonth: vocab.XSD + "gYearMonth", GYear: vocab.XSD + "gYear", GMonthDay: vocab.XSD + "gMonthDay",
	GMonth: vocab.XSD + "gMonth", GDay: vocab.XSD + "gDay", Duration: vocab.XSDDuration,
	String: vocab.XSDString, LangString: vocab.RDFLangString, AnyURI: vocab.XSDAnyURI,
	HexBinary: vocab.XSD + "hexBinary", Base64Binary: vocab.XSD + "base64Binary", XMLLiteral: vocab.RDFXMLLiteral,
}

var datatypes = func() map[string]*Datatype {
	all := []*Datatype{
		{IRI: vocab.XSDDecimal, Space: Numeric, number: Decimal},
		{IRI: vocab.XSDFloat, Space: Numeric, number: Float},
		{IRI: vocab.XSDDouble, Space: Numeric, number: Double},
		integers(vocab.XSDInteger, "", ""),
		integers(vocab.XSDLong, "-9223372036854775808", "9223372036854775807"),
		integers(vocab.XSDInt, "-2147483648", "2147483647"),
		integers(vocab.XSDShort, "-32768", "32767"),
		integers(vocab.XSDByte, "-128", "127"),
		integers(vocab.XSDNonNegativeInteger, "0", ""),
		integers(vocab.XSDPositiveInteger, "1", ""),
		integers(vocab.XSDNonPositiveInteger, "", "0"),
		integers(vocab.XSDNegativeInteger, "", "-1"),
		integers(vocab.XSDUnsignedLong, "0", "18446744073709551615"),
		integers(vocab.XSDUnsignedInt, "0", "4294967295"),
		integers(vocab.XSDUnsignedShort, "0", "65535"),
		integers(vocab.XSDUnsignedByte, "0", "255"),
		{IRI: vocab.XSDDateTimeStamp, Space: DateTime, facet: func(v Value) bool { return v.Moment.Zoned }},
		{IRI: vocab.XSDDayTimeDuration, Space: Duration, duration: DayTime, facet: func(v Value) bool { return v.Months == 0 }},
		{IRI: vocab.XSDYearMonthDuration, Space: Duration, duration: YearMonth, facet: func(v Value) bool { return v.Number.Sign() == 0 }},
	}
	all = append(all, derivedStrings...)
	for space, iri := range primitives {
		if iri != "" {
			all = append(all, &Datatype{IRI: iri, Space: Space(space)})
		}
	}
	byIRI := make(map[string]*Datatype)
	for _, d := range all {
		byIRI[d.IRI] = d
	}
	return byIRI
}()

func integers(iri, lowest, highest string) *Datatype {
	bound := func(text string) *Number {
		if n, err := ParseNumber(text, Integer); err == nil {
			return &n
		}
		return nil
	}
	return &Datatype{IRI: iri, Space: Numeric, number: Integer, min: bound(lowest), max: bound(highest)}
}

// Lookup returns the datatype with the given IRI, or nil if it is not supported.
func Lookup(iri string) *Datatype { return datatypes[iri] }

// Supported returns the IRIs of all supported datatypes, sorted.
func Supported() []string { return slices.Sorted(maps.Keys(datatypes)) }

// NumberKind returns the kind of the numbers of a Numeric datatype.
func (d *Datatype) NumberKind() NumberKind { return d.number }

// Parse sets v to the value of a lexical form; for rdf:langString the caller has
// set v.Language. As in RDF, white space around the form is an error.
func (d *Datatype) Parse(lexical string, v *Value) (err error) {
	v.Space = d.Space
	switch {
	case d.Space == Numeric:
		v.Number, err = ParseNumber(lexical, d.number)
	case d.Space == Boolean:
		if v.Bool = lexical == "true" || lexical == "1"; !v.Bool && lexical != "false" && lexical != "0" {
			err = ErrIllTyped
		}
	case d.Space.IsMoment():
		v.Moment, err = parseMoment(lexical, d.Space)
	case d.Space == Duration:
		v.DurationType = d.duration
		v.Months, v.Number, err = parseDuration(lexical, barredLetters[d.duration])
	case d.Space == LangString && v.Language == "":
		err = ErrIllTyped
	default:
		v.Text, err = parseText(lexical, d.Space)
	}
	if err == nil && !d.Contains(v) {
		return ErrIllTyped
	}
	return err
}

// Contains reports whether v is in the value space of d: 1.0 is an xsd:byte,
// and 1e0 is not.
func (d *Datatype) Contains(v *Value) bool {
	switch {
	case v.Space != d.Space:
		return false
	case d.Space != Numeric:
		return d.facet == nil || d.facet(*v)
	case d.number != Integer:
		return max(v.Number.kind, Decimal) == d.number
	}
	return v.Number.IsWhole() && !below(&v.Number, d.min) && !below(d.max, &v.Number)
}

// Disjoint reports whether no value belongs to both d and other.
func (d *Datatype) Disjoint(other *Datatype) bool {
	if d.Space != other.Space {
		return true
	}
	return d.Space == Numeric &&
		(max(d.number, Decimal) != max(other.number, Decimal) || below(d.max, other.min) || below(other.max, d.min))
}

func below(a, b *Number) bool { return a != nil && b != nil && a.Compare(*b) == Less }
