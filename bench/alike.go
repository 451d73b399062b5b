package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// tolerance is how far, as a share of the larger, two numbers that are not both
// whole may differ. Virtuoso prints six digits, and sums floats in another order.
const tolerance = 1e-4

// alike reports whether two answers are the same but for the order of their rows
// and the spelling of numbers and booleans, which Virtuoso changes.
func alike(a, b []string) bool {
	return len(a) == len(b) && slices.EqualFunc(outlines(a), outlines(b), func(x, y outline) bool {
		return x.text == y.text && slices.EqualFunc(x.numbers, y.numbers, near)
	})
}

// outline is a row with its numbers taken out of its text.
type outline struct {
	text    string
	numbers []float64
}

func outlines(lines []string) []outline {
	rows := make([]outline, len(lines))
	for i, line := range lines {
		values := strings.Split(line, "\t")
		for j, value := range values {
			if n, ok := numberOf(value); ok {
				values[j], rows[i].numbers = "#", append(rows[i].numbers, n)
			}
		}
		rows[i].text = strings.Join(values, "\t")
	}
	slices.SortFunc(rows, func(x, y outline) int {
		return cmp.Or(strings.Compare(x.text, y.text), slices.Compare(x.numbers, y.numbers))
	})
	return rows
}

func numberOf(value string) (float64, bool) {
	switch value {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	n, err := strconv.ParseFloat(value, 64)
	return n, err == nil && !math.IsNaN(n)
}

func near(x, y float64) bool {
	if x == math.Trunc(x) && y == math.Trunc(y) {
		return x == y
	}
	return math.Abs(x-y) <= tolerance*max(math.Abs(x), math.Abs(y))
}
