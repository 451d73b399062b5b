package xsd

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// randomExact favours the lengths and digits at which an int64 overflows.
func randomExact(t *testing.T, r *rand.Rand) (Number, *big.Rat) {
	digits := func() string {
		if r.IntN(8) == 0 {
			return []string{"9223372036854775807", "9223372036854775808", "0", "5", "999999999999999999"}[r.IntN(5)]
		}
		var b strings.Builder
		for range 1 + r.IntN([]int{2, 9, 22}[r.IntN(3)]) {
			b.WriteByte("00012599"[r.IntN(8)])
		}
		return b.String()
	}
	text, kind := []string{"", "-"}[r.IntN(2)]+digits(), NumberKind(r.IntN(2))
	if kind == Decimal {
		text += "." + digits()
	}
	x, err := ParseNumber(text, kind)
	if err != nil {
		t.Fatal(text, err)
	}
	return x, rational(text)
}

func rational(text string) *big.Rat {
	if !strings.Contains(text, ".") {
		text += ".0" // or a leading zero might mean octal
	}
	r, _ := new(big.Rat).SetString(text)
	return r
}

func floor(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }

func TestExactArithmeticAgainstRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		x, a := randomExact(t, r)
		y, b := randomExact(t, r)
		check := func(op string, want *big.Rat) func(Number, error) {
			return func(got Number, err error) {
				if err != nil || rational(got.String()).Cmp(want) != 0 {
					t.Fatalf("%v %s %v: got %v, %v, want %v", x, op, y, got, err, want)
				}
			}
		}
		check("+", new(big.Rat).Add(a, b))(x.Add(y))
		check("-", new(big.Rat).Sub(a, b))(x.Subtract(y))
		check("*", new(big.Rat).Mul(a, b))(x.Multiply(y))
		check("floor", floor(a))(x.Floor(), nil)
		check("round", floor(new(big.Rat).Add(a, big.NewRat(1, 2))))(x.Round(), nil)
		check("truncate", new(big.Rat).SetInt(new(big.Int).Quo(a.Num(), a.Denom())))(x.Truncate(), nil)
		check("as decimal", a)(x.Convert(Decimal))
		if b.Sign() != 0 {
			precision := max(18, x.Reduce().digits()+y.Reduce().digits())
			check("/", rounded(new(big.Rat).Quo(a, b), precision))(x.Divide(y))
		}
		if want := a.Cmp(b); int(x.Compare(y)) != want || bytes.Compare(x.AppendSortKey(nil), y.AppendSortKey(nil)) != want {
			t.Fatalf("%v and %v compare wrongly", x, y)
		}
		if want, _ := a.Float64(); x.Float64() != want {
			t.Fatalf("%v as a double: got %v", x, x.Float64())
		}
	}
}

// rounded rounds half to even to so many significant digits.
func rounded(q *big.Rat, digits int) *big.Rat {
	if q.Sign() == 0 {
		return q
	}
	scale, ten, least := big.NewRat(int64(q.Sign()), 1), big.NewRat(10, 1), rational("1"+strings.Repeat("0", digits-1))
	for new(big.Rat).Mul(q, scale).Cmp(least) >= 0 {
		scale.Quo(scale, ten)
	}
	for new(big.Rat).Mul(q, scale).Cmp(least) < 0 {
		scale.Mul(scale, ten)
	}
	up := new(big.Rat).Add(new(big.Rat).Mul(q, scale), big.NewRat(1, 2))
	whole := floor(up)
	if up.IsInt() && whole.Num().Bit(0) == 1 {
		whole.Sub(whole, big.NewRat(1, 1))
	}
	return whole.Quo(whole, scale)
}

func TestSortKeysAgreeWithPromotion(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	number := func() Number {
		x, _ := randomExact(t, r)
		x, _ = x.Convert(NumberKind(r.IntN(4)))
		return x
	}
	for range 20_000 {
		x, y := number(), number()
		a, b := x.AppendSortKey(nil), y.AppendSortKey(nil)
		if order := x.Compare(y); order != Equal && int(order) != bytes.Compare(a, b) || len(a) < len(b) && bytes.HasPrefix(b, a) {
			t.Fatalf("%v and %v have the keys %x and %x", x, y, a, b)
		}
		if back, err := strconv.ParseFloat(x.String(), 64); x.kind == Double && (err != nil || back != x.Float64()) {
			t.Fatalf("%v does not read back", x)
		}
	}
}
