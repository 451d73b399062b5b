package expr

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

var sampleTerms = []string{
	":a", ":b", "0", "1", "2", "-3", "01", "1.0", "2.50", "1e0", "576460752303423487", "576460752303423488", `"NaN"^^xsd:double`,
	`"2"^^xsd:byte`, "true", "false", `"1"^^xsd:boolean`, `""`, `"a"`, `"Ab"`, `"1"`, `"a"@en`, `"b"@en`, `"a"^^:t`, `"x"^^xsd:integer`,
	`"a"^^xsd:token`, `"a"^^xsd:ID`, `"1"^^xsd:NMTOKEN`, `"1"^^xsd:Name`,
	`"P1M"^^xsd:duration`, `"PT36H0.25S"^^xsd:dayTimeDuration`, `"-P1Y"^^xsd:yearMonthDuration`, `"PT1H"^^xsd:dayTimeDuration`,
	`"23:00:00"^^xsd:time`, "0.000000000000001", `"3"^^xsd:decimal`, `"\u0000a"@x`, `"Éa"@en-gb`, `"2020"^^xsd:gYear`, `" 2020-01-31 "`,
	`"2020-01-01"^^xsd:date`, `"2020-01-01Z"^^xsd:date`, `"2020-01-01T00:00:00Z"^^xsd:dateTime`, `"2020-01-01T01:00:00+01:00"^^xsd:dateTime`,
	`"2019-12-31T18:30:00.050-05:30"^^xsd:dateTime`, `"2020-01-01T00:00:00.0500Z"^^xsd:dateTime`,
}

var forms = []string{
	"(# = #)", "(# = #)", "(# != #)", "(# < #)", "(# <= #)", "(# > #)", "(# >= #)", "(# && #)", "(# || #)", "(!#)", "sameTerm(#, #)",
	"(# + #)", "(# * #)", "(# / #)", "isIRI(#)", "isBlank(#)", "isLiteral(#)", "isNumeric(#)", "STR(#)", "LANG(#)", "DATATYPE(#)",
	"IF(#, #, #)", "COALESCE(#, #)", "CONCAT(#, #)", "UCASE(#)", "STRLEN(#)", "xsd:integer(#)", "xsd:string(#)", "YEAR(#)",
	"(# - #)", "(-#)", "MONTH(#)", "DAY(#)", "HOURS(#)", "MINUTES(#)", "SECONDS(#)", "ADJUST(#, #)", "xsd:date(#)", "xsd:dateTime(#)",
	"xsd:gYear(#)", "xsd:time(#)", "xsd:dayTimeDuration(#)", "xsd:byte(#)", "xsd:token(#)", "fn:concat(#, #)",
	"(STR(#) < STR(#))", "(LCASE(#) = #)", "(UCASE(#) >= LCASE(#))", "(LCASE(#) != STR(#))", "CONTAINS(#, #)", "STRAFTER(#, #)", "SUBSTR(#, #)",
	"LANGMATCHES(LANG(#), 'en')", "REGEX(#, 'a', 'i')", "REPLACE(#, '[a1]', #)", "xsd:float(xsd:string(#))", "xsd:decimal(LCASE(#))",
	"(# IN (#, #))", "(# IN (#, $, $, $, $, $, $, $, $, $))",
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func jumble(r *rand.Rand, parts ...string) (s string) {
	for range r.IntN(6) {
		s += pick(r, parts)
	}
	return s
}

func randomExpr(r *rand.Rand, depth int) string {
	if depth == 0 {
		return pick(r, []string{"?x", "?x", "?y", "(" + pick(r, sampleTerms) + ")"})
	}
	var b strings.Builder
	for _, c := range pick(r, forms) {
		switch c {
		case '#':
			b.WriteString(randomExpr(r, r.IntN(depth)))
		case '$':
			b.WriteString(pick(r, sampleTerms))
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}

// general passes every value through a registered function, which leaves no ID
// to decide by, nothing to memoise and no constant to fold or put in a set.
func general(e algebra.Expr) algebra.Expr {
	each := func(args []algebra.Expr) (out []algebra.Expr) {
		for _, arg := range args {
			out = append(out, general(arg))
		}
		return out
	}
	switch call := e.(type) {
	case *algebra.Call:
		e = &algebra.Call{Func: call.Func, Args: each(call.Args)}
	case *algebra.Custom:
		e = &algebra.Custom{IRI: call.IRI, Args: each(call.Args)}
	}
	return &algebra.Custom{IRI: "urn:same", Args: []algebra.Expr{e}}
}

func TestFastPathsAgreeWithTheGeneralOne(t *testing.T) {
	const rows = 80 // more than one keyWindow
	r := rand.New(rand.NewPCG(5, 6))
	terms := newTable()
	keyed := terms.keyed()
	pool := terms.column(t, append([]string{"-", "_:a"}, sampleTerms...)...)
	for range 3000 {
		text := randomExpr(r, 1+r.IntN(3))
		cols := [][]ids.ID{make([]ids.ID, rows), make([]ids.ID, rows)}
		for i := range rows {
			cols[0][i], cols[1][i] = pick(r, pool), pick(r, pool)
		}
		slow, err := prepare(general(parseExpr(t, text)), terms, testEnv())
		if err != nil {
			t.Fatal(text, err)
		}
		var values [2][rows]ids.ID
		var kept [2][]int32
		for i, ev := range []*Evaluator{slow, evaluator(t, text, keyed)} {
			kept[i], _ = ev.Filter(cols, rows, []int32{-1}) // Eval returns its error too
			if err = ev.Eval(cols, rows, values[i][:]); err != nil {
				break
			}
		}
		if _, tooLarge := errors.AsType[*errs.LimitError](slow.err); tooLarge {
			continue // a duration times a huge number
		}
		if err != nil {
			t.Fatal(text, err)
		}
		for i := range rows {
			if values[0][i] != values[1][i] || slices.Contains(kept[0], int32(i)) != slices.Contains(kept[1], int32(i)) {
				t.Fatalf("%s with %v and %v: got %v, want %v; kept %v, want %v", text,
					terms.Term(cols[0][i]), terms.Term(cols[1][i]), terms.Term(values[1][i]), terms.Term(values[0][i]), kept[1], kept[0])
			}
		}
	}
}

func TestReplaceAgreesWithPackageRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for range 2000 {
		pattern, flags := jumble(r, "a", "b", "é", "(a|b)", "(b)?", "^", "$", `\b`, "+", "|", "."), pick(r, []string{"", "m", "i"})
		re, err := regexp.Compile("(?" + flags + ":" + pattern + ")")
		text := jumble(r, "a", "ab", "B", "é", " ", "\n") + jumble(r, "a", "b", "\na") + "a"
		if err != nil || re.MatchString("") {
			continue
		}
		got, err := compute(t, `REPLACE(?x, ?y, "[$0,$1]", "`+flags+`")`, testEnv(), rdf.String(text), rdf.String(pattern))
		if got.IsZero() && strings.Contains(pattern, `\b`) {
			continue // an empty match
		}
		if want := re.ReplaceAllString(text, "[${0},${1}]"); err != nil || got != rdf.String(want) {
			t.Fatalf("%q with %q in %q: got %v, %v, want %q", pattern, flags, text, got, err, want)
		}
	}
}

func TestPackedIDsGiveTheSameLiteral(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	packed := 0
	for range 20_000 {
		f := pick(r, []float64{math.Ldexp(r.NormFloat64(), r.IntN(100)-50), math.Float64frombits(r.Uint64()), 0, math.Inf(1), math.NaN(), 0x1p40, 0x1p-24})
		f = math.Copysign(f, r.NormFloat64())
		seconds := xsd.NewDecimal(int64(r.Uint64())>>r.IntN(64), r.IntN(5))
		v := pick(r, []xsd.Value{
			{Space: xsd.Numeric, Number: xsd.NewDouble(f)}, {Space: xsd.Numeric, Number: xsd.NewFloat(float32(f))},
			{Space: xsd.Duration, DurationType: xsd.DayTime, Number: seconds},
		})
		if id := pack(&v); id != ids.None {
			packed++
			if want := rdf.Literal(string(v.Append(nil)), v.Datatype()); !IsPacked(id) || PackedTerm(id) != want {
				t.Fatalf("got %v, want %v", PackedTerm(id), want)
			}
		}
	}
	if packed < 15_000 {
		t.Errorf("only %d values were packed", packed)
	}
}

func TestCaseMappingAgreesWithTheFullRules(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	for _, m := range []*caseMapping{lower, upper} {
		full := m.full(language.Und)
		for c := range rune(0x1f000) {
			text := jumble(r, "a", "Z", "é", " ") + string(c) + pick(r, []string{"", "B", " "})
			if got, want := string(m.mapped(nil, text)), full.String(text); got != want {
				t.Fatalf("%+q: got %+q, want %+q", text, got, want)
			}
		}
	}
}

var hotPaths = []struct{ name, text, term string }{
	{"IntegerRange", "?x > 100 && ?x <= 900", "%d"},
	{"Arithmetic", "?x * 1.2 / ?y > 3", "%d.5"},
	{"Doubles", "?x < ?y", "%de-1"},
	{"Dates", `?x < ?y`, `"2%03d-01-01"^^xsd:date`},
	{"Contains", `CONTAINS(LCASE(CONCAT(?x, ?y)), "harbor")`, `"Some words about number %d"`},
	{"Regex", `REGEX(COALESCE(?x, ?y), "harbor|port", "i")`, `"Some words about number %d"`},
	{"RegexClasses", `REGEX(COALESCE(?x, ?y), "[a-z]+ \\d{3}$")`, `"Some wörds about number %d"`},
	{"BackReference", `REGEX(COALESCE(?x, ?y), "(\\d)\\1")`, `"Some words about number %d"`},
	{"Replace", `REPLACE(?x, "^https?://([^/]+)/.*$", "$1") = ?y`, `"http://example.org/things/%d"`},
	{"Accents", `UCASE(?x) = LCASE(?y)`, `"Élan à Αθήνα %d"`},
	{"DateArithmetic", `?x - ?y > "P1D"^^xsd:duration || ?x + "P1MT0.5S"^^xsd:duration < ?y`, `"2%03d-01-31T10:00:00Z"^^xsd:dateTime`},
	{"DateCast", `xsd:date(?x) < xsd:date(?y)`, `"2%03d-01-31"`},
	{"Cast", `xsd:integer(?x) < xsd:integer(?y)`, `"%d"`},
}

// filterer returns a function that filters 1,000 rows of distinct terms.
func filterer(t testing.TB, text, term string) func() {
	terms, cols := newTable(), make([][]ids.ID, 2)
	for i := range 1000 {
		cols[0] = append(cols[0], terms.ID(parseTerm(t, fmt.Sprintf(term, i))))
	}
	cols[1] = slices.Clone(cols[0])
	slices.Reverse(cols[1])
	ev, keep := evaluator(t, text, terms.keyed()), make([]int32, 0, 1000)
	return func() {
		if _, err := ev.Filter(cols, 1000, keep); err != nil {
			t.Fatal(err)
		}
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	for _, c := range hotPaths {
		filter := filterer(t, c.text, c.term)
		filter() // the table makes its keys on demand
		if n := testing.AllocsPerRun(2, filter); n > 0 {
			t.Errorf("%s: %v allocations", c.text, n)
		}
	}
}

func BenchmarkFilter(b *testing.B) {
	for _, c := range hotPaths {
		b.Run(c.name, func(b *testing.B) {
			filter := filterer(b, c.text, c.term)
			for b.Loop() {
				filter()
			}
		})
	}
}
