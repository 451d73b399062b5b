package xsd

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
)

func randomDateTime(t *testing.T, r *rand.Rand) *Value {
	year := 1 + r.IntN(3000)
	clock := time.Date(year, 1, 1+r.IntN(366), r.IntN(24), r.IntN(60), r.IntN(60), r.IntN(3)*r.IntN(5e8), time.UTC)
	zone := []string{"Z", "+14:00", "-05:30", "+00:07"}[r.IntN(4)]
	return parse(t, "dateTime "+[]string{"", "", "-"}[r.IntN(3)]+clock.Format("2006-01-02T15:04:05.999999999")+zone)
}

func TestLawsOfDateArithmetic(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	// Every result must also come back from its own literal.
	do := func(op func(v, a, b *Value) error, a, b *Value) *Value {
		t.Helper()
		v := new(Value)
		if err := op(v, a, b); err != nil {
			t.Fatalf("%s with %s: %v", a.Append(nil), b.Append(nil), err)
		}
		read, err := Parse(rdf.Literal(string(v.Append(nil)), v.Datatype()))
		if err != nil || Compare(v, &read) != Equal || !bytes.Equal(v.AppendSortKey(nil), read.AppendSortKey(nil)) {
			t.Fatalf("%s does not read back: %v", v.Append(nil), err)
		}
		return v
	}
	add, subtract, multiply, divide, adjust := (*Value).Add, (*Value).Subtract, (*Value).Multiply, (*Value).Divide, (*Value).Adjust
	for range 2000 {
		a, b := randomDateTime(t, r), randomDateTime(t, r)
		d := parse(t, fmt.Sprintf("dayTimeDuration %sPT%d.%dS", []string{"", "-"}[r.IntN(2)], 1+r.IntN(1e9), r.IntN(2)*r.IntN(1e6)))
		months, zone := r.IntN(500), &Value{Space: Duration, Number: NewInteger(int64(r.IntN(2*maxZone+1)-maxZone) * 60)}
		m, n := parse(t, fmt.Sprintf("yearMonthDuration P%dM", months)), &Value{Space: Numeric, Number: NewInteger(int64(1 + r.IntN(99)))}
		same := func(law string, x, y *Value) {
			t.Helper()
			if Compare(x, y) != Equal {
				t.Fatalf("%s: %s and %s, for a = %s, b = %s, d = %s", law, x.Append(nil), y.Append(nil), a.Append(nil), b.Append(nil), d.Append(nil))
			}
		}
		gap := do(subtract, a, b)
		same("b + (a - b) = a", do(add, b, gap), a)
		same("(a + d) - d = a", do(subtract, do(add, a, d), d), a)
		same("(a + d) - a = d", do(subtract, do(add, d, a), a), d)
		same("(b + gap) + d = b + (gap + d)", do(add, do(add, b, gap), d), do(add, b, do(add, gap, d)))
		same("d * n / n = d", do(divide, do(multiply, d, n), n), d)
		same("m * n / n = m", do(divide, do(multiply, n, m), n), m)
		same("d * n / d = n", do(divide, do(multiply, d, n), d), n)
		same("adjusting keeps the instant", do(adjust, a, zone), a)
		clock := &Value{Space: Time, Moment: a.Moment.In(Time)}
		same("a is its date and its time", do((*Value).Combine, &Value{Space: Date, Moment: a.Moment.In(Date)}, clock), a)
		same("a time moves as its dateTime", do(add, clock, d), &Value{Space: Time, Moment: do(add, a, d).Moment.In(Time)})
		if int(Compare(a, b)) != gap.Number.Sign() {
			t.Fatalf("%s - %s is %s", a.Append(nil), b.Append(nil), gap.Append(nil))
		}
		// Package time runs over into the next month where XPath stops at the last day.
		want := a.Moment.Clock().AddDate(0, months, 0)
		if want.Day() != a.Moment.Clock().Day() {
			want = want.AddDate(0, 0, -want.Day())
		}
		if got := do(add, a, m).Moment.Clock(); !got.Equal(want) {
			t.Fatalf("%s + %d months: got %v, want %v", a.Append(nil), months, got, want)
		}
	}
}
