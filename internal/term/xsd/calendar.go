package xsd

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

// ErrOperands is the result of an operator that is not defined on its operands.
var ErrOperands = errors.New("the operator is not defined on these values")

// yearBound is the least year that has too many digits.
const yearBound = 1e11

// The values of Moment.Local that are within the bound.
var (
	firstLocal = time.Date(1-yearBound, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
	lastLocal  = time.Date(yearBound, 1, 1, 0, 0, 0, 0, time.UTC).Unix() - 1
)

// Add sets v to a + b, for two durations or for a duration and a dateTime, date
// or time. Like the other operators it leaves numbers to the methods of Number.
func (v *Value) Add(a, b *Value) error {
	if a.Space == Duration && b.Space != Duration {
		a, b = b, a
	}
	if b.Space != Duration {
		return ErrOperands
	}
	return v.addDuration(a, b.Months, b.Number, b.DurationType)
}

// Subtract sets v to a - b, where b is a duration, or of the same type as a
// dateTime, date or time a. A value with no time zone is taken to be in UTC.
func (v *Value) Subtract(a, b *Value) error {
	switch {
	case b.Space == Duration:
		return v.addDuration(a, -b.Months, b.Number.Negate(), b.DurationType)
	case a.Space != b.Space || !a.Space.hasArithmetic():
		return ErrOperands
	}
	seconds := NewInteger(a.Moment.instant() - b.Moment.instant())
	if a.Moment.Fraction != b.Moment.Fraction {
		var err error
		if seconds, err = addFraction(seconds, a.Moment.Fraction, false); err != nil {
			return err
		}
		if seconds, err = addFraction(seconds, b.Moment.Fraction, true); err != nil {
			return err
		}
	}
	return v.SetDuration(0, seconds, DayTime)
}

func (s Space) hasArithmetic() bool { return s == DateTime || s == Date || s == Time }

func addFraction(seconds Number, digits string, negative bool) (Number, error) {
	fraction, err := exactNumber(negative, "", digits, Decimal)
	if err != nil {
		return fraction, err
	}
	return seconds.Add(fraction)
}

func (v *Value) addDuration(a *Value, months int64, seconds Number, t DurationType) (err error) {
	switch {
	case a.Space == Duration:
		if seconds, err = seconds.Add(a.Number); err != nil {
			return err
		}
		if t != a.DurationType {
			t = AnyDuration
		}
		return v.SetDuration(a.Months+months, seconds, t)
	case !a.Space.hasArithmetic(), a.Space == Time && t == YearMonth:
		return ErrOperands
	}
	m := a.Moment
	if months != 0 && a.Space != Time {
		m, err = m.addMonths(months)
	}
	if err == nil {
		m, err = m.addSeconds(seconds)
	}
	if err != nil {
		return err
	}
	return v.setMoment(m, a.Space)
}

func (v *Value) setMoment(m Moment, space Space) error {
	v.Space, v.Moment = space, m.In(space)
	if v.Moment.Local < firstLocal || v.Moment.Local > lastLocal {
		return errYearTooLong
	}
	return nil
}

// addMonths keeps the day, or takes the last one of a month that is too short.
func (m Moment) addMonths(months int64) (Moment, error) {
	year, month, day := m.Clock().Date()
	year, month = year+int(months/12), month+time.Month(months%12)
	if year > yearBound || year < -yearBound {
		return m, errYearTooLong
	}
	if day > 28 {
		day = min(day, time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day())
	}
	m.Local = time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() + m.secondOfDay()
	return m, nil
}

func (m Moment) addSeconds(seconds Number) (Moment, error) {
	if whole, ok := seconds.Int64(); ok {
		m.Local += whole
		return m, nil
	}
	seconds, err := addFraction(seconds, m.Fraction, false)
	if err != nil {
		return m, err
	}
	floor := seconds.Floor()
	whole, _ := floor.Int64() // a duration is bounded
	fraction, err := seconds.Subtract(floor)
	m.Local, m.Fraction = m.Local+whole, fractionDigits(fraction.Reduce())
	return m, err
}

// fractionDigits returns what follows the point of a reduced x from 0 up to 1.
func fractionDigits(x Number) string {
	if x.scale <= 3 {
		return MillisecondFraction(int(x.n * powers[3-x.scale]))
	}
	return x.String()[len("0."):]
}

var millisecondFractions = func() (digits [1000]string) {
	for i := range digits {
		digits[i] = strings.TrimRight(strconv.Itoa(1000 + i)[1:], "0")
	}
	return digits
}()

// MillisecondFraction returns a Moment's Fraction for 0 to 999 milliseconds.
func MillisecondFraction(n int) string { return millisecondFractions[n] }

func (m Moment) secondOfDay() int64 { return (m.Local%secondsPerDay + secondsPerDay) % secondsPerDay }

// referenceDay is the start of 1972, the day of a Moment that has no date.
const referenceDay = 730 * secondsPerDay

// In returns m with only the fields that the values of space have.
func (m Moment) In(space Space) Moment {
	switch space {
	case DateTime:
	case Time:
		m.Local = referenceDay + m.secondOfDay()
	case Date:
		m.Local, m.Fraction = m.Local-m.secondOfDay(), ""
	default:
		year, month, day := m.Clock().Date()
		if !space.Has('Y') {
			year = 1972
		}
		if !space.Has('M') {
			month = 1
		}
		if !space.Has('D') {
			day = 1
		}
		m.Local, m.Fraction = time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix(), ""
	}
	return m
}

// CastsTo reports whether a moment of s can be cast to one of target: by dropping
// fields, or, if both have a year, by taking the start of the period.
func (s Space) CastsTo(target Space) bool {
	if !s.IsMoment() || !target.IsMoment() {
		return false
	}
	if s.Has('Y') && target.Has('Y') {
		return true
	}
	for _, field := range []byte("YMDh") {
		if target.Has(field) && !s.Has(field) {
			return false
		}
	}
	return true
}

// Adjust sets v to the moment a in the time zone that the duration zone gives:
// the same instant if a has a zone, and otherwise the same clock time. A nil
// zone removes that of a.
func (v *Value) Adjust(a, zone *Value) error {
	if !a.Space.IsMoment() {
		return ErrOperands
	}
	m := a.Moment
	if zone == nil {
		m.Zone, m.Zoned = 0, false
		return v.setMoment(m, a.Space)
	}
	if zone.Space != Duration || zone.Months != 0 || zone.DurationType == YearMonth {
		return ErrOperands
	}
	seconds, whole := zone.Number.Int64()
	if !whole || seconds%60 != 0 || magnitude(seconds) > maxZone*60 {
		return ErrOperands
	}
	if m.Zoned {
		m.Local = m.instant() + seconds
	}
	m.Zone, m.Zoned = int16(seconds/60), true
	return v.setMoment(m, a.Space)
}

// Combine sets v to the dateTime of a date and a time, whose zones must not differ.
func (v *Value) Combine(date, clock *Value) error {
	day, m := date.Moment, clock.Moment
	if date.Space != Date || clock.Space != Time || day.Zoned && m.Zoned && day.Zone != m.Zone {
		return ErrOperands
	}
	if day.Zoned {
		m.Zone, m.Zoned = day.Zone, true
	}
	m.Local = day.Local + m.secondOfDay()
	return v.setMoment(m, DateTime)
}
