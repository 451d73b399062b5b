package xsd

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// MaxDigits is the most digits that an integer or a decimal may have.
const MaxDigits = 10_000

var errTooManyDigits error = &errs.LimitError{Limit: "number size", Max: MaxDigits, Unit: "digits"}

// NumberKind is one of the four numeric types, in the order of promotion.
type NumberKind uint8

// The kinds of number.
const (
	Integer NumberKind = iota
	Decimal
	Float
	Double
)

// Number is an exact integer or decimal, or a float or double. The zero Number
// is the integer 0.
type Number struct {
	kind  NumberKind
	scale int32        // an exact value is n / 10^scale; never negative
	n     int64        // or the bits of a float64
	big   *apd.Decimal // the value instead, if n cannot hold it; never changed
}

// NewInteger returns the integer n.
func NewInteger(n int64) Number { return Number{n: n} }

// NewDecimal returns the decimal mantissa / 10^scale.
func NewDecimal(mantissa int64, scale int) Number {
	return Number{kind: Decimal, n: mantissa, scale: int32(scale)}
}

// NewDouble returns the double f.
func NewDouble(f float64) Number { return floating(f, Double) }

// NewFloat returns the float f.
func NewFloat(f float32) Number { return floating(float64(f), Float) }

func floating(f float64, kind NumberKind) Number {
	if kind == Float {
		f = float64(float32(f))
	}
	return Number{kind: kind, n: int64(math.Float64bits(f))}
}

// fromBig takes over d, and returns to the small form where it can.
func fromBig(d *apd.Decimal, kind NumberKind) Number {
	if d.Exponent > 0 {
		d.Coeff.Mul(&d.Coeff, bigPower(int64(d.Exponent)))
		d.Exponent = 0
	}
	if d.Negative && d.Coeff.IsUint64() && d.Coeff.Uint64() == 1<<63 {
		return Number{kind: kind, scale: -d.Exponent, n: math.MinInt64}
	}
	if !d.Coeff.IsInt64() {
		return Number{kind: kind, scale: -d.Exponent, big: d}
	}
	return Number{kind: kind, scale: -d.Exponent, n: d.Coeff.Int64() * int64(d.Sign())}
}

func bigPower(exponent int64) *apd.BigInt {
	return new(apd.BigInt).Exp(apd.NewBigInt(10), apd.NewBigInt(exponent), nil)
}

func (x Number) toBig() *apd.Decimal {
	if x.big != nil {
		return x.big
	}
	return apd.New(x.n, -x.scale)
}

func cutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && lex.IsDigit(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

func cutSign(s string) (negative bool, rest string) {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[0] == '-', s[1:]
	}
	return false, s
}

// ParseNumber returns the number of the given kind that lexical denotes.
func ParseNumber(lexical string, kind NumberKind) (Number, error) {
	negative, rest := cutSign(lexical)
	whole, rest := cutDigits(rest)
	var fraction string
	if kind != Integer && strings.HasPrefix(rest, ".") {
		fraction, rest = cutDigits(rest[1:])
	}
	hasDigits := whole != "" || fraction != ""
	if kind >= Float {
		if hasDigits && isExponent(rest) || lexical == "NaN" || rest == "INF" && !hasDigits && !strings.Contains(lexical, ".") {
			// The only error left is overflow, for which XSD too wants infinity.
			f, _ := strconv.ParseFloat(lexical, kind.bitSize())
			return floating(f, kind), nil
		}
		return Number{}, ErrIllTyped
	}
	if !hasDigits || rest != "" {
		return Number{}, ErrIllTyped
	}
	return exactNumber(negative, strings.TrimLeft(whole, "0"), fraction, kind)
}

func (k NumberKind) bitSize() int {
	if k == Float {
		return 32
	}
	return 64
}

func isExponent(s string) bool {
	if s == "" || s[0]|0x20 != 'e' {
		return s == ""
	}
	_, s = cutSign(s[1:])
	digits, rest := cutDigits(s)
	return digits != "" && rest == ""
}

func exactNumber(negative bool, whole, fraction string, kind NumberKind) (Number, error) {
	for len(fraction) > 1 && fraction[len(fraction)-1] == '0' {
		fraction = fraction[:len(fraction)-1]
	}
	x := Number{kind: kind, scale: int32(len(fraction))}
	switch digits := len(whole) + len(fraction); {
	case digits > MaxDigits:
		return Number{}, errTooManyDigits
	case digits > smallDigits:
		d := &apd.Decimal{Exponent: -x.scale, Negative: negative}
		d.Coeff.SetString(whole+fraction, 10)
		return fromBig(d, kind), nil
	}
	x.n = digitsValue(digitsValue(0, whole), fraction)
	if negative {
		x.n = -x.n
	}
	return x, nil
}

// digitsValue appends decimal digits to n.
func digitsValue(n int64, digits string) int64 {
	for i := range len(digits) {
		n = n*10 + int64(digits[i]-'0')
	}
	return n
}

// Kind returns the kind of x.
func (x Number) Kind() NumberKind { return x.kind }

// Datatype returns the IRI of the kind of x.
func (x Number) Datatype() string {
	return [...]string{vocab.XSDInteger, vocab.XSDDecimal, vocab.XSDFloat, vocab.XSDDouble}[x.kind]
}

func (x Number) float() float64 { return math.Float64frombits(uint64(x.n)) }

// Float64 returns the float64 nearest to x.
func (x Number) Float64() float64 {
	switch {
	case x.kind >= Float:
		return x.float()
	case x.big == nil && x.scale == 0:
		return float64(x.n)
	case x.big == nil && x.scale <= smallDigits && magnitude(x.n) < 1<<53:
		return float64(x.n) / float64(powers[x.scale]) // both are exact, so this rounds once
	}
	var buf [48]byte
	f, _ := strconv.ParseFloat(string(x.Append(buf[:0])), 64) // overflow gives infinity
	return f
}

// Int64 returns x if it is an exact whole number that an int64 holds.
func (x Number) Int64() (int64, bool) {
	if x.kind == Integer {
		return x.n, x.big == nil
	}
	if !x.IsWhole() {
		return 0, false
	}
	return x.Truncate().Int64()
}

// Mantissa returns a decimal as mantissa / 10^scale, with the digits that Append
// writes, if an int64 holds those.
func (x Number) Mantissa() (mantissa int64, scale int, ok bool) {
	if x.kind != Decimal {
		return 0, 0, false
	}
	x = x.trimmed()
	return x.n, int(x.scale), x.big == nil
}

// IsWhole reports whether x is an integer, or a decimal with no fraction.
func (x Number) IsWhole() bool {
	return x.kind < Float && (x.scale == 0 || x.Floor().Compare(x) == Equal)
}

// IsFinite reports whether x is neither NaN nor infinite.
func (x Number) IsFinite() bool { return x.kind < Float || x.float()-x.float() == 0 }

// Sign returns -1, 0 or 1; for NaN, 0.
func (x Number) Sign() int {
	switch {
	case x.big != nil:
		return x.big.Sign()
	case x.kind < Float:
		return cmp.Compare(x.n, 0)
	case math.IsNaN(x.float()):
		return 0
	}
	return cmp.Compare(x.float(), 0)
}

func (x Number) String() string { return string(x.Append(nil)) }

// Append appends the lexical form of x. It is the canonical one, except that a
// whole decimal ends in ".0" if it was computed from numbers with a point.
func (x Number) Append(dst []byte) []byte {
	if x.kind >= Float {
		return appendFloat(dst, x.float(), x.kind.bitSize())
	}
	if x.Sign() < 0 {
		dst = append(dst, '-')
	}
	var buf [20]byte
	digits := x.appendDigits(buf[:0])
	whole := len(digits) - int(x.scale)
	if whole > 0 {
		dst, digits = append(dst, digits[:whole]...), digits[whole:]
	} else {
		dst = append(dst, '0')
	}
	if x.scale == 0 {
		return dst
	}
	dst = append(dst, '.')
	if digits = bytes.TrimRight(digits, "0"); len(digits) == 0 {
		return append(dst, '0')
	}
	for ; whole < 0; whole++ {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// appendDigits appends the mantissa of an exact number, without its sign.
func (x Number) appendDigits(dst []byte) []byte {
	if x.big != nil {
		return append(dst, x.big.Coeff.String()...)
	}
	return strconv.AppendUint(dst, magnitude(x.n), 10)
}

// shortest returns the fewest digits that identify the finite f, and the power
// of ten of the first of them.
func shortest(buf []byte, f float64, bitSize int) (digits []byte, exponent int) {
	digits, power, _ := bytes.Cut(strconv.AppendFloat(buf, math.Abs(f), 'e', -1, bitSize), []byte("e"))
	for _, c := range power[1:] {
		exponent = exponent*10 + int(c-'0')
	}
	if power[0] == '-' {
		exponent = -exponent
	}
	if len(digits) > 1 {
		digits[1], digits = digits[0], digits[1:] // over the point
	}
	return digits, exponent
}

func appendFloat(dst []byte, f float64, bitSize int) []byte {
	if math.IsNaN(f) {
		return append(dst, "NaN"...)
	}
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	if math.IsInf(f, 0) {
		return append(dst, "INF"...)
	}
	var buf [32]byte
	digits, exponent := shortest(buf[:0], f, bitSize)
	if len(digits) == 1 {
		digits = append(digits, '0')
	}
	dst = append(append(dst, digits[0], '.'), digits[1:]...)
	return strconv.AppendInt(append(dst, 'E'), int64(exponent), 10)
}
