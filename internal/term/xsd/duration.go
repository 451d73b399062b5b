package xsd

import (
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// DurationType tells the three types of duration apart. They share one value
// space, so it has no part in comparisons.
type DurationType uint8

// The types of duration.
const (
	AnyDuration DurationType = iota
	DayTime
	YearMonth
)

var (
	durationIRIs  = [...]string{vocab.XSDDuration, vocab.XSDDayTimeDuration, vocab.XSDYearMonthDuration}
	barredLetters = [...]string{DayTime: "YM", YearMonth: "DT"}
)

// These bounds keep a duration within the years that package time holds.
const (
	monthBound  = 12 * yearBound
	secondBound = yearBound * 31_556_952 // the mean year; two such sums still fit an int64
)

var errDurationTooLong error = &errs.LimitError{Limit: "duration size", Max: yearBound, Unit: "years"}

// part reads a count that ends in unit, if that is what comes next, and returns
// its worth in months or seconds, which must be below bound.
func (f *fields) part(unit byte, worth, bound int64) int64 {
	digits, rest := cutDigits(f.rest)
	if digits == "" || rest == "" || rest[0] != unit {
		return 0
	}
	f.rest = rest[1:]
	count := digitsValue(0, digits)
	if len(strings.TrimLeft(digits, "0")) > smallDigits || count > (bound-1)/worth {
		f.err = errDurationTooLong
	}
	return count * worth
}

// parseDuration refuses a form that has any of the barred letters up to its T.
func parseDuration(lexical, barred string) (months int64, seconds Number, err error) {
	f := fields{rest: lexical}
	negative := f.take('-')
	f.require(f.take('P') && f.rest != "")
	months = f.part('Y', 12, monthBound) + f.part('M', 1, monthBound)
	whole := f.part('D', secondsPerDay, secondBound)
	timed := f.take('T')
	f.require(!strings.ContainsAny(lexical[:len(lexical)-len(f.rest)], barred))
	if timed {
		f.require(f.rest != "")
		whole = min(whole+f.part('H', 3600, secondBound), secondBound) + f.part('M', 60, secondBound)
		seconds = f.seconds()
	}
	if f.require(f.rest == ""); f.err != nil {
		return 0, Number{}, f.err
	}
	if seconds, err = seconds.Add(NewInteger(whole)); err == nil && isTooLong(months, seconds) {
		err = errDurationTooLong
	}
	if negative {
		return -months, seconds.Negate(), err
	}
	return months, seconds, err
}

func (f *fields) seconds() Number {
	text, found := strings.CutSuffix(f.rest, "S")
	if !found {
		return Number{}
	}
	f.rest = ""
	seconds, err := ParseNumber(text, Decimal)
	f.require(err == nil && lex.IsDigit(text[0]) && lex.IsDigit(text[len(text)-1]))
	return seconds
}

func isTooLong(months int64, seconds Number) bool {
	return magnitude(months) >= monthBound || seconds.Abs().Compare(NewInteger(secondBound)) != Less
}

func appendDuration(dst []byte, months int64, seconds Number) []byte {
	if months == 0 && seconds.Sign() == 0 {
		return append(dst, "PT0S"...)
	}
	if months < 0 || seconds.Sign() < 0 {
		dst, months, seconds = append(dst, '-'), -months, seconds.Abs()
	}
	part := func(count int64, unit byte) {
		if count != 0 {
			dst = append(strconv.AppendInt(dst, count, 10), unit)
		}
	}
	whole, _ := seconds.Floor().Int64()                    // parsing has bounded it
	seconds, _ = seconds.Add(NewInteger(whole / 60 * -60)) // and this only shortens it
	dst = append(dst, 'P')
	part(months/12, 'Y')
	part(months%12, 'M')
	part(whole/secondsPerDay, 'D')
	if whole%secondsPerDay != 0 || seconds.Sign() != 0 {
		dst = append(dst, 'T')
	}
	part(whole/3600%24, 'H')
	part(whole/60%60, 'M')
	if seconds.Sign() != 0 {
		dst = append(seconds.AppendXPath(dst), 'S')
	}
	return dst
}

// starts are the months from which XSD compares durations: between them they
// give a run of months its least and its greatest length.
var starts = [...]struct{ year, month int }{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}}

// end returns the instant at which the duration v ends if it begins at starts[i].
func (v *Value) end(i int) Number {
	day := time.Date(starts[i].year, time.Month(starts[i].month+int(v.Months)), 1, 0, 0, 0, 0, time.UTC)
	end, _ := v.Number.Add(NewInteger(day.Unix())) // zero only for a fraction of nearly MaxDigits
	return end
}

func compareDurations(a, b *Value) Order {
	if a.Months == b.Months {
		return a.Number.Compare(b.Number)
	}
	order := a.end(0).Compare(b.end(0))
	for i := 1; i < len(starts); i++ {
		if order == Equal || order != a.end(i).Compare(b.end(i)) {
			return Unequal
		}
	}
	return order
}
