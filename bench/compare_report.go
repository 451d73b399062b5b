package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

// middle is the median, over the runs, of one of a query's times.
func (r *comparison) middle(at place, of func(timing) time.Duration) time.Duration {
	times := make([]time.Duration, len(r.times[at]))
	for i, t := range r.times[at] {
		times[i] = of(t)
	}
	return median(times)
}

func (r *comparison) warm(at place) time.Duration {
	return r.middle(at, func(t timing) time.Duration { return t.warm })
}

func (r *comparison) first(at place) time.Duration {
	return r.middle(at, func(t timing) time.Duration { return t.first })
}

func (r *comparison) counts(at place) bool { return r.faults[at] == nil && len(r.times[at]) > 0 }

// measuredOn returns the queries that rdfstore and a rival both answered, and alike.
func measuredOn(all []*comparison, rival place) []*comparison {
	return slices.DeleteFunc(slices.Clone(all), func(r *comparison) bool {
		return !r.counts(inOurProcess) || !r.counts(overHTTP) || !r.counts(rival)
	})
}

func (c *contest) report() {
	t := newTable("query", "rows", "checked", "over HTTP", "first run", "in-process", "first run")
	for _, r := range measuredOn(c.results, overHTTP) {
		t.add(r.title(), count(r.rows), r.evidence(store.Simple), duration(r.warm(overHTTP)), duration(r.first(overHTTP)),
			duration(r.warm(inOurProcess)), duration(r.first(inOurProcess)))
	}
	t.print(c.out, "Queries")
	c.reportBeside(onVirtuoso, "Virtuoso")
	c.reportBeside(onBaseline, "the baseline")

	left := newTable("query", "where", "why")
	for _, r := range c.results {
		for at, err := range r.faults {
			if err != nil {
				why, _, _ := strings.Cut(err.Error(), "\n")
				left.add(r.title(), place(at).String(), fmt.Sprintf("%.120s", why))
			}
		}
	}
	left.print(c.out, "Left out")
}

func (r *comparison) title() string {
	if r.group() == fresh {
		return r.name + ", fresh"
	}
	return r.name
}

// reportBeside prints how many times as fast as a rival rdfstore is: for each
// query, and the mean and the worst case of each group.
func (c *contest) reportBeside(rival place, name string) {
	columns := []string{name, "rdfstore", "speed", "speed in-process", "speed of first run"}
	each := newTable(append([]string{"query"}, columns...)...)
	means := newTable(slices.Concat([]string{"queries"}, columns, []string{"worst", "its speed", "slower"})...)
	speed := func(r *comparison) float64 { return float64(r.warm(rival)) / float64(r.warm(overHTTP)) }
	for _, group := range groups {
		rows := slices.DeleteFunc(measuredOn(c.results, rival), func(r *comparison) bool { return r.group() != group })
		if len(rows) == 0 {
			continue
		}
		slower := 0
		for _, r := range rows {
			each.add(append([]string{r.title()}, meanCells([]*comparison{r}, rival)...)...)
			if speed(r) < 1 {
				slower++
			}
		}
		worst := slices.MinFunc(rows, func(a, b *comparison) int { return cmp.Compare(speed(a), speed(b)) })
		means.add(slices.Concat([]string{fmt.Sprintf("%d %s", len(rows), group)}, meanCells(rows, rival),
			[]string{worst.name, ratio(speed(worst), 1), count(slower)})...)
	}
	each.print(c.out, "Beside "+name)
	means.print(c.out, "Geometric means beside "+name)
}

func meanCells(rows []*comparison, rival place) []string {
	mean := func(timeOf func(*comparison, place) time.Duration, at place) time.Duration {
		return geomean(rows, func(r *comparison) time.Duration { return timeOf(r, at) })
	}
	warm, first := (*comparison).warm, (*comparison).first
	theirs, ours := mean(warm, rival), mean(warm, overHTTP)
	return []string{duration(theirs), duration(ours), ratio(theirs, ours),
		ratio(theirs, mean(warm, inOurProcess)), ratio(mean(first, rival), mean(first, overHTTP))}
}
