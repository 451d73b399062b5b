package expr

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestExpressions(t *testing.T) {
	for _, name := range []string{"expressions", "dates", "xpath"} {
		t.Run(name, func(t *testing.T) { testExpressions(t, "testdata/"+name+".txt") })
	}
}

func testExpressions(t *testing.T, path string) {
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(file)) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		text, want, _ := strings.Cut(line, " => ")
		if got, err := compute(t, text, testEnv()); err != nil || got != parseTerm(t, want) {
			t.Errorf("%s: got %v, %v", line, got, err)
		}
	}
}

func TestFatalErrors(t *testing.T) {
	env := testEnv()
	env.Functions["urn:panics"] = func([]rdf.Term) (rdf.Term, error) { panic("oops") }
	env.Functions["urn:invalid"] = func([]rdf.Term) (rdf.Term, error) { return rdf.Var("v"), nil }
	for text, want := range map[string]string{
		`REGEX("a", CONCAT("(?=", "a)"))`:                               "look-around",
		`REGEX("a", "` + strings.Repeat(`[\\w]`, 9999) + `")`:           "size limit",
		`<urn:absent>(1)`:                                               "unknown function",
		`math:sqrt(1, 2)`:                                               "takes 2 arguments",
		`"P1D"^^xsd:duration * 1e30`:                                    "duration size",
		`"P1Y"^^xsd:duration * 1e30`:                                    "duration size",
		`"99999999999-12-31"^^xsd:date + "P1D"^^xsd:duration`:           "year size",
		`"99999999999-12-31"^^xsd:date + "P99999999999Y"^^xsd:duration`: "year size",
		`xsd:integer(1, 2)`:                                             "takes 2 arguments",
		`COALESCE(<urn:panics>(), 1)`:                                   "<urn:panics> panicked: oops",
		`<urn:invalid>()`:                                               "bad result",
		strings.Repeat("9", 10_001) + " > 1":                            "number size limit",
	} {
		if _, err := compute(t, text, env); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func TestErrorOfRegisteredFunctionIsUnbound(t *testing.T) {
	env := &Env{Functions: map[string]Function{"urn:f": func([]rdf.Term) (rdf.Term, error) { return rdf.Integer(1), errors.New("no") }}}
	if got, err := compute(t, "COALESCE(<urn:f>(), 2)", env); err != nil || got != rdf.Integer(2) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestStringsCannotGrowWithoutBound(t *testing.T) {
	long := rdf.String(strings.Repeat("a", 2<<20))
	for _, text := range []string{
		"CONCAT(?x" + strings.Repeat(", ?x", 32) + ")", `REPLACE(?x, "a", ?x)`, `REPLACE(SUBSTR(?x, 1, 99), "[ab]", ?x)`,
	} {
		_, err := compute(t, text, testEnv(), long)
		if _, ok := errors.AsType[*errs.LimitError](err); !ok {
			t.Errorf("%.40s: got %v", text, err)
		}
	}
}

// Left alone, each of these would take hours.
func TestCancellationEndsAMatch(t *testing.T) {
	for _, text := range []string{`REGEX(?x, "` + strings.Repeat("[ab]{1000}", 100) + `[cd]")`, `REPLACE(?x, "a*b|a", "")`} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		_, err := compute(t, text, &Env{Context: ctx}, rdf.String(strings.Repeat("a", 8<<20)))
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.30s: got %v", text, err)
		}
	}
}

func TestPure(t *testing.T) {
	for text, want := range map[string]bool{
		"xsd:integer(?x) + YEAR(NOW())": true, "1 + RAND()": false, "STR(UUID())": false, "BNODE(?x)": false, "<urn:f>(?x)": false,
		"math:sqrt(fn:abs(?x))": true,
	} {
		if Pure(parseExpr(t, text)) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestBlankNodesDifferBetweenRows(t *testing.T) {
	terms := newTable()
	out := make([]ids.ID, 2)
	err := evaluator(t, "BNODE(?x)", terms).Eval([][]ids.ID{terms.column(t, `"a"`, `"a"`)}, 2, out)
	if err != nil || out[0] == out[1] || !out[0].IsBlank() {
		t.Errorf("got %v, %v", out, err)
	}
}

func TestTotalOrder(t *testing.T) {
	sorted := []string{
		"-", "_:a", ":a", ":ab", `"NaN"^^xsd:double`, `"-INF"^^xsd:float`, "-100000000000000000000", "-1.5", "-1", "0", "1e-30", "1.25", "2",
		"9007199254740992", "9007199254740993", `"INF"^^xsd:double`, "false", "true",
		`"2020-01-01T12:00:00+05:00"^^xsd:dateTime`, `"2020-01-01T08:00:00"^^xsd:dateTime`, `"1999-01-01"^^xsd:date`,
		`""`, `"a"`, `"a"@en`, `"a\u0000"`, `"b"@de`, `"é"`, `"a"^^:t`, `"x"^^xsd:integer`,
	}
	terms := newTable()
	ev, cols := evaluator(t, "?x", terms), [][]ids.ID{terms.column(t, sorted...)}
	var last []byte
	for row, text := range sorted {
		key, err := ev.AppendOrderKey(nil, cols, row)
		if err != nil || row > 0 && (bytes.Compare(last, key) >= 0 || bytes.HasPrefix(key, last)) {
			t.Errorf("%s: key %x after %x, %v", text, key, last, err)
		}
		last = key
	}
}

func TestIDsAloneDecide(t *testing.T) {
	terms := newTable()
	cols := [][]ids.ID{terms.column(t, ":a", "_:b", "5", "-"), terms.column(t, ":a", `"s"`, "7", ":c")}
	for text, want := range map[string][]int32{
		"BOUND(?x)": {0, 1, 2}, "isIRI(?x) || isBlank(?x)": {0, 1}, "sameTerm(?y, 's')": {1}, "?x != ?y": {1, 2},
		"?x * 2 > 9": {2}, "?y = 's'": {1}, "?y IN (:c, :d)": {3}, "isLiteral(?y) && ?y != :a": {1, 2},
	} {
		got, err := evaluator(t, text, terms).Filter(cols, 4, nil)
		if err != nil || !slices.Equal(got, want) || terms.fetched > 0 {
			t.Errorf("%s: got %v, %v, with %d terms fetched", text, got, err, terms.fetched)
		}
		terms.fetched = 0
	}
}

func TestOncePerDistinctID(t *testing.T) {
	terms := newTable()
	column := slices.Repeat(terms.column(t, `"ab"`, `"cd"`, `"1"`), 100)
	got, err := evaluator(t, `REGEX(?x, "[ac]")`, terms).Filter([][]ids.ID{column}, len(column), nil)
	if err != nil || len(got) != 200 || terms.fetched != 3 {
		t.Errorf("got %d rows, %v, with %d terms fetched", len(got), err, terms.fetched)
	}
}

func TestMemoStaysRightAndBounded(t *testing.T) {
	var m memo
	for i := range 4 * maxMemo {
		key := ids.ID(1 + i/2)
		entry, known := m.entry(key)
		if known && *entry != key*3 || len(m.slots) > maxMemo {
			t.Fatalf("key %d gives %d, in %d slots", key, *entry, len(m.slots))
		}
		*entry = key * 3
	}
}
