package rdf

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// Double returns a literal of type xsd:double in canonical form, such as 1.5E2
// or INF.
func Double(f float64) Term { return Literal(formatDouble(f), xsdNamespace+"double") }

func formatDouble(f float64) string {
	switch {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 1):
		return "INF"
	case math.IsInf(f, -1):
		return "-INF"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'E', -1, 64), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "E" + strconv.Itoa(power)
}

// DateTime returns a literal of type xsd:dateTime. It keeps t's offset from
// UTC if XSD can express it, and gives the same instant in UTC otherwise.
func DateTime(t time.Time) Term {
	const maxOffset = 14 * 60 * 60
	if _, offset := t.Zone(); offset%60 != 0 || offset > maxOffset || offset < -maxOffset {
		t = t.UTC()
	}
	return Literal(t.Format(time.RFC3339Nano), xsdNamespace+"dateTime")
}

// Date returns a literal of type xsd:date for the day that t shows in its own
// location. The literal has no time zone, like most dates in data.
func Date(t time.Time) Term { return Literal(t.Format(time.DateOnly), xsdNamespace+"date") }

// Decimal returns a literal of type xsd:decimal, such as 19.99 or 2.0. A fraction
// that never ends, such as a third, is rounded to 34 places. A nil r gives the
// zero Term.
func Decimal(r *big.Rat) Term {
	if r == nil {
		return Term{}
	}
	places, exact := r.FloatPrec()
	if !exact {
		places = 34
	}
	text := strings.TrimRight(r.FloatString(max(places, 1)), "0")
	if strings.HasSuffix(text, ".") {
		text += "0"
	}
	if text == "-0.0" {
		text = "0.0"
	}
	return Literal(text, xsdNamespace+"decimal")
}

// Duration returns a literal of type xsd:dayTimeDuration in canonical form, such
// as P1DT2H30M.
func Duration(d time.Duration) Term {
	return Literal(formatDuration(d), xsdNamespace+"dayTimeDuration")
}

func formatDuration(d time.Duration) string {
	const minute, hour, day = uint64(time.Minute), uint64(time.Hour), uint64(24 * time.Hour)
	text, n := "P", uint64(d)
	switch {
	case d == 0:
		return "PT0S"
	case d < 0:
		text, n = "-P", -n
	}
	part := func(count uint64, unit string) {
		if count > 0 {
			text += strconv.FormatUint(count, 10) + unit
		}
	}
	if part(n/day, "D"); n%day > 0 {
		text += "T"
	}
	part(n%day/hour, "H")
	part(n%hour/minute, "M")
	if nanos := n % minute; nanos > 0 {
		text += strconv.FormatFloat(float64(nanos)/1e9, 'f', -1, 64) + "S" // 11 digits are exact in a float64
	}
	return text
}
