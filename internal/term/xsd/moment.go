package xsd

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

const (
	maxYearDigits = 11 // as many as package time holds
	maxZone       = 14 * 60
	secondsPerDay = 24 * 60 * 60
)

var errYearTooLong error = &errs.LimitError{Limit: "year size", Max: maxYearDigits, Unit: "digits"}

// Moment is a date, a time or both. The parts that its type lacks are those of
// 1972-01-01T00:00:00, which is in a leap year and a long month.
type Moment struct {
	Local    int64  // seconds since 1970 by its own clock
	Fraction string // the digits after the point of the seconds, with no final zero
	Zone     int16  // minutes east of UTC
	Zoned    bool
}

// layouts gives each type's lexical form, a letter to a field.
var layouts = [...]string{
	DateTime: "Y-M-DTh:m:s", Date: "Y-M-D", Time: "h:m:s",
	GYearMonth: "Y-M", GYear: "Y", GMonthDay: "--M-D", GMonth: "--M", GDay: "---D",
}

// Has reports whether the values of s have a field, named by a letter of "YMDhms".
func (s Space) Has(field byte) bool { return s.IsMoment() && strings.IndexByte(layouts[s], field) >= 0 }

// MomentOf returns t, in UTC.
func MomentOf(t time.Time) Moment {
	digits := strconv.Itoa(1e9 + t.Nanosecond())[1:]
	return Moment{Local: t.Unix(), Fraction: strings.TrimRight(digits, "0"), Zoned: true}
}

// Clock returns the fields of m, to the second, as a time in UTC.
func (m Moment) Clock() time.Time { return time.Unix(m.Local, 0).UTC() }

// Time returns m to the nanosecond. With no time zone it is taken as UTC.
func (m Moment) Time() time.Time {
	digits := m.Fraction[:min(len(m.Fraction), 9)]
	t := time.Unix(m.instant(), digitsValue(0, digits)*powers[9-len(digits)])
	if m.Zone == 0 {
		return t.UTC()
	}
	return t.In(time.FixedZone("", int(m.Zone)*60))
}

// Seconds returns the seconds of m with their fraction.
func (m Moment) Seconds() (Number, error) {
	return exactNumber(false, strconv.Itoa(m.Clock().Second()), m.Fraction, Decimal)
}

func (m Moment) instant() int64 { return m.Local - int64(m.Zone)*60 }

// Compare orders two moments as instants. One with no time zone may be in any,
// so within 14 hours of one that has a zone the outcome is Indeterminate.
func (m Moment) Compare(other Moment) Order {
	shifted := func(seconds int64) Order {
		return Order(cmp.Or(cmp.Compare(m.instant()+seconds, other.instant()), strings.Compare(m.Fraction, other.Fraction)))
	}
	if m.Zoned == other.Zoned {
		return shifted(0)
	}
	if order := shifted(-maxZone * 60); order == shifted(maxZone*60) {
		return order
	}
	return Indeterminate
}

// fields scans a lexical form. After a mismatch its results mean nothing.
type fields struct {
	rest string
	err  error
}

func (f *fields) require(ok bool) {
	if !ok && f.err == nil {
		f.err = ErrIllTyped
	}
}

func (f *fields) take(c byte) bool {
	if f.rest == "" || f.rest[0] != c {
		return false
	}
	f.rest = f.rest[1:]
	return true
}

func (f *fields) pair(lowest, highest int) int {
	if len(f.rest) < 2 || !lex.IsDigit(f.rest[0]) || !lex.IsDigit(f.rest[1]) {
		f.require(false)
		return lowest
	}
	n := int(digitsValue(0, f.rest[:2]))
	f.rest = f.rest[2:]
	f.require(n >= lowest && n <= highest)
	return n
}

func (f *fields) year() int {
	sign := 1
	if f.take('-') {
		sign = -1
	}
	var digits string
	digits, f.rest = cutDigits(f.rest)
	f.require(len(digits) == 4 || len(digits) > 4 && digits[0] != '0')
	if len(digits) > maxYearDigits && f.err == nil {
		f.err = errYearTooLong
	}
	return sign * int(digitsValue(0, digits))
}

func (f *fields) fraction() (digits string) {
	if f.take('.') {
		digits, f.rest = cutDigits(f.rest)
		f.require(digits != "")
	}
	return strings.TrimRight(digits, "0")
}

func (f *fields) zone() (minutes int16) {
	west := f.take('-')
	f.require(west || f.take('+'))
	hours := f.pair(0, 14)
	f.require(f.take(':'))
	minutes = int16(hours*60 + f.pair(0, 59))
	f.require(minutes <= maxZone)
	if west {
		minutes = -minutes
	}
	return minutes
}

func parseMoment(lexical string, space Space) (m Moment, err error) {
	f := fields{rest: lexical}
	year, month, day, hour, minute, second := 1972, 1, 1, 0, 0, 0
	for _, c := range []byte(layouts[space]) {
		switch c {
		case 'Y':
			year = f.year()
		case 'M':
			month = f.pair(1, 12)
		case 'D':
			day = f.pair(1, 31)
		case 'h':
			hour = f.pair(0, 24)
		case 'm':
			minute = f.pair(0, 59)
		case 's':
			second, m.Fraction = f.pair(0, 59), f.fraction()
		default:
			f.require(f.take(c))
		}
	}
	if m.Zoned = f.rest != ""; m.Zoned && !f.take('Z') {
		m.Zone = f.zone()
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	f.require(f.rest == "" && (day <= 28 || date.Day() == day))
	f.require(hour < 24 || minute == 0 && second == 0 && m.Fraction == "")
	if space == Time {
		hour %= 24
	}
	m.Local = date.Unix() + int64(hour*3600+minute*60+second)
	return m, f.err
}

func (m Moment) append(dst []byte, space Space) []byte {
	clock := m.Clock()
	for _, c := range []byte(layouts[space]) {
		switch c {
		case 'Y':
			dst = appendPadded(dst, clock.Year(), 4)
		case 'M':
			dst = appendPadded(dst, int(clock.Month()), 2)
		case 'D':
			dst = appendPadded(dst, clock.Day(), 2)
		case 'h':
			dst = appendPadded(dst, clock.Hour(), 2)
		case 'm':
			dst = appendPadded(dst, clock.Minute(), 2)
		case 's':
			if dst = appendPadded(dst, clock.Second(), 2); m.Fraction != "" {
				dst = append(append(dst, '.'), m.Fraction...)
			}
		default:
			dst = append(dst, c)
		}
	}
	return m.AppendZone(dst)
}

// AppendZone appends "Z", an offset such as "-05:00", or nothing.
func (m Moment) AppendZone(dst []byte) []byte {
	minutes, sign := int(m.Zone), byte('+')
	switch {
	case !m.Zoned:
		return dst
	case minutes == 0:
		return append(dst, 'Z')
	case minutes < 0:
		minutes, sign = -minutes, '-'
	}
	dst = appendPadded(append(dst, sign), minutes/60, 2)
	return appendPadded(append(dst, ':'), minutes%60, 2)
}

func appendPadded(dst []byte, n, width int) []byte {
	if n < 0 {
		dst, n = append(dst, '-'), -n
	}
	for ; width > 1 && int64(n) < powers[width-1]; width-- {
		dst = append(dst, '0')
	}
	return strconv.AppendInt(dst, int64(n), 10)
}
