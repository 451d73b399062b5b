package ids

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// inline returns the ID of a literal, after checking that it gives the literal back.
func inline(t *testing.T, text, datatype string) (ID, bool) {
	t.Helper()
	term := rdf.Literal(text, xsdNamespace+datatype)
	key := termkey.Append(nil, term)
	id, ok := Inline(key)
	if ok && (!id.IsInline() || id.Term() != term || string(id.AppendKey(nil)) != string(key)) {
		t.Fatalf("%v came back as %v", term, id.Term())
	}
	return id, ok
}

var spellings = []struct {
	datatype       string
	inline, stored []string
}{
	{"integer",
		[]string{"0", "7", "-7", "576460752303423487", "-576460752303423488"},
		[]string{"", "-", "+5", "05", "-0", "1.0", " 1", "abc", "576460752303423488", "18446744073709551617"}},
	{"decimal",
		[]string{"0", "5", "1.5", "1.50", "-0.05", "0.0", "0.000000000000000001", "18014398509481.983"},
		[]string{"", ".", ".5", "5.", "-.5", "-0.0", "+1.5", "01.5", "1.2.3", "1e3", "0.0000000000000000001", "18014398509481.984"}},
	{"boolean", []string{"true", "false"}, []string{"", "1", "0", "TRUE"}},
	{"date",
		[]string{"2024-02-29", "0001-01-01", "9999-12-31Z", "2000-01-01+00:00", "2000-01-01-14:00", "2000-01-01+05:45"},
		[]string{"", "2023-02-29", "0000-01-01", "-0001-01-01", "12345-01-01", "2000-13-01", "2000-1-1", "2000-01-01-00:00", "2000-01-01+14:15", "2000-01-01+00:01", "2000-01-01T00:00:00"}},
	{"dateTime",
		[]string{"2000-01-01T00:00:00", "2000-01-01T23:59:59.9Z", "2000-01-01T12:00:00.50+02:00", "9999-12-31T23:59:59.000+14:00"},
		[]string{"2000-01-01", "2000-01-01T24:00:00", "2000-01-01T00:00:60", "2000-01-01T00:00:00.", "2000-01-01T00:00:00.1234", "2000-01-01T00:00:00z"}},
	{"int", nil, []string{"5"}},
	{"dateTimeStamp", nil, []string{"2000-01-01T00:00:00Z"}},
}

func TestWhatIsInline(t *testing.T) {
	for _, s := range spellings {
		for want, texts := range map[bool][]string{true: s.inline, false: s.stored} {
			for _, text := range texts {
				if _, got := inline(t, text, s.datatype); got != want {
					t.Errorf("%q^^%s: inline = %v", text, s.datatype, got)
				}
			}
		}
	}
}

func TestInlineNeverChangesText(t *testing.T) {
	const alphabet = "0011234599-+.:TZ"
	rng := rand.New(rand.NewPCG(1, 2))
	for _, s := range spellings {
		for _, text := range append(s.inline, s.stored...) {
			for range 2000 {
				from := rng.IntN(len(text) + 1)
				to := min(len(text), from+rng.IntN(3))
				inline(t, text[:from]+alphabet[rng.IntN(len(alphabet)):][:rng.IntN(2)]+text[to:], s.datatype)
			}
		}
	}
}

func TestInlineValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		offset := (rng.IntN(113) - 56) * 15
		at := time.UnixMilli(rng.Int64N(2e14) - 5e13).In(time.FixedZone("", offset*60))
		want := Moment{at.Year(), int(at.Month()), at.Day(), at.Hour(), at.Minute(), at.Second(), at.Nanosecond() / 1e6, true, offset}
		if id, _ := inline(t, at.Format("2006-01-02T15:04:05.999Z07:00"), "dateTime"); id.Moment() != want {
			t.Fatalf("%v: got %+v", at, id.Moment())
		}
		want = Moment{Year: want.Year, Month: want.Month, Day: want.Day}
		if id, _ := inline(t, at.Format(time.DateOnly), "date"); id.Moment() != want {
			t.Fatalf("day of %v: got %+v", at, id.Moment())
		}
		cents := rng.Int64N(1e12) + 1
		id, _ := inline(t, fmt.Sprintf("-%d.%02d", cents/100, cents%100), "decimal")
		if mantissa, scale := id.Decimal(); mantissa != -cents || scale != 2 {
			t.Fatalf("-%d cents: got %d, scale %d", cents, mantissa, scale)
		}
		if id, _ := inline(t, fmt.Sprint(-cents), "integer"); id.Int() != -cents {
			t.Fatalf("-%d: got %d", cents, id.Int())
		}
	}
}
