// Package xsd maps literals to the values of their XML Schema 1.1 datatypes,
// and compares and computes with those values. Nothing here allocates for
// numbers of up to 18 digits, for dates or for strings.
package xsd

import (
	"errors"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// The errors of parsing, besides a *fault.LimitError for a value too large to hold.
var (
	ErrUnknownDatatype = errors.New("unknown datatype")
	ErrIllTyped        = errors.New("not a value of its datatype")
)

// Space tells which field of a Value holds it. Values of different spaces are
// never equal.
type Space uint8

// The spaces.
const (
	NoSpace  Space = iota
	Numeric        // Number
	Boolean        // Bool
	DateTime       // Moment, down to GDay
	Date
	Time
	GYearMonth
	GYear
	GMonthDay
	GMonth
	GDay
	Duration   // Months, the seconds in Number, and DurationType
	String     // Text
	LangString // Text and Language
	AnyURI     // Text, in its canonical form, from here on
	HexBinary
	Base64Binary
	XMLLiteral
)

// IsMoment reports whether s holds dates, times or parts of them.
func (s Space) IsMoment() bool { return s >= DateTime && s <= GDay }

// Value is what a well-typed literal denotes. Only the fields that its Space
// names have a meaning.
type Value struct {
	Space          Space
	Bool           bool
	DurationType   DurationType
	Number         Number
	Moment         Moment
	Months         int64
	Text, Language string
}

// Parse returns the value of a literal.
func Parse(t rdf.Term) (v Value, err error) {
	d := Lookup(t.Datatype())
	if d == nil {
		return v, ErrUnknownDatatype
	}
	v.Language = t.Language()
	err = d.Parse(t.Value(), &v)
	return v, err
}

// Canonical returns the one literal that stands for v, so that two literals
// denote the identical value exactly when their Canonical terms are ==. A whole
// decimal is an xsd:integer. Unlike in Compare, 1, 1e0 and "1"^^xsd:float all
// differ, as do one instant's forms in two time zones.
func (v *Value) Canonical() rdf.Term {
	if v.Space == LangString {
		return rdf.LangString(v.Text, v.Language)
	}
	if v.Space == Numeric && v.Number.IsWhole() {
		whole := v.Number.Truncate()
		return rdf.Literal(whole.String(), vocab.XSDInteger)
	}
	if v.Space == Duration {
		return rdf.Literal(string(appendDuration(nil, v.Months, v.Number)), vocab.XSDDuration)
	}
	return rdf.Literal(string(v.Append(nil)), v.Datatype())
}

// Datatype returns the primitive datatype of v, or xsd:integer, or the type of
// a duration.
func (v *Value) Datatype() string {
	switch v.Space {
	case Numeric:
		return v.Number.Datatype()
	case Duration:
		return durationIRIs[v.DurationType]
	}
	return primitives[v.Space]
}

// Append appends the lexical form of v.
func (v *Value) Append(dst []byte) []byte {
	switch {
	case v.Space == Numeric:
		return v.Number.Append(dst)
	case v.Space == Boolean:
		return strconv.AppendBool(dst, v.Bool)
	case v.Space.IsMoment():
		return v.Moment.append(dst, v.Space)
	case v.Space == Duration && v.DurationType == YearMonth && v.Months == 0:
		return append(dst, "P0M"...)
	case v.Space == Duration:
		return appendDuration(dst, v.Months, v.Number)
	}
	return append(dst, v.Text...)
}

// Order is the outcome of a comparison.
type Order int8

// The outcomes.
const (
	Less Order = iota - 1
	Equal
	Greater
	Unordered     // a NaN: neither equal, less nor greater
	Unequal       // different, in a way that has no order
	Indeterminate // it depends on a time zone that is not given
)

// Compare compares two values, promoting numbers as XPath does.
func Compare(a, b *Value) Order {
	switch {
	case a.Space != b.Space:
		return Unequal
	case a.Space == Numeric:
		return a.Number.Compare(b.Number)
	case a.Space == Boolean:
		return Order(boolByte(a.Bool)) - Order(boolByte(b.Bool))
	case a.Space.IsMoment():
		return a.Moment.Compare(b.Moment)
	case a.Space == Duration:
		return compareDurations(a, b)
	case a.Space == String, a.Space == LangString && a.Language == b.Language:
		return Order(strings.Compare(a.Text, b.Text))
	case a.Space != LangString && a.Text == b.Text:
		return Equal
	}
	return Unequal
}

func boolByte(b bool) byte {
	if b {
		return 1
	}
	return 0
}
