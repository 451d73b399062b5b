package datarange

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// family is a part of the data domain that shares no value with another.
type family uint8

const (
	reals family = iota
	floats
	doubles
	booleans
	dateTimes
	plainStrings
	uris
	hexBinaries
	base64Binaries
	taggedStrings
	opaques

	numOrdered = int(plainStrings)
	numTexts   = int(taggedStrings - plainStrings)
)

// Value is a data value. Two are the same value exactly when they are ==.
type Value struct {
	family family
	// text is a fraction in an ordered family: the number, the rank of a float,
	// or the seconds of an instant. Binary data has a character for each byte.
	text string
	// tag is a language tag, a time zone or an opaque value's datatype. On a real
	// number it stands for an irrational number next to text.
	tag string
}

const (
	owlReal      = vocab.OWL + "real"
	owlRational  = vocab.OWL + "rational"
	plainLiteral = vocab.RDF + "PlainLiteral"
	anyLiteral   = vocab.RDFS + "Literal"
)

// ErrIllTyped is the error for a literal that has no value.
var ErrIllTyped = xsd.ErrIllTyped

// ParseValue returns the value of a literal. It fails with ErrIllTyped, or with
// an *errs.LimitError for a value too large to hold.
func ParseValue(t rdf.Term) (Value, error) {
	lexical := t.Value()
	switch datatype := t.Datatype(); datatype {
	case vocab.XSDString, vocab.RDFLangString:
		if datatype == vocab.RDFLangString && t.Language() == "" {
			return Value{}, ErrIllTyped
		}
		return stringValue(lexical, t.Language())
	case plainLiteral:
		at := strings.LastIndexByte(lexical, '@')
		if at < 0 || at+1 < len(lexical) && !xsd.StringType(vocab.XSD+"language").Allows(lexical[at+1:]) {
			return Value{}, ErrIllTyped
		}
		return stringValue(lexical[:at], strings.ToLower(lexical[at+1:]))
	case owlRational:
		return rationalValue(lexical)
	case owlReal, anyLiteral:
		return Value{}, ErrIllTyped // these have no lexical forms
	default:
		if xsd.Lookup(datatype) == nil {
			if t.Language() != "" {
				lexical += "@" + termkey.Tag(t) // with its direction
			}
			return Value{opaques, lexical, datatype}, nil
		}
		v, err := xsd.Parse(t)
		if err != nil {
			return Value{}, err
		}
		return schemaValue(&v, datatype)
	}
}

func stringValue(text, tag string) (Value, error) {
	switch {
	case strings.ContainsAny(text, "\x00\uFFFE\uFFFF"):
		return Value{}, ErrIllTyped
	case tag == "":
		return Value{family: plainStrings, text: text}, nil
	}
	return Value{taggedStrings, text, tag}, nil
}

func rationalValue(lexical string) (Value, error) {
	above, below, _ := strings.Cut(lexical, "/")
	for _, part := range []string{above, below} {
		if _, err := xsd.ParseNumber(part, xsd.Integer); err != nil {
			return Value{}, err
		}
	}
	numerator, _ := new(big.Int).SetString(above, 10)
	denominator, _ := new(big.Int).SetString(below, 10)
	if denominator.Sign() <= 0 || below[0] == '+' {
		return Value{}, ErrIllTyped
	}
	return Value{family: reals, text: new(big.Rat).SetFrac(numerator, denominator).RatString()}, nil
}

func schemaValue(v *xsd.Value, datatype string) (Value, error) {
	switch v.Space {
	case xsd.Numeric:
		return numberValue(v.Number), nil
	case xsd.Boolean:
		if v.Bool {
			return Value{family: booleans, text: "1"}, nil
		}
		return Value{family: booleans, text: "0"}, nil
	case xsd.DateTime:
		seconds := fraction("0." + v.Moment.Fraction + "0")
		seconds.Add(seconds, big.NewRat(v.Moment.Local-60*int64(v.Moment.Zone), 1))
		if !v.Moment.Zoned {
			return Value{family: dateTimes, text: seconds.RatString()}, nil
		}
		return Value{dateTimes, seconds.RatString(), strconv.Itoa(int(v.Moment.Zone))}, nil
	case xsd.String:
		return stringValue(v.Text, "")
	case xsd.AnyURI:
		value, err := stringValue(v.Text, "")
		value.family = uris
		return value, err
	case xsd.HexBinary:
		data, err := hex.DecodeString(v.Text)
		return binaryValue(hexBinaries, data), err
	case xsd.Base64Binary:
		data, err := base64.StdEncoding.DecodeString(v.Text)
		return binaryValue(base64Binaries, data), err
	}
	return Value{opaques, string(v.Append(nil)), datatype}, nil
}

func binaryValue(f family, data []byte) Value {
	chars := make([]rune, len(data))
	for i, b := range data {
		chars[i] = rune(b)
	}
	return Value{family: f, text: string(chars)}
}

func numberValue(n xsd.Number) Value {
	switch n.Kind() {
	case xsd.Float:
		return Value{family: floats, text: strconv.FormatInt(floatRank(floats, n.Float64()), 10)}
	case xsd.Double:
		return Value{family: doubles, text: strconv.FormatInt(floatRank(doubles, n.Float64()), 10)}
	}
	if small, ok := n.Int64(); ok {
		return Value{family: reals, text: strconv.FormatInt(small, 10)}
	}
	return Value{family: reals, text: fraction(n.String()).RatString()}
}

// floatRank numbers the floats or doubles in order and without gaps: -0 is -1,
// +0 is 0, and NaN follows infinity.
func floatRank(f family, x float64) int64 {
	if math.IsNaN(x) {
		return floatRank(f, math.Inf(1)) + 1
	}
	rank := int64(math.Float64bits(math.Abs(x)))
	if f == floats {
		rank = int64(math.Float32bits(float32(math.Abs(x))))
	}
	if math.Signbit(x) {
		return -rank - 1
	}
	return rank
}

// fraction reads a number that this package or package xsd has written.
func fraction(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

// String returns a form of v for messages and tests.
func (v Value) String() string { return fmt.Sprintf("%d:%q%s", v.family, v.text, v.tag) }
