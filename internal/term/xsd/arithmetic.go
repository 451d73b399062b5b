package xsd

import (
	"cmp"
	"errors"
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"
)

// ErrDivisionByZero is the result of dividing an integer or a decimal by zero.
var ErrDivisionByZero = errors.New("division by zero")

// smallDigits is how many digits an int64 always holds.
const smallDigits = 18

var powers = [smallDigits + 1]int64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

func multiply64(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

// align returns the mantissas of two exact numbers at the larger of their
// scales, if both fit.
func align(x, y Number) (a, b int64, ok bool) {
	switch shift := x.scale - y.scale; {
	case x.big != nil || y.big != nil || shift > smallDigits || shift < -smallDigits:
		return 0, 0, false
	case shift > 0:
		b, ok = multiply64(y.n, powers[shift])
		return x.n, b, ok
	case shift < 0:
		a, ok = multiply64(x.n, powers[-shift])
		return a, y.n, ok
	}
	return x.n, y.n, true
}

// promoted returns x as a float or a double.
func (x Number) promoted(kind NumberKind) float64 { return floating(x.Float64(), kind).float() }

// Compare compares x with y in the wider of their kinds.
func (x Number) Compare(y Number) Order {
	if kind := max(x.kind, y.kind); kind >= Float {
		a, b := x.promoted(kind), y.promoted(kind)
		if math.IsNaN(a) || math.IsNaN(b) {
			return Unordered
		}
		return Order(cmp.Compare(a, b))
	}
	if a, b, ok := align(x, y); ok {
		return Order(cmp.Compare(a, b))
	}
	if x.big != nil || y.big != nil {
		return Order(x.toBig().Cmp(y.toBig()))
	}
	// The one with the smaller scale overflowed, so unless it is 0 its sign decides.
	if x.scale < y.scale {
		return Order(cmp.Or(cmp.Compare(x.n, 0), cmp.Compare(0, y.n)))
	}
	return Order(cmp.Or(cmp.Compare(0, y.n), cmp.Compare(x.n, 0)))
}

// Add returns x + y. Like Subtract and Multiply it is exact for exact numbers,
// and fails only beyond MaxDigits.
func (x Number) Add(y Number) (Number, error) {
	kind := max(x.kind, y.kind)
	if kind >= Float {
		return floating(x.promoted(kind)+y.promoted(kind), kind), nil
	}
	if a, b, ok := align(x, y); ok && (a+b > a) == (b > 0) {
		return Number{kind: kind, scale: max(x.scale, y.scale), n: a + b}, nil
	}
	return computeBig(apd.BaseContext.Add, x, y, kind)
}

// AddAlike adds y to x if both are floats or both doubles, and reports whether they
// are. It is small enough to be inlined into the loop of a sum.
func (x *Number) AddAlike(y Number) bool {
	if x.kind != y.kind || x.kind < Float {
		return false
	}
	sum := math.Float64frombits(uint64(x.n)) + math.Float64frombits(uint64(y.n))
	if x.kind == Float {
		sum = float64(float32(sum))
	}
	x.n = int64(math.Float64bits(sum))
	return true
}

// Subtract returns x - y.
func (x Number) Subtract(y Number) (Number, error) {
	if kind := max(x.kind, y.kind); kind >= Float {
		return floating(x.promoted(kind)-y.promoted(kind), kind), nil
	}
	return x.Add(y.Negate())
}

// Multiply returns x * y.
func (x Number) Multiply(y Number) (Number, error) {
	kind := max(x.kind, y.kind)
	if kind >= Float {
		return floating(x.promoted(kind)*y.promoted(kind), kind), nil
	}
	if n, ok := multiply64(x.n, y.n); ok && x.big == nil && y.big == nil && x.scale+y.scale <= MaxDigits {
		return Number{kind: kind, scale: x.scale + y.scale, n: n}.trimmed(), nil
	}
	return computeBig(apd.BaseContext.Mul, x, y, kind)
}

// Divide returns x / y. A quotient of exact numbers is a decimal, rounded half
// to even to 18 digits, or to as many as x and y have together if that is more.
func (x Number) Divide(y Number) (Number, error) {
	if kind := max(x.kind, y.kind); kind >= Float {
		return floating(x.promoted(kind)/y.promoted(kind), kind), nil
	}
	if y.Sign() == 0 {
		return Number{}, ErrDivisionByZero
	}
	x, y = x.Reduce(), y.Reduce()
	precision := max(smallDigits, x.digits()+y.digits())
	if precision == smallDigits {
		if q := divideSmall(x, y); q.scale > 0 && q.scale <= MaxDigits {
			return q.trimmed(), nil
		}
	}
	context := apd.BaseContext.WithPrecision(uint32(min(precision, MaxDigits-1)))
	context.Rounding = apd.RoundHalfEven
	q, err := computeBig(context.Quo, x, y, Decimal)
	return q.withPoint(), err
}

// divideSmall finds 18 digits of the quotient in 128 bits. The scale of its
// result may be negative.
func divideSmall(x, y Number) Number {
	// Give both 18 digits, so that a/b is between 0.1 and 10.
	shiftX, shiftY := smallDigits-x.digits(), smallDigits-y.digits()
	a, b := magnitude(x.n*powers[shiftX]), magnitude(y.n*powers[shiftY])
	shift := smallDigits
	if a >= b {
		shift--
	}
	high, low := bits.Mul64(a, uint64(powers[shift]))
	q, remainder := bits.Div64(high, low, b)
	if 2*remainder > b || 2*remainder == b && q&1 == 1 {
		q++
	}
	quotient := NewDecimal(int64(q), shift+shiftX-shiftY+int(x.scale-y.scale))
	if (x.n < 0) != (y.n < 0) {
		quotient.n = -quotient.n
	}
	return quotient
}

func computeBig(op func(z, x, y *apd.Decimal) (apd.Condition, error), x, y Number, kind NumberKind) (Number, error) {
	z := new(apd.Decimal)
	if _, err := op(z, x.toBig(), y.toBig()); err != nil {
		return Number{}, errTooManyDigits
	}
	result := fromBig(z, kind).trimmed()
	if result.scale > MaxDigits || result.digits() > MaxDigits {
		return Number{}, errTooManyDigits
	}
	return result, nil
}

// digits returns the length of an exact number's mantissa.
func (x Number) digits() int {
	if x.big != nil {
		return int(x.big.NumDigits())
	}
	n := 1
	for n <= smallDigits && magnitude(x.n) >= uint64(powers[n]) {
		n++
	}
	return n
}

// Negate returns -x.
func (x Number) Negate() Number {
	switch {
	case x.kind >= Float:
		return floating(-x.float(), x.kind)
	case x.big != nil || x.n == math.MinInt64:
		d := new(apd.Decimal).Neg(x.toBig())
		return fromBig(d, x.kind)
	}
	x.n = -x.n
	return x
}

// Abs returns x without its sign.
func (x Number) Abs() Number {
	if x.kind >= Float {
		return floating(math.Abs(x.float()), x.kind)
	}
	if x.Sign() < 0 {
		return x.Negate()
	}
	return x
}
