package screen

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

func TestLowerHeadHoldsForEveryCharacter(t *testing.T) {
	for r := range rune(unicode.MaxRune + 1) {
		text := "aB" + string(r) + "Z"
		head, ok := lowerHead(summary.TextHead(text))
		if !ok {
			continue
		}
		if want := asciiHead(summary.TextHead(strings.ToLower(text))); head != want {
			t.Fatalf("%q has the head %#x in lower case, want %#x", text, head, want)
		}
		if r >= utf8.RuneSelf && min(unicode.SimpleFold(r), unicode.ToUpper(r)) < utf8.RuneSelf {
			t.Fatalf("%q is taken to match no ASCII letter", r)
		}
	}
}

func TestAnchoredPrefix(t *testing.T) {
	for _, c := range []struct {
		pattern, prefix string
		fold, whole     bool
	}{
		{"^Ab c", "Ab c", false, true},
		{"^Ab c", "ab c", true, true},
		{"^abé", "ab", true, false},
		{"^abé?", "ab", false, false},
		{"^ab+", "ab", false, false},
		{"^ab{0,2}", "a", false, false},
		{`^a\.b`, "a", false, false},
		{"^ab$", "ab", false, false},
		{"^ab|c", "", false, false},
		{"ab", "", false, false},
	} {
		if prefix, whole := anchoredPrefix(c.pattern, c.fold); prefix != c.prefix || whole != c.whole {
			t.Errorf("%+v: got %q, %v", c, prefix, whole)
		}
	}
}

func TestCutoffCountsRepeatsOnlyIfTheyAreRows(t *testing.T) {
	number := func(f float64) summary.Summary {
		return summary.Summary{Head: summary.NumberHead(f), Class: summary.Class{Space: xsd.Numeric}}
	}
	text := summary.Summary{Head: summary.TextHead("z"), Class: summary.Class{Space: xsd.String}}
	for distinct, last := range map[bool]float64{false: -1, true: 2} {
		c := NewCutoff(2, false, distinct)
		c.Show([]summary.Summary{number(3), number(-1), {}, number(2), number(-1)})
		if c.Beaten(number(last)) || !c.Beaten(number(last+0.5)) || c.Beaten(text) || c.Beaten(summary.Summary{}) {
			t.Errorf("with distinct %v, the cutoff is not at the number %v", distinct, last)
		}
	}
}
