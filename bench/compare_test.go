package main

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func compared(name string, ours, virtuoso time.Duration) *comparison {
	r := &comparison{query: query{name: name}}
	for at, took := range map[place]time.Duration{inOurProcess: ours / 2, overHTTP: ours, onVirtuoso: virtuoso} {
		r.times[at] = []timing{{took, 9 * took}, {took, took}, {took, took / 9}}
	}
	return r
}

func TestMeansAreOfMiddleRunsWhoseAnswersAgree(t *testing.T) {
	var out strings.Builder
	c := contest{results: []*comparison{
		compared("A1", time.Millisecond, 32*time.Millisecond),
		compared("A2", time.Second, time.Second/2),
		compared("A3", time.Millisecond, time.Hour),
	}}
	c.out = &out
	c.results[2].faults[onVirtuoso] = errors.New("another answer")
	c.report()
	got := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{"| 2 analytic | 126 ms | 31.6 ms | 4.00× | 8.00× | 4.00× | A2 | 0.50× | 1 |", "| A3 | on Virtuoso | another answer |"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
	if err := c.failures(); err != nil {
		t.Errorf("Virtuoso's answer failed the run: %v", err)
	}
	if c.results[0].faults[onBaseline] = errors.New("another answer"); c.failures() == nil {
		t.Error("the baseline's answer did not fail the run")
	}
}

func TestAnswersAreAlikeOnlyInWhatVirtuosoRespells(t *testing.T) {
	for _, c := range []struct {
		ours, theirs string
		want         bool
	}{
		{"a\t1.50|b\ttrue", "b\t1|a\t1.5", true},
		{"a\t1.2345678E0", "a\t1.23457", true},
		{"Athènes", "Athenes", false},
		{"1000000", "1000001", false},
		{"a\t1.5", "a\t1.51", false},
		{"a\t1|b\t2", "a\t2|b\t1", false},
		{"a|a|b", "a|b|b", false},
		{"a", "a|a", false},
	} {
		if got := alike(strings.Split(c.ours, "|"), strings.Split(c.theirs, "|")); got != c.want {
			t.Errorf("%q and %q: got %v", c.ours, c.theirs, got)
		}
	}
}

func TestDigestsIgnoreOnlyTheLastDigitsOfFloats(t *testing.T) {
	same := func(a, b string) bool { return digestOf([]string{a}) == digestOf([]string{b}) }
	if !same("E\t1.0828428E0", "E\t1.082843E0") || same("1.08E0", "1.09E0") || same("1.0828428", "1.082843") {
		t.Error("floats are not rounded to three digits, or decimals are too")
	}
}
