package exec_test

import (
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
)

const measurements = 20_000

// measured has things with a value of each sort, in no order.
func measured(tb testing.TB) plan.Source {
	const xsd = "^^<http://www.w3.org/2001/XMLSchema#"
	each := func(format string) string {
		return enginetest.Lines(measurements, format, func(i int) (int, int) { return i, i*7919%measurements + 10_000 })
	}
	years := func(zone string) string {
		return enginetest.Lines(measurements/4, `:n%d :at "%04d-06-01T12:00:00`+zone+`"`+xsd+`dateTime> .`, func(i int) (int, int) { return i, i + 1 })
	}
	return enginetest.New(tb).Load(each(`:n%d :size %d .`), each(`:n%d :weight %d.5 .`), each(`:n%d :mass %de0 .`),
		each(`:n%d :name "%d and more"@en .`), each(`:n%d :price "%d.99"^^:euro .`), years(""), years("Z"), years("+02:00"))
}

// rowsOf returns how many rows the steps with one of the given names have yielded.
func rowsOf(t *plan.Tree, names string) (n int64) {
	if strings.Contains(names, t.Operator) {
		n = t.Rows
	}
	for _, child := range t.Children {
		n += rowsOf(child, names)
	}
	return n
}

func TestValuesOutOfTheRunningAreNotReadOrJoined(t *testing.T) {
	src := measured(t)
	const read, joined = "Scan LookupJoin MergeJoin", "LookupJoin MergeJoin HashJoin"
	for _, c := range []struct {
		query, steps string
		rows         int
	}{
		{`SELECT * { ?n :size ?v ; :name ?l FILTER(?v >= 12000 && ?v < 12010) }`, read, 10},
		{`SELECT * { ?n ?p ?v FILTER(?v = 12000.50) ?n :weight [] }`, joined, 1},
		{`SELECT * { ?n ?p ?v FILTER(?v = "1999-06-01T12:00:00"^^<http://www.w3.org/2001/XMLSchema#dateTime>) }`, read, 1},
		{`SELECT * { ?n :at ?v FILTER(YEAR(?v) IN (1999, 2001)) }`, read, 6},
		{`SELECT (COUNT(*) AS ?c) { ?n :weight ?v FILTER(?v > 11000) }`, read, 1},
		{`SELECT (MIN(?v) AS ?a) (MAX(?v) AS ?b) { ?n :at ?v }`, read, 1},
		{`SELECT * { ?n :weight ?v ; :name ?l } ORDER BY DESC(?v) LIMIT 10`, read, 10},
		{`SELECT * { ?n :mass ?v ; :name ?l } ORDER BY ?v LIMIT 10`, joined, 10},
		{`SELECT * { ?n :size ?v ; :name ?l } ORDER BY DESC(?l) LIMIT 10`, joined, 10},
		{`SELECT * { ?n :price ?v ; :name ?l } ORDER BY <http://www.w3.org/2001/XMLSchema#double>(STR(?v)) LIMIT 10`, joined, 10},
	} {
		result := start(t, src, c.query, plan.RunOptions{Analyze: true, Workers: 1})
		got := 0
		for result.Next() {
			got++
		}
		if work := rowsOf(result.Explain(), c.steps); result.Err() != nil || got != c.rows || work == 0 || work > measurements/40 {
			t.Errorf("%s: %d rows, want %d, after %d rows of %s: %v", c.query, got, c.rows, work, c.steps, result.Err())
		}
	}
}

func BenchmarkScreening(b *testing.B) {
	src := measured(b)
	for name, query := range map[string]string{
		"language": `SELECT * { ?n :name ?v FILTER(LANG(?v) = "de") }`,
		"prefix":   `SELECT * { ?n :name ?v FILTER(STRSTARTS(?v, "1234")) }`,
		"double":   `SELECT * { ?n :mass ?v FILTER(?v < 10010) }`,
		"top":      `SELECT * { ?n :name ?v } ORDER BY ?v LIMIT 10`,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for result := start(b, src, query, plan.RunOptions{Workers: 1}); result.Next(); {
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*measurements), "ns/row")
		})
	}
}
