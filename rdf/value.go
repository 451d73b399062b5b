package rdf

import (
	"math"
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
