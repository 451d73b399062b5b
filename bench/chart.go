package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strings"
	"time"
)

// The chart's measures, in pixels, and its colours.
const (
	chartWidth = 820
	plotLeft   = 180
	plotRight  = 730
	plotTop    = 72
	rowHeight  = 16
	ourColour  = "#0b6bcb"
	peerColour = "#d9730d"
)

// chart is a dot plot of query times on a logarithmic axis.
type chart struct {
	bytes.Buffer
	low, high float64 // powers of ten, of nanoseconds
}

func drawChart(rows []*comparison) []byte {
	c := chart{low: math.Inf(1)}
	levels, y := make([]int, len(rows)), plotTop
	for i, row := range rows {
		c.low = min(c.low, math.Floor(math.Log10(float64(min(row.warm(overHTTP), row.warm(onVirtuoso))))))
		c.high = max(c.high, math.Floor(math.Log10(float64(max(row.warm(overHTTP), row.warm(onVirtuoso)))))+1)
		if y += rowHeight; i > 0 && row.group() != rows[i-1].group() {
			y += rowHeight
		}
		levels[i] = y
	}
	height := y + 2*rowHeight
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" font-family="sans-serif" font-size="12">`+"\n", chartWidth, height)
	c.WriteString("<title>Query times of rdfstore and Virtuoso</title>\n" + `<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	c.drawFrame(y + rowHeight)
	for i, row := range rows {
		c.drawRow(row, levels[i])
	}
	c.WriteString("</svg>\n")
	return c.Bytes()
}

func (c *chart) x(d time.Duration) float64 {
	return plotLeft + (math.Log10(float64(d))-c.low)/(c.high-c.low)*(plotRight-plotLeft)
}

func (c *chart) drawFrame(bottom int) {
	c.text(plotLeft, 20, "start", "Time for a query over HTTP, on a logarithmic scale; further left is faster")
	c.ourMark(plotLeft+4, 40)
	c.text(plotLeft+14, 40, "start", "rdfstore")
	c.peerMark(plotLeft+94, 40)
	c.text(plotLeft+104, 40, "start", "Virtuoso")
	c.text(chartWidth-12, plotTop-8, "end", "speed")
	for power := c.low; power <= c.high; power++ {
		tick := time.Duration(math.Pow(10, power))
		c.line(c.x(tick), plotTop, c.x(tick), bottom, "#e4e4e4")
		c.text(c.x(tick), plotTop-8, "middle", strings.NewReplacer(".00 ", " ", ".0 ", " ").Replace(duration(tick)))
	}
}

func (c *chart) drawRow(row *comparison, y int) {
	c.text(plotLeft-12, y, "end", row.name)
	c.line(c.x(row.warm(overHTTP)), y, c.x(row.warm(onVirtuoso)), y, "#aaa")
	c.peerMark(c.x(row.warm(onVirtuoso)), y)
	c.ourMark(c.x(row.warm(overHTTP)), y)
	c.text(chartWidth-12, y, "end", ratio(row.warm(onVirtuoso), row.warm(overHTTP)))
}

func (c *chart) text(x float64, y int, anchor, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%d" text-anchor="%s" fill="#222">%s</text>`+"\n", x, y+4, anchor, html.EscapeString(text))
}

func (c *chart) line(x1 float64, y1 int, x2 float64, y2 int, colour string) {
	fmt.Fprintf(c, `<line x1="%.1f" y1="%d" x2="%.1f" y2="%d" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}

func (c *chart) ourMark(x float64, y int) {
	fmt.Fprintf(c, `<circle cx="%.1f" cy="%d" r="4.5" fill="%s"/>`+"\n", x, y, ourColour)
}

func (c *chart) peerMark(x float64, y int) {
	fmt.Fprintf(c, `<rect x="%.1f" y="%d" width="8" height="8" fill="%s"/>`+"\n", x-4, y-4, peerColour)
}
