package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

// target is something that answers queries.
type target interface {
	// answer runs a query for its answer. The time leaves out the digest.
	answer(ctx context.Context, text string) (answer, time.Duration, error)
	// drain runs a query and reads all of the result. It returns a size, which
	// is cheap to find and the same for equal answers.
	drain(ctx context.Context, text string) (int, error)
}

// slowQuery is the time from which a query is run only once.
const slowQuery = 5 * time.Second

type measurement struct {
	answer
	time time.Duration
}

// measure runs a query once to check it and warm the caches, and then returns
// the median of the runs that repeat makes.
func measure(ctx context.Context, t target, q query, regime store.Regime, budget time.Duration) (measurement, error) {
	got, took, err := t.answer(ctx, q.text)
	if err != nil {
		return measurement{}, fmt.Errorf("%s: %w", q.name, err)
	}
	if err := q.check(regime, got); err != nil || took >= slowQuery {
		return measurement{got, took}, err
	}
	warm, err := warmTime(ctx, t.drain, q.text, !got.inexact, budget)
	if err != nil {
		return measurement{}, fmt.Errorf("%s: %w", q.name, err)
	}
	return measurement{got, warm}, nil
}

// warmTime is the median time of a query that has been run before.
func warmTime(ctx context.Context, drain func(context.Context, string) (int, error), text string, sameSize bool, budget time.Duration) (time.Duration, error) {
	first := -1
	times, err := repeat(budget, func() error {
		size, err := drain(ctx, text)
		if first < 0 {
			first = size
		}
		if err == nil && sameSize && size != first {
			err = fmt.Errorf("the size of the answer went from %d to %d", first, size)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return median(times), nil
}

func measureAll(ctx context.Context, t target, queries []query, regime store.Regime, budget time.Duration) ([]measurement, error) {
	all := make([]measurement, len(queries))
	for i, q := range queries {
		var err error
		if all[i], err = measure(ctx, t, q, regime, budget); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// agree reports an error unless two measurements of q found the same answer.
func agree(q query, a measurement, whereA string, b measurement, whereB string) error {
	if a.answer != b.answer {
		return fmt.Errorf("%s: %v %s, but %v %s", q.name, a.answer, whereA, b.answer, whereB)
	}
	return nil
}

// repeat times f until the budget is spent. Unless f is slow it runs at least
// three times, so that one stall is not the median.
func repeat(budget time.Duration, f func() error) ([]time.Duration, error) {
	const fewest, patience = 3, 2 * time.Second
	var times []time.Duration
	for start := time.Now(); ; {
		took, err := timed(f)
		if err != nil {
			return nil, err
		}
		times = append(times, took)
		if spent := time.Since(start); spent >= budget && (len(times) >= fewest || spent >= patience) {
			return times, nil
		}
	}
}

func timed(f func() error) (time.Duration, error) {
	start := time.Now()
	err := f()
	return time.Since(start), err
}

// quantile sorts values, of which there is at least one.
func quantile[T time.Duration | float64](values []T, q float64) T {
	slices.Sort(values)
	return values[int(q*float64(len(values)-1))]
}

func median[T time.Duration | float64](values []T) T { return quantile(values, 0.5) }

func mean(times []time.Duration) time.Duration {
	var sum time.Duration
	for _, t := range times {
		sum += t
	}
	return sum / time.Duration(len(times))
}

// geomean returns the geometric mean of the items' times.
func geomean[T any](items []T, timeOf func(T) time.Duration) time.Duration {
	sum := 0.0
	for _, item := range items {
		sum += math.Log(float64(max(timeOf(item), 1)))
	}
	return time.Duration(math.Round(math.Exp(sum / float64(len(items)))))
}

func (m measurement) duration() time.Duration { return m.time }
