package regex

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/dlclark/regexp2/v2"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func mustCompile(t testing.TB, pattern, flags string) *Regexp {
	t.Helper()
	re, err := Compile(pattern, flags)
	if err != nil {
		t.Fatalf("%.40q: %v", pattern, err)
	}
	return re
}

func TestFirstMatch(t *testing.T) {
	const none = "(none)"
	as := func(n int) string { return strings.Repeat("a", n) }
	var m Matcher
	for _, c := range []struct{ pattern, flags, text, want string }{
		{`\p{IsGreek}+`, "", "a αβγ", "αβγ"},
		{`\p{IsGreekandCoptic}\p{IsLatin-1Supplement}\P{IsCyrillic}`, "", "αéж αéa", "αéa"},
		{`[\p{IsHiragana}\p{IsCJKUnifiedIdeographs}]+`, "", "食べモノ", "食べ"},
		{`\p{IsPrivateUse}`, "", "a\U000F0001", "\U000F0001"},
		{`\p{Cn}`, "", "a\u0378", "\u0378"},
		{`[a-z-[b-y-[m]]]+`, "", "bamzb", "amz"},
		{`[^a-c-[x]]`, "", "axd", "d"},
		{`[A-Z-[IO]]+`, "i", "ioaBi", "aB"},
		{`(a)\1`, "", "abaa", "aa"},
		{`('|").*?\1`, "", `x"a'b" '`, `"a'b"`},
		{`([md])[aeiou]\1`, "i", "Mud DUd", "DUd"},
		{`(k)\1`, "i", "k\u212a", "k\u212a"},
		{`(a)?b\1c`, "", "bc", "bc"},
		{`(a)\11`, "", "aa1", "aa1"},
		{`(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\10`, "", "abcdefghijj", "abcdefghijj"},
		{`(?i)straße`, "", "STRAẞE", "STRAẞE"},
		{`(?is)a.b`, "", "A\nB", "A\nB"},
		{`(?x) a b`, "", "ab", "ab"},
		{`(?-i)a`, "i", "A", none},
		{`(?i:a)b`, "", "AB Ab", "Ab"},
		{`(?i)a`, "q", "A(?i)a", "(?i)a"},
		{`hello\ sworld \p{ L u }`, "x", "hello worldA", "hello worldA"},
		{`a{1001}`, "", as(1000), none},
		{`a{1001,1002}?`, "", as(2000), as(1001)},
		{`^(a{200}){200}$`, "", as(40_000), as(40_000)},
		{`^(a{200}){200}$`, "", as(39_999), none},
		{`(ab){1,99999999999999999999}`, "", "abab", "abab"},
		{`a{0}b{01}`, "", "ab", "b"},
		{`a??b*?`, "", "ab", ""},
		{`\n^`, "m", "a\n", none},
		{`\n$`, "m", "a\n", none},
		{`\n^$`, "m", "a\n\n", "\n"},
		{`a$`, "", "a\n", none},
		// Backtracking alone would not finish these.
		{`(a+)+[bc]`, "", as(100), none},
		{`(a|aa)+[bc]|a$`, "", as(100), "a"},
	} {
		re, got := mustCompile(t, c.pattern, c.flags), none
		match, err := m.Find(re, c.text, 0)
		if match != nil {
			got = c.text[match[0]:match[1]]
		}
		if found, errMatch := m.Match(re, c.text); got != c.want || found != (c.want != none) || err != nil || errMatch != nil {
			t.Errorf("%s in %.20q: got %.20q, %v and %v, %v", c.pattern, c.text, got, err, found, errMatch)
		}
	}
}

func TestRefusals(t *testing.T) {
	for pattern := range strings.FieldsSeq(`( ) (? (?) (?i (?i)* [ [] [^] [a [b-a] [a-\d] [a-[b]c] \ \e \0 \1 (a\1) \1(a) (a)[\1] * a** a*+ a{ a{,1} a{2,1}
		a{1}{2} \p \p{ \p{IsNothing} \p{Nothing}`) {
		if _, err := Compile(pattern, ""); !errors.Is(err, ErrInvalid) {
			t.Errorf("%s: got %v", pattern, err)
		}
	}
	for pattern, want := range map[string]error{
		strings.Repeat("(", 5000): errDeep, strings.Repeat("[a-", 5000): errDeep, strings.Repeat("a", maxPattern+1): errLong,
		strings.Repeat(`[\w]`, 5000): errLong, "(?i)" + strings.Repeat("[\x00-\U0010ffff]", 100): errLong,
	} {
		if _, err := Compile(pattern, ""); !errors.Is(err, want) {
			t.Errorf("%.20q: got %v", pattern, err)
		}
	}
	if _, err := Compile("(?<=a)", ""); !errors.As(err, new(*errs.SyntaxError)) {
		t.Errorf("look-behind: got %v", err)
	}
	if _, err := new(Matcher).Match(mustCompile(t, "(){999999999}", ""), ""); !errors.Is(err, errStack) {
		t.Errorf("an endless search: got %v", err)
	}
}

func TestEveryEngineStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, text := Matcher{Context: ctx}, strings.Repeat("a", 1<<20)
	for _, pattern := range []string{`a*[bc]`, `(a*)*\1[bc]`, `(a*)*[bc]`, `(a+){2000}[bc]`} {
		re := mustCompile(t, pattern, "")
		_, errMatch := m.Match(re, text)
		if _, errFind := m.Find(re, text, 0); !errors.Is(errMatch, context.Canceled) || !errors.Is(errFind, context.Canceled) {
			t.Errorf("%s: got %v and %v", pattern, errMatch, errFind)
		}
	}
}

func TestDFAStaysBoundedAndRight(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var m Matcher
	re, states := mustCompile(t, `[a][ab]{20}$`, ""), 0
	for resets := 0; resets < 2; {
		text := make([]byte, 200)
		for i := range text {
			text[i] = "ab"[r.IntN(2)]
		}
		if got, err := m.Match(re, string(text)); got != (text[len(text)-21] == 'a') || err != nil || m.dfas.bytes > maxDFABytes {
			t.Fatalf("%s: got %v, %v, in %d bytes", text, got, err, m.dfas.bytes)
		}
		if len(m.dfas.lastDFA.keys) < states {
			resets++
		}
		states = len(m.dfas.lastDFA.keys)
	}
}

func pick(r *rand.Rand, from ...string) string { return from[r.IntN(len(from))] }

// randomPattern writes what XPath, Go and .NET read alike, on the texts of randomText.
func randomPattern(r *rand.Rand, depth int, atoms []string) (pattern string) {
	for range 1 + r.IntN(4) {
		atom := pick(r, atoms...)
		if depth > 0 && r.IntN(4) == 0 {
			atom = pick(r, "(", "(", "(?:", "(?i:") + randomPattern(r, depth-1, atoms) + ")"
		}
		if r.IntN(3) == 0 {
			atom += pick(r, "*", "+", "?", "{2}", "{1,3}", "{2,}") + pick(r, "", "", "?")
		}
		pattern += atom + pick(r, "", "", "", "", "", "", "|")
	}
	return pattern
}

func randomText(r *rand.Rand) (text string) {
	for range r.IntN(12) {
		text += pick(r, "a", "a", "b", "ab", "A", "B", "k", "K", "\u212a", "s", "\u017f", "é", "É", "食", "1", " ", "\na")
	}
	return text
}

var plainAtoms = []string{"a", "a", "b", "ab", "K", "ks", "é", "食", "1", " ", ".", "[aA]", "[ab]", "[^a]", "[kK]", "[a-é]"}

func TestAgreesWithPackageRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var m Matcher
	for range 2000 {
		pattern := randomPattern(r, r.IntN(3), append([]string{"^", "$", `\b`, `\B`}, plainAtoms...))
		flags := pick(r, "", "", "i", "m", "is")
		re, oracle := mustCompile(t, pattern, flags), regexp.MustCompile("(?"+flags+":"+pattern+")")
		for range 12 {
			text := randomText(r)
			all := oracle.FindAllStringSubmatchIndex(text, -1)
			if got, err := m.Match(re, text); got != (all != nil) || err != nil || text == "" && got != re.MatchesEmpty() {
				t.Fatalf("%q with %q in %q: got %v, %v", pattern, flags, text, got, err)
			}
			if re.program().emptyLoops {
				continue // the groups are then package regexp's own
			}
			from := 0
			for _, want := range append(all, nil) {
				got, err := m.Find(re, text, from)
				if got != nil && got[0] == got[1] && from > 0 {
					break // FindAll skips an empty match that follows another
				}
				if !slices.Equal(got, want) || err != nil {
					t.Fatalf("%q with %q in %q from %d: got %v, %v, want %v", pattern, flags, text, from, got, err, want)
				}
				if got == nil || got[0] == got[1] {
					break
				}
				from = got[1]
			}
			checkEnginesAgree(t, &m, re, text)
		}
		checkEnginesAgree(t, &m, re, strings.Repeat(pick(r, "-", "\n", "1"), longText)+randomText(r))
	}
}

func TestBackReferencesAgreeWithRegexp2(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var m Matcher
	matched := 0
	for range 1500 {
		// The group always takes part, since .NET differs from XPath on one that does not.
		pattern := "(" + randomPattern(r, 0, plainAtoms) + ")(?:" + randomPattern(r, 1, append([]string{`(?:\1)`, `(?:\1)`}, plainAtoms...)) + `)\1`
		flags := pick(r, "", "i")
		re, oracle := mustCompile(t, pattern, flags), regexp2.MustCompile("(?"+flags+":"+pattern+")")
		for range 10 {
			text := randomText(r)
			want, _ := oracle.FindStringMatch(text) // with no timeout it cannot fail
			got, err := m.Find(re, text, 0)
			if err != nil || (got == nil) != (want == nil) ||
				got != nil && (utf8.RuneCountInString(text[:got[0]]) != want.RuneIndex || text[got[0]:got[1]] != want.String()) {
				t.Fatalf("%q with %q in %q: got %v, %v, want %v", pattern, flags, text, got, err, want)
			}
			if got != nil && got[1] > got[0] {
				matched++
			}
		}
	}
	if matched < 500 {
		t.Errorf("only %d texts matched", matched)
	}
}

// checkEnginesAgree holds the needles, the DFA and package regexp to plain backtracking.
func checkEnginesAgree(t *testing.T, m *Matcher, re *Regexp, text string) {
	t.Helper()
	p := re.program()
	for _, from := range []int{0, len(text) - len(strings.TrimLeft(text, "aé"))} {
		want, err := m.backtrack(p, text, from, 1e5)
		if want = slices.Clone(want); err != nil {
			return
		}
		if got, err := m.Match(re, text); from == 0 && err == nil && got != (want != nil) {
			t.Fatalf("in %q: Match gives %v, and backtracking %v", text, got, want)
		}
		if got, err := m.Find(re, text, from); err == nil && ((got == nil) != (want == nil) || !p.emptyLoops && !slices.Equal(got, want)) {
			t.Fatalf("in %q from %d: Find gives %v, and backtracking %v", text, from, got, want)
		}
		if !p.regular || p.multiline && strings.HasSuffix(text, "\n") || re.linear() == nil {
			continue
		}
		got, err := m.findLinear(re.linear(), text, from)
		if err == nil && ((got == nil) != (want == nil) || !p.emptyLoops && !slices.Equal(got, want)) {
			t.Fatalf("%v in %q from %d: package regexp gives %v, and backtracking %v", re.linear().first, text, from, got, want)
		}
	}
}

func FuzzRegex(f *testing.F) {
	f.Add(`^[a-z-[aeiou]]\w{1,2}(\P{Lu}|$)`, "ix", "bcd")
	f.Add(`(?i)(a|ks)+?\1{2,}\p{IsGreek}`, "", "aKſksksα")
	f.Add(`.*(king|é) of\b.*$`, "m", "a king of\n")
	f.Fuzz(func(t *testing.T, pattern, flags, text string) {
		if !utf8.ValidString(pattern) || !utf8.ValidString(text) { // no term holds such text
			return
		}
		if re, err := Compile(pattern, flags); err == nil {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			checkEnginesAgree(t, &Matcher{Context: ctx}, re, text)
		}
	})
}
