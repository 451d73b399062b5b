package xsd

import (
	"math"
	"math/big"
	"strconv"

	"github.com/cockroachdb/apd/v3"
)

// Reduce drops the zeros that end an exact number's fraction, and a bare point.
func (x Number) Reduce() Number {
	switch {
	case x.scale == 0:
		return x
	case x.big != nil:
		d, _ := new(apd.Decimal).Reduce(x.big)
		return fromBig(d, x.kind)
	}
	for x.scale > 0 && x.n%10 == 0 {
		x.n, x.scale = x.n/10, x.scale-1
	}
	return x
}

// trimmed is Reduce, except that a point stays.
func (x Number) trimmed() Number {
	if x.scale <= 1 {
		return x
	}
	return x.Reduce().withPoint()
}

// withPoint returns an exact number as a decimal that is written with a point.
func (x Number) withPoint() Number {
	x.kind = Decimal
	if x.scale > 0 {
		return x
	}
	if n, ok := multiply64(x.n, 10); ok && x.big == nil {
		return NewDecimal(n, 1)
	}
	d := &apd.Decimal{Negative: x.Sign() < 0, Exponent: -1}
	d.Coeff.Mul(&x.toBig().Coeff, apd.NewBigInt(10))
	return fromBig(d, Decimal)
}

// Floor returns the largest whole number of the same kind that is not above x.
func (x Number) Floor() Number {
	switch {
	case x.kind >= Float:
		return floating(math.Floor(x.float()), x.kind)
	case x.scale == 0:
		return x
	case x.big == nil && x.scale <= smallDigits:
		whole := x.n / powers[x.scale]
		if x.n%powers[x.scale] < 0 {
			whole--
		}
		return Number{kind: x.kind, n: whole}
	}
	whole, fraction := new(apd.Decimal), new(apd.Decimal)
	x.toBig().Modf(whole, fraction)
	if fraction.Sign() < 0 {
		whole.Coeff.Add(&whole.Coeff, apd.NewBigInt(1))
		whole.Negative = true
	}
	return fromBig(whole, x.kind)
}

// Ceil returns the smallest whole number of the same kind that is not below x.
func (x Number) Ceil() Number { return x.Negate().Floor().Negate() }

// Round returns the nearest whole number of the same kind; a half goes up.
func (x Number) Round() Number {
	if x.kind == Integer {
		return x
	}
	floor := x.Floor()
	// The difference is no longer than x, so it cannot fail.
	if rest, _ := x.Subtract(floor); rest.Compare(NewDecimal(5, 1)) == Less {
		return floor
	}
	return x.Ceil()
}

// RoundTo rounds x to so many places after the point, or before it if places is
// negative. A half goes up, or to the even neighbour. A float counts at its exact
// value, by which 35.425e0 is below the half.
func (x Number) RoundTo(places int, halfToEven bool) Number {
	switch {
	case places == 0 && !halfToEven:
		return x.Round()
	case !x.IsFinite() || x.kind < Float && places >= int(x.scale):
		return x
	}
	exact := new(big.Rat)
	if x.kind >= Float {
		exact.SetFloat64(x.float())
	} else {
		exact.SetString(x.String())
	}
	unit := new(big.Rat).SetInt(bigPower(int64(max(places, -places))).MathBigInt())
	if places > 0 {
		unit.Inv(unit)
	}
	exact.Quo(exact, unit).Add(exact, big.NewRat(1, 2))
	units := new(big.Int).Div(exact.Num(), exact.Denom()) // rounds down
	if halfToEven && exact.IsInt() && units.Bit(0) == 1 {
		units.Sub(units, big.NewInt(1))
	}
	rounded := fromBig(apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(units), int32(-places)), min(x.kind, Decimal))
	if x.kind >= Float {
		return floating(math.Copysign(rounded.Float64(), x.float()), x.kind)
	}
	return rounded.Reduce()
}

// Truncate returns the integer part of x, which must be finite.
func (x Number) Truncate() Number {
	if x.kind >= Float {
		whole := math.Trunc(x.float())
		if math.Abs(whole) < 1<<63 {
			return NewInteger(int64(whole))
		}
		x, _ = ParseNumber(strconv.FormatFloat(whole, 'f', 0, 64), Integer) // at most 309 digits
		return x
	}
	if x.Sign() < 0 {
		x = x.Ceil()
	} else {
		x = x.Floor()
	}
	x.kind = Integer
	return x
}

// Convert casts x to another kind. NaN and the infinities have no exact value.
func (x Number) Convert(kind NumberKind) (Number, error) {
	switch {
	case kind >= Float:
		return floating(x.Float64(), kind), nil
	case !x.IsFinite():
		return Number{}, ErrIllTyped
	case kind == Integer:
		return x.Truncate(), nil
	case x.kind < Float:
		return x.withPoint(), nil
	}
	var buf [32]byte
	d, err := ParseNumber(string(strconv.AppendFloat(buf[:0], x.float(), 'f', -1, x.kind.bitSize())), Decimal)
	return d.withPoint(), err
}

// AppendXPath appends x as XPath casts it to a string: with no fraction if it
// is whole, and with an exponent only if it is a very large or small float.
func (x Number) AppendXPath(dst []byte) []byte {
	if x.kind < Float {
		return x.Reduce().Append(dst)
	}
	if size := math.Abs(x.float()); size == 0 || size >= floating(1e-6, x.kind).float() && size < 1e6 {
		return strconv.AppendFloat(dst, x.float(), 'f', -1, x.kind.bitSize())
	}
	return x.Append(dst)
}
