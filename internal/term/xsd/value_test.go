package xsd

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

func literal(datatype, lexical string) rdf.Term {
	if datatype == "XMLLiteral" {
		return rdf.Literal(lexical, vocab.RDFXMLLiteral)
	}
	return rdf.Literal(lexical, vocab.XSD+datatype)
}

// parse reads "datatype lexical".
func parse(t *testing.T, text string) *Value {
	t.Helper()
	datatype, lexical, _ := strings.Cut(text, " ")
	v, err := Parse(literal(datatype, lexical))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return &v
}

func TestCanonical(t *testing.T) {
	for text, want := range map[string]string{
		"integer +05": "integer 5", "integer -0": "integer 0", "byte -128": "integer -128",
		"unsignedLong 18446744073709551615": "integer 18446744073709551615",
		"decimal 1.50":                      "decimal 1.5", "decimal 10.00": "integer 10", "decimal -.050": "decimal -0.05", "decimal 5.": "integer 5",
		"decimal 0.0000000000000000000000010": "decimal 0.000000000000000000000001",
		"double 32100":                        "double 3.21E4", "double -0": "double -0.0E0", "double +INF": "double INF", "double 1e400": "double INF",
		"float 0.1": "float 1.0E-1", "float 16777217": "float 1.6777216E7", "float NaN": "float NaN",
		"Name :é-1.": "string :é-1.", "NMTOKEN 1a": "string 1a", "NCName _a": "string _a",
		"boolean 1": "boolean true", "token a b": "string a b", "language en-GB": "string en-GB",
		"dateTime 1999-12-31T24:00:00+00:00":      "dateTime 2000-01-01T00:00:00Z",
		"dateTime -0044-03-15T12:00:00.500-05:30": "dateTime -0044-03-15T12:00:00.5-05:30",
		"date 12024-02-29":                        "date 12024-02-29", "time 24:00:00": "time 00:00:00", "gMonthDay --02-29Z": "gMonthDay --02-29Z",
		"gDay ---31": "gDay ---31", "gYear 0000": "gYear 0000", "gYearMonth 2020-05-05:00": "gYearMonth 2020-05-05:00",
		"duration P14M1DT25H61.50S": "duration P1Y2M2DT1H1M1.5S", "yearMonthDuration P0Y": "duration PT0S",
		"dayTimeDuration -PT90M": "duration -PT1H30M",
		"hexBinary 0aFf":         "hexBinary 0AFF", "base64Binary YW Jj": "base64Binary YWJj", "XMLLiteral <a>b</a>c": "XMLLiteral <a>b</a>c",
	} {
		datatype, lexical, _ := strings.Cut(want, " ")
		if got := parse(t, text).Canonical(); got != literal(datatype, lexical) {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
}

func TestIllTyped(t *testing.T) {
	for datatype, forms := range map[string]string{
		"integer": "|+|1.0| 1|1 |1e0|0x1|1_0", "decimal": ".|1e0|INF|1.2.3", "byte": "128|-129", "positiveInteger": "0|-1",
		"double": "|e1|1e|inf|Infinity|-NaN|0x1p2|.INF|1_0", "boolean": "TRUE|yes|",
		"dateTime": "2020-01-01|2021-02-29T00:00:00|2020-01-01T24:00:01|2020-01-01T00:00:60|2020-01-01T00:00:00.|02020-01-01T00:00:00",
		"date":     "2020-1-1|2020-04-31|2020-01-01+14:01|2020-01-01Zx|999-01-01", "dateTimeStamp": "2020-01-01T00:00:00",
		"duration": "P|PT|P1YT|P1S|P-1Y|P1M1Y|PT+1S|PTS|PT.S", "dayTimeDuration": "P0M", "yearMonthDuration": "P0D|PT0S",
		"token": " a|a  b", "NCName": "a:b|1a", "language": "1a|en-", "hexBinary": "0|zz", "base64Binary": "YQ|YR==",
		"XMLLiteral": "<|<a>|</a>|a&b",
	} {
		for lexical := range strings.SplitSeq(forms, "|") {
			if _, err := Parse(literal(datatype, lexical)); !errors.Is(err, ErrIllTyped) {
				t.Errorf("%q^^%s: got %v", lexical, datatype, err)
			}
		}
	}
	if _, err := Parse(rdf.Literal("1", "urn:other")); !errors.Is(err, ErrUnknownDatatype) {
		t.Errorf("unknown datatype: got %v", err)
	}
}

func TestLimits(t *testing.T) {
	_, digits := Parse(literal("integer", strings.Repeat("9", MaxDigits+1)))
	_, year := Parse(literal("gYear", "123456789012"))
	_, duration := Parse(literal("duration", "P123456789012Y"))
	half := parse(t, "integer "+strings.Repeat("9", MaxDigits/2+1)).Number
	_, product := half.Multiply(half)
	for i, err := range []error{digits, year, duration, product} {
		if _, ok := errors.AsType[*errs.LimitError](err); !ok {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want Order
	}{
		{"integer 1", "double 1", Equal},
		{"decimal 0.1", "float 0.1", Equal},
		{"double 0.1", "float 0.1", Less},
		{"double -INF", "integer -5", Less},
		{"double NaN", "double NaN", Unordered},
		{"integer 9223372036854775807", "integer 9223372036854775808", Less},
		{"dateTime 2002-04-02T23:00:00-04:00", "dateTime 2002-04-03T02:00:00-01:00", Equal},
		{"dateTime 2002-04-02T00:00:00.45Z", "dateTime 2002-04-02T00:00:00.5Z", Less},
		{"dateTime 2002-04-02T00:00:00", "dateTime 2002-04-02T14:00:00Z", Indeterminate},
		{"dateTime 2002-04-02T00:00:00", "dateTime 2002-04-02T14:00:01Z", Less},
		{"date -0001-01-01", "date 0001-01-01", Less},
		{"date 2002-04-02", "dateTime 2002-04-02T00:00:00", Unequal},
		{"duration P1Y", "duration P12M", Equal},
		{"duration P1M", "duration P30D", Unequal},
		{"duration P1M", "duration P32D", Less},
		{"boolean 0", "boolean true", Less},
		{"string a", "string a\x00", Less},
	} {
		a, b := parse(t, c.a), parse(t, c.b)
		if got := Compare(a, b); got != c.want {
			t.Errorf("%s with %s: got %d, want %d", c.a, c.b, got, c.want)
		}
		if c.want == Less && bytes.Compare(a.AppendSortKey(nil), b.AppendSortKey(nil)) >= 0 {
			t.Errorf("%s does not sort before %s", c.a, c.b)
		}
	}
}

func TestValueSpaces(t *testing.T) {
	byteType := Lookup(vocab.XSDByte)
	for text, want := range map[string]bool{"decimal 1.0": true, "decimal 1.5": false, "double 1": false, "integer 200": false, "string 1": false} {
		if byteType.Contains(parse(t, text)) != want {
			t.Errorf("%s in xsd:byte: want %v", text, want)
		}
	}
	for other, want := range map[string]bool{"decimal": false, "nonPositiveInteger": true, "byte": false, "float": true, "string": true} {
		if Lookup(vocab.XSDPositiveInteger).Disjoint(Lookup(vocab.XSD+other)) != want {
			t.Errorf("positiveInteger disjoint from %s: want %v", other, want)
		}
	}
}

func TestTime(t *testing.T) {
	want := time.Date(2020, 2, 29, 10, 0, 0, 250e6, time.UTC)
	m := parse(t, "dateTime 2020-02-29T12:00:00.25+02:00").Moment
	if !m.Time().Equal(want) || m.Compare(MomentOf(want)) != Equal {
		t.Errorf("got %v", m.Time())
	}
}
