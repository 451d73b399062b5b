package rdf

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestString(t *testing.T) {
	typed := func(text, name string) string { return `"` + text + `"^^<` + xsdNamespace + name + ">" }
	noon := time.Date(2020, 1, 2, 12, 0, 0, 5e8, time.UTC)
	for _, c := range []struct {
		value fmt.Stringer
		want  string
	}{
		{Term{}, ""},
		{Var("x"), "?x"},
		{IRI("http://a/é~b"), "<http://a/é~b>"},
		{IRI("a> <b"), `<a\u003E\u0020\u003Cb>`},
		{NewScope().Blank("b1"), "_:b1"},
		{Literal("a", xsdString), `"a"`},
		{LangString("a", "en-GB"), `"a"@en-gb`},
		{String("\x00\"\\\t\n\r\x1b\x7f\u009b😀\xff"), `"\u0000\"\\\t\n\r\u001B\u007F\u009B😀\uFFFD"`},
		{Integer(-5), typed("-5", "integer")},
		{Double(150), typed("1.5E2", "double")},
		{Double(0.01), typed("1.0E-2", "double")},
		{Double(math.Inf(-1)), typed("-INF", "double")},
		{Double(math.NaN()), typed("NaN", "double")},
		{DateTime(noon.In(time.FixedZone("", 7200))), typed("2020-01-02T14:00:00.5+02:00", "dateTime")},
		{DateTime(noon.In(time.FixedZone("", 1172))), typed("2020-01-02T12:00:00.5Z", "dateTime")},
		{Triple{Blank("s"), IRI("a:p"), String("o")}, `_:s <a:p> "o" .`},
		{Quad{Blank("s"), IRI("a:p"), String("o"), IRI("a:g")}, `_:s <a:p> "o" <a:g> .`},
	} {
		if got := c.value.String(); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

// naiveEscape escapes one character at a time.
func naiveEscape(s, numeric string, short map[rune]string) string {
	var b strings.Builder
	for i, r := range s {
		_, size := utf8.DecodeRuneInString(s[i:])
		switch {
		case short[r] != "":
			b.WriteString(short[r])
		case unicode.IsControl(r), strings.ContainsRune(numeric, r), r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func TestEscapesAgreeWithNaive(t *testing.T) {
	short := map[rune]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`, '\b': `\b`, '\f': `\f`}
	piece := rapid.OneOf(
		rapid.StringMatching(`[!-~]{0,20}`),
		rapid.StringN(0, 3, -1),
		rapid.Map(rapid.Byte(), func(c byte) string { return string([]byte{c}) }),
	)
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			s := strings.Join(rapid.SliceOfN(piece, 0, 5).Draw(t, "pieces"), "")
			if got, want := String(s).String(), `"`+naiveEscape(s, "", short)+`"`; got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
			if got, want := IRI(s).String(), "<"+naiveEscape(s, ` <>\`, nil)+">"; got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	})
}

func TestValidate(t *testing.T) {
	iri := IRI("http://example.org/é")
	for _, c := range []struct {
		quad Quad
		want string
	}{
		{Quad{iri, iri, Literal("abc", xsdNamespace+"integer"), Term{}}, ""},
		{Quad{Blank("any label"), IRI("x-1.+:"), LangString("\x00", "de-CH-1996"), Blank("g")}, ""},
		{Quad{}, "no subject"},
		{Quad{iri, iri, Term{}, iri}, "no object"},
		{Quad{String("a"), iri, iri, iri}, "cannot be a subject"},
		{Quad{iri, Blank("p"), iri, iri}, "cannot be a predicate"},
		{Quad{iri, iri, iri, Integer(1)}, "cannot be a graph name"},
		{Quad{iri, iri, Var("o"), iri}, "is a variable"},
		{Quad{Blank(""), iri, iri, iri}, "no label"},
		{Quad{IRI("/film:actor"), iri, iri, iri}, "not an absolute IRI"},
		{Quad{IRI(""), iri, iri, iri}, "not an absolute IRI"},
		{Quad{IRI("a:b c"), iri, iri, iri}, "holds ' '"},
		{Quad{IRI("a:\xff"), iri, iri, iri}, "not UTF-8"},
		{Quad{iri, iri, String("\xff"), iri}, "not UTF-8"},
		{Quad{iri, iri, LangString("a", "en_GB"), iri}, "language tag"},
		{Quad{iri, iri, LangString("a", "en-"), iri}, "language tag"},
		{Quad{iri, iri, LangString("a", "1a"), iri}, "language tag"},
		{Quad{iri, iri, Literal("a", "a:\x00"), iri}, "datatype"},
	} {
		err := c.quad.Validate()
		if c.want == "" && err != nil || c.want != "" && (!errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%v: got %v, want %q", c.quad, err, c.want)
		}
	}
	if err := (Term{}).Validate(); !errors.Is(err, ErrInvalid) {
		t.Errorf("the zero Term: got %v", err)
	}
}
