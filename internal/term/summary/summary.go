// Package summary condenses a literal into the few bytes that decide most
// filters and comparisons: its language or datatype, and where it sorts.
package summary

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Summary tells of a term without its text. The zero Summary tells nothing.
type Summary struct {
	// Head places a literal among those of its Space: a lesser head means a
	// lesser value, and equal heads decide nothing. It is the nearest float64 of
	// a number, the second of a date or time, and otherwise the first 8 bytes.
	Head uint64
	Class
}

// Class is the part of a Summary that many terms share.
type Class struct {
	Kind Kind
	// Space is Numeric, String, LangString or that of a date or time. It is
	// NoSpace for all else, which includes NaN and ill-typed literals.
	Space xsd.Space
	Zoned bool // of a date or time
}

// HasText reports whether Head holds the first bytes of a literal.
func (s Summary) HasText() bool {
	return s.Kind.inDictionary() && s.Space != xsd.Numeric && !s.Space.IsMoment()
}

// IsOpaque reports whether the term may have a value of which s does not tell.
func (s Summary) IsOpaque() bool {
	return s.Kind == Unknown || s.Space == xsd.NoSpace && s.Kind.inDictionary()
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
		s.Space, s.Head, s.Zoned = xsd.DateTime, InstantHead(m.Instant()), m.HasZone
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

// ofText returns all but the Kind of a typed literal. d is nil if its datatype is unknown.
func ofText(text string, d *xsd.Datatype) Summary {
	var v xsd.Value
	switch {
	case d == nil || d.Space != xsd.Numeric && !d.Space.IsMoment() || d.Parse(text, &v) != nil:
	case v.Space.IsMoment():
		return Summary{InstantHead(Instant(v.Moment)), Class{Space: v.Space, Zoned: v.Moment.Zoned}}
	default:
		if f := v.Number.Float64(); !math.IsNaN(f) {
			return Summary{NumberHead(f), Class{Space: xsd.Numeric}}
		}
	}
	return Summary{Head: TextHead(text)}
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
