package expr

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

func aggregate(f algebra.SetFunc, terms Terms, values, weights []ids.ID) Accumulator {
	a := NewAccumulator(algebra.Aggregate{Func: f, Separator: "|"}, terms)
	a.Add(make([]int32, len(values)), values, weights)
	return a
}

func TestAggregates(t *testing.T) {
	for _, c := range []struct {
		f            algebra.SetFunc
		values, want string
	}{
		{algebra.Sum, "", "0"},
		{algebra.Sum, "1.0 2.2 3.5", "6.7"},
		{algebra.Sum, "2E-1 0.2", "4.0E-1"},
		{algebra.Sum, strings.Repeat("500000000000000000 ", 40), "20000000000000000000"},
		{algebra.Sum, "1 -", "-"},
		{algebra.Sum, `1 "2"`, "-"},
		{algebra.Avg, "", "0"},
		{algebra.Avg, "1 2 3", "2.0"},
		{algebra.Sum, `"P20Y"^^xsd:yearMonthDuration "P10M"^^xsd:yearMonthDuration`, `"P20Y10M"^^xsd:yearMonthDuration`},
		{algebra.Avg, `"P20Y"^^xsd:yearMonthDuration "P10M"^^xsd:yearMonthDuration`, `"P10Y5M"^^xsd:yearMonthDuration`},
		{algebra.Avg, `"P1D"^^xsd:dayTimeDuration "-PT1S"^^xsd:dayTimeDuration`, `"PT11H59M59.5S"^^xsd:dayTimeDuration`},
		{algebra.Sum, `"P1M"^^xsd:duration "-P1D"^^xsd:dayTimeDuration "P2D"^^xsd:duration`, `"P1M1D"^^xsd:duration`},
		{algebra.Sum, `"P1M"^^xsd:duration "-P1D"^^xsd:duration`, "-"},
		{algebra.Sum, `"P1D"^^xsd:duration 1`, "-"},
		{algebra.Sum, `1.5 "P1D"^^xsd:duration`, "-"},
		{algebra.Max, `"PT25H"^^xsd:dayTimeDuration "P1D"^^xsd:duration`, `"PT25H"^^xsd:dayTimeDuration`},
		{algebra.Min, `"b" "a"^^xsd:token "c"`, `"a"^^xsd:token`},
		{algebra.Min, "", "-"},
		{algebra.Min, "3 - 02 2.5", "02"},
		{algebra.Max, `:a 10 "b" "a"`, `"b"`},
		{algebra.Sample, "- :a :b", ":a"},
		{algebra.GroupConcat, "", `""`},
		{algebra.GroupConcat, `"" "a"@en 01 :b`, `"|a|01|http://example.org/b"`},
		{algebra.GroupConcat, `"a" _:b`, "-"},
	} {
		terms := newTable()
		a := aggregate(c.f, terms, terms.column(t, strings.Fields(c.values)...), nil)
		if got := terms.Term(a.Result(0)); a.Err() != nil || got != parseTerm(t, c.want) {
			t.Errorf("%s of %s: got %v, %v, want %s", c.f, c.values, got, a.Err(), c.want)
		}
	}
}

func TestSumReportsANumberAmongDurations(t *testing.T) {
	terms := newTable()
	for _, values := range [][]string{{`"P1D"^^xsd:duration`, "1"}, {"1", `"P1D"^^xsd:duration`}} {
		if got := Rejected(aggregate(algebra.Sum, terms, terms.column(t, values...), nil)); !slices.Equal(got, []int32{1}) {
			t.Errorf("%v: got %v", values, got)
		}
	}
}

func TestWeightsAndMergingChangeNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	terms := newTable()
	pool := terms.column(t, "1", "01", "1.0", "-7", "2.25", "576460752303423487", "-576460752303423488", "99999999999999999999", "3", `"a"`, `"b"@en`, ":c", "-")
	durations := terms.column(t, `"P1M"^^xsd:duration`, `"-P1Y"^^xsd:yearMonthDuration`, `"PT0.5S"^^xsd:dayTimeDuration`, `"-P1D"^^xsd:dayTimeDuration`, "1")
	for range 3000 {
		pool := pick(r, [][]ids.ID{pool, durations})
		f := pick(r, []algebra.SetFunc{algebra.Sum, algebra.Avg, algebra.Min, algebra.Max, algebra.Sample, algebra.GroupConcat})
		var values, weights, repeated []ids.ID
		for range r.IntN(8) {
			id, weight := pick(r, pool), 1+r.IntN(3)*r.IntN(9)
			values, weights = append(values, id), append(weights, ids.ID(weight))
			repeated = append(repeated, slices.Repeat([]ids.ID{id}, weight)...)
		}
		cut := r.IntN(len(values) + 1)
		merged := aggregate(f, terms, nil, nil)
		merged.Merge(aggregate(f, terms.keyed(), values[:cut], weights[:cut]), []int32{2})
		merged.Merge(aggregate(f, terms, values[cut:], weights[cut:]), []int32{2})
		if got, want := merged.Result(2), aggregate(f, pick(r, []Terms{terms, terms.keyed()}), repeated, nil).Result(0); got != want || merged.Size() == 0 {
			t.Fatalf("%s: got %v, want %v", f, terms.Term(got), terms.Term(want))
		}
	}
}

func TestGroupConcatLimit(t *testing.T) {
	terms := newTable()
	err := aggregate(algebra.GroupConcat, terms, terms.column(t, `"a"`), []ids.ID{1 << 60}).Err()
	if _, ok := errors.AsType[*errs.LimitError](err); !ok {
		t.Errorf("got %v", err)
	}
}

type budgetedTerms struct {
	Terms
	left int64
}

func (b *budgetedTerms) Reserve(bytes int64) bool {
	b.left -= bytes
	return b.left >= 0
}

func TestGroupConcatKeepsToItsBudgetWithinABatch(t *testing.T) {
	const budget = 1 << 20
	table := newTable()
	short, long := table.column(t, `"a"`), table.column(t, `"`+strings.Repeat("a", 20_000)+`"`)
	groups := make([]int32, 100)
	for i := range groups {
		groups[i] = int32(i)
	}
	for name, batch := range map[string][2][]ids.ID{
		"weights":     {slices.Repeat(short, 100), slices.Repeat([]ids.ID{20_000}, 100)},
		"long values": {slices.Repeat(long, 100), nil},
	} {
		a := NewAccumulator(algebra.Aggregate{Func: algebra.GroupConcat}, &budgetedTerms{table, budget})
		if a.Add(groups, batch[0], batch[1]); a.Err() == nil || a.Size() > budget*5/4 {
			t.Errorf("%s: grew to %d bytes, with the error %v", name, a.Size(), a.Err())
		}
	}

	terms := &budgetedTerms{table, budget}
	whole := aggregate(algebra.GroupConcat, terms, long, []ids.ID{10})
	whole.Merge(aggregate(algebra.GroupConcat, terms, long, []ids.ID{10}), []int32{0})
	if whole.Result(0) == ids.None || terms.left != budget {
		t.Errorf("%d bytes stay charged, with the error %v", budget-terms.left, whole.Err())
	}
}
