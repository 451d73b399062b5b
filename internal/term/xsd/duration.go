package xsd

import (
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// maxPartDigits keeps a duration within the years that package time holds.
const maxPartDigits = maxYearDigits

var errPartTooLong error = &errs.LimitError{Limit: "duration part size", Max: maxPartDigits, Unit: "digits"}

// part reads a count that ends in unit, if that is what comes next.
func (f *fields) part(unit byte) int64 {
	digits, rest := cutDigits(f.rest)
	if digits == "" || rest == "" || rest[0] != unit {
		return 0
	}
	if f.rest = rest[1:]; len(strings.TrimLeft(digits, "0")) > maxPartDigits {
		f.err = errPartTooLong
	}
	return digitsValue(0, digits)
}

// parseDuration refuses a form that has any of the barred letters up to its T.
func parseDuration(lexical, barred string) (months int64, seconds Number, err error) {
	f := fields{rest: lexical}
	negative := f.take('-')
	f.require(f.take('P') && f.rest != "")
	months = f.part('Y')*12 + f.part('M')
	whole := f.part('D') * secondsPerDay
	timed := f.take('T')
	f.require(!strings.ContainsAny(lexical[:len(lexical)-len(f.rest)], barred))
	if timed {
		f.require(f.rest != "")
		whole += f.part('H')*3600 + f.part('M')*60
		seconds = f.seconds()
	}
	if f.require(f.rest == ""); f.err != nil {
		return 0, Number{}, f.err
	}
	if seconds, err = seconds.Add(NewInteger(whole)); negative {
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
	if f.err == nil && seconds.Compare(NewInteger(powers[smallDigits])) != Less {
		f.err = errPartTooLong
	}
	return seconds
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
