// Package summary condenses a literal into the few bytes that decide most
// filters and comparisons: its language or datatype, and where it sorts.
package summary

import (
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Summary tells of a term without its text. The zero Summary tells nothing.
type Summary struct {
	// Head places a literal among those of its Space: a lesser head means a
	// lesser value, and equal heads decide nothing. It is the nearest float64 of
	// a number, the second of a date or time, and otherwise the first 8 bytes.
	Head uint64
	// Number is the nearest float32 to a text that is a Numeral.
	Number float32
	Class
}

// Class is the part of a Summary that many terms share. With it as one field, the
// compiler keeps a Summary in registers.
type Class struct {
	Kind Kind
	// Space is Numeric, String, LangString or that of a date or time. It is
	// NoSpace for all else, which includes NaN and ill-typed literals.
	Space xsd.Space
	Flags Flags
}

// Flags is a set of facts about a term.
type Flags uint8

// The facts.
const (
	Zoned        Flags = 1 << iota // a date or time with a zone
	Foreign                        // a literal of a datatype that has no values here
	Numeral                        // a literal of the dictionary whose text is a short decimal, such as -1.50
	WholeNumeral                   // one with no point
)

// Has reports whether a fact holds.
func (s Summary) Has(fact Flags) bool { return s.Flags&fact != 0 }

func (s *Summary) set(fact Flags, holds bool) {
	if holds {
		s.Flags |= fact
	}
}

// HasText reports whether Head holds the first bytes of a literal.
func (s Summary) HasText() bool {
	return s.Kind.inDictionary() && s.Space != xsd.Numeric && !s.Space.IsMoment()
}

// IsOpaque reports whether the term may have a value of which s does not tell.
func (s Summary) IsOpaque() bool {
	return s.Kind == Unknown || s.Space == xsd.NoSpace && s.Kind.inDictionary() && !s.Has(Foreign)
}

// Scale returns the Space within which heads follow the order of ORDER BY, or
// NoSpace. Strings sort by their text first, whatever their language.
func (s Summary) Scale() xsd.Space { return min(s.Space, xsd.String) }

// Compare orders two terms as ORDER BY does, or returns 0 if it cannot tell.
func (s Summary) Compare(other Summary) int {
	if s.Space == xsd.NoSpace || s.Scale() != other.Scale() {
		return 0
	}
	return cmp.Compare(s.Head, other.Head)
}

// OfID returns what an ID tells by itself, which for a literal that is not
// inline is nothing.
func OfID(id ids.ID) Summary {
	tag := id.Tag()
	s := Summary{Class: Class{Kind: kindOfTag(tag)}}
	switch tag {
	case ids.Integer:
		s.Space, s.Head = xsd.Numeric, NumberHead(float64(id.Int()))
	case ids.Decimal:
		s.Space, s.Head = xsd.Numeric, NumberHead(xsd.NewDecimal(id.Decimal()).Float64())
	case ids.Date, ids.DateTime:
		m := id.Moment()
		s.Space, s.Head = xsd.DateTime, InstantHead(m.Instant())
		s.set(Zoned, m.HasZone)
		if tag == ids.Date {
			s.Space = xsd.Date
		}
	case ids.IRI, ids.Blank, ids.Boolean:
		if id == ids.None {
			return Summary{}
		}
	default:
		return Summary{}
	}
	return s
}

// readValue fills in what a typed literal's value tells. d is nil if its datatype
// is unknown.
func (s *Summary) readValue(text string, d *xsd.Datatype) {
	var v xsd.Value
	s.set(Foreign, d == nil)
	switch {
	case d == nil || d.Space != xsd.Numeric && !d.Space.IsMoment() || d.Parse(text, &v) != nil:
	case v.Space.IsMoment():
		s.Space, s.Head = v.Space, InstantHead(Instant(v.Moment))
		s.set(Zoned, v.Moment.Zoned)
	default:
		if f := v.Number.Float64(); !math.IsNaN(f) {
			s.Space, s.Head = xsd.Numeric, NumberHead(f)
		}
	}
}

// maxNumeral is the longest Numeral. No two different ones are the same float64.
const maxNumeral = 15

// readNumeral serves data that keeps numbers in strings, or under a unit for a
// datatype, and casts them in queries.
func (s *Summary) readNumeral(text string) {
	if len(text) > maxNumeral {
		return
	}
	whole, fraction, pointed := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	if !isDigits(whole) || pointed && !isDigits(fraction) {
		return
	}
	f, _ := strconv.ParseFloat(text, 32) // it is well formed and in range
	s.Number = float32(f)
	s.Flags |= Numeral
	s.set(WholeNumeral, !pointed)
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// NumberHead returns the Head of a number that is not NaN.
func NumberHead(f float64) uint64 {
	if f < 0 {
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63 // for -0 as for 0
}

// Instant returns the whole seconds of m since 1970, taking no zone for UTC.
func Instant(m xsd.Moment) int64 { return m.Local - int64(m.Zone)*60 }

// InstantHead returns the Head of a date or time.
func InstantHead(seconds int64) uint64 { return uint64(seconds) ^ 1<<63 }

// HeadBytes is how much of a text its Head holds.
const HeadBytes = 8

// TextHead returns the Head of a text, padded with zeros.
func TextHead(text string) uint64 {
	var head [HeadBytes]byte
	copy(head[:], text)
	return binary.BigEndian.Uint64(head[:])
}
