package rdfio

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	cellGap = len(" | ")
	// A column narrower than this would show too little of a cut value.
	minCutWidth = 12
	// minTableWidth leaves room for a name, a value and the gap between them.
	minTableWidth = 2*minCutWidth + cellGap
)

// tableWidth returns the width of a line if no column is wider than most.
func tableWidth(widths []int, most int) int {
	total := cellGap * (len(widths) - 1)
	for _, w := range widths {
		total += min(w, most)
	}
	return total
}

// fitColumns narrows the widest columns until a line takes at most width.
func fitColumns(widths []int, width int) []int {
	most := min(slices.Max(widths), width)
	for most > 1 && tableWidth(widths, most) > width {
		most--
	}
	spare := width - tableWidth(widths, most)
	fitted := make([]int, len(widths))
	for i, w := range widths {
		if fitted[i] = min(w, most); w > most && spare > 0 {
			fitted[i]++
			spare--
		}
	}
	return fitted
}

// elide replaces the middle of a text of the given width by "…", so that it takes
// at most room. It returns the new text and its width.
func elide(text string, width, room int) (string, int) {
	head := (room - 1) * 2 / 3
	if !strings.HasPrefix(text, `"`) {
		head = (room - 1) / 3 // IRIs differ at their ends
	}
	headEnd, headWidth := 0, 0
	rest, restWidth, state := text, width, -1
	for rest != "" && headWidth+1+restWidth > room {
		start := len(text) - len(rest)
		var w int
		_, rest, w, state = uniseg.FirstGraphemeClusterInString(rest, state)
		if restWidth -= w; start == headEnd && headWidth+w <= head {
			headEnd, headWidth = len(text)-len(rest), headWidth+w
		}
	}
	return text[:headEnd] + "…" + rest, headWidth + 1 + restWidth
}
