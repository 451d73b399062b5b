package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// table is a Markdown table that is aligned as plain text too.
type table struct{ rows [][]string }

func newTable(header ...string) *table { return &table{rows: [][]string{header}} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// print writes the table under a heading, unless it is empty.
func (t *table) print(w io.Writer, heading string) {
	if len(t.rows) == 1 {
		return
	}
	widths := make([]int, len(t.rows[0]))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell), 3)
		}
	}
	rule := []string{strings.Repeat("-", widths[0])}
	for _, width := range widths[1:] {
		rule = append(rule, strings.Repeat("-", width-1)+":")
	}
	fmt.Fprintf(w, "### %s\n\n", heading)
	for _, row := range append([][]string{t.rows[0], rule}, t.rows[1:]...) {
		fmt.Fprintf(w, "| %-*s |", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(w, " %*s |", widths[i+1], cell)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w)
}

// number gives three digits, or all of a larger whole part.
func number(x float64) string {
	switch {
	case x < 10:
		return fmt.Sprintf("%.2f", x)
	case x < 100:
		return fmt.Sprintf("%.1f", x)
	}
	return count(int64(x + 0.5))
}

func count[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func duration(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return number(d.Seconds()*1e6) + " µs"
	case d < time.Second:
		return number(d.Seconds()*1e3) + " ms"
	}
	return number(d.Seconds()) + " s"
}

func size(bytes int64) string {
	switch {
	case bytes == 0:
		return "-"
	case bytes < 1e9:
		return number(float64(bytes)/1e6) + " MB"
	}
	return number(float64(bytes)/1e9) + " GB"
}

func ratio[T time.Duration | int64 | float64](a, b T) string {
	return number(float64(a)/float64(b)) + "×"
}

// machine describes what the figures were measured on.
func machine() string {
	description := fmt.Sprintf("%s, %s/%s, %d cores", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	if _, rest, ok := strings.Cut(string(cpus), "model name"); ok {
		model, _, _ := strings.Cut(strings.TrimLeft(rest, "\t :"), "\n")
		description += " of " + model
	}
	if memory, err := os.ReadFile("/proc/meminfo"); err == nil {
		description += ", " + size(statusBytes(string(memory), "MemTotal:"))
	}
	return description + "."
}
