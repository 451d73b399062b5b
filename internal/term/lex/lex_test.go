package lex

import (
	"math/rand/v2"
	"regexp"
	"testing"
)

// TestTerminalsMatchTheGrammar compares each scanner with its rule as a regular
// expression, over an alphabet with a member of each class.
func TestTerminalsMatchTheGrammar(t *testing.T) {
	const (
		base  = `[A-Za-zé]`
		start = `[A-Za-zé_]`
		char  = `[A-Za-zé_0-9·-]`
		plx   = `%[0-9A-Fa-f]{2}|\\[_.%+-]`
		rest  = `((` + char + `|\.)*` + char + `)?`
	)
	terminals := []struct {
		rule string
		scan func(string) int
	}{
		{base + rest, PrefixLen[string]},
		{`(` + start + `|[0-9])` + rest, LabelLen[string]},
		{`(` + start + `|[:0-9]|` + plx + `)((` + char + `|[.:]|` + plx + `)*(` + char + `|:|` + plx + `))?`,
			func(s string) int { n, _ := LocalLen(s); return n }},
		{`[a-zA-Z]+(-[a-zA-Z0-9]+)*`, LangTagLen[string]},
		{`[+-]?(\d+|\d*\.\d+|(\d+\.\d*|\.\d+|\d+)[eE][+-]?\d+)`, func(s string) int { n, _ := NumberLen(s); return n }},
	}
	alphabet := []string{"a", "Z", "e", "é", "·", "×", "_", "1", "1", "-", "+", ".", ".", ":", "%", `\`, " ", "\xff"}
	random := rand.New(rand.NewPCG(1, 1))
	for _, terminal := range terminals {
		rule := regexp.MustCompile(`^(` + terminal.rule + `)`)
		rule.Longest()
		for range 20_000 {
			text := ""
			for range random.IntN(8) {
				text += alphabet[random.IntN(len(alphabet))]
			}
			if got, want := terminal.scan(text), len(rule.FindString(text)); got != want {
				t.Fatalf("%s takes %d bytes of %q, want %d", rule, got, text, want)
			}
		}
	}
}

func TestStringEscape(t *testing.T) {
	for text, want := range map[string][2]int{
		`\n`: {'\n', 2}, `\\u`: {'\\', 2}, `\u00e9x`: {'é', 6}, `\U0001F600`: {0x1F600, 10},
		`\z`: {}, `\`: {}, `\u00e`: {}, `\u00eg`: {}, `\uD800`: {}, `\U00110000`: {}, `\UFFFFFFFF`: {},
	} {
		if r, n := StringEscape(text); [2]int{int(r), n} != want {
			t.Errorf("StringEscape(%s) = %q, %d", text, r, n)
		}
	}
}
