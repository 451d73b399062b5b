package store

import (
	"fmt"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// Plan is one step of a query's plan, with the steps that feed it. It is for
// people to read: which operators there are, and their details, may change in
// any release.
type Plan struct {
	Operator string  `json:"operator"`
	Detail   string  `json:"detail,omitempty"` // the pattern, expression or variables it works on
	Estimate float64 `json:"estimate"`         // rows that the planner expected

	// Analyzed says whether the query was run, and so Rows and Time are set.
	Analyzed bool          `json:"analyzed"`
	Rows     int64         `json:"rows"`
	Time     time.Duration `json:"time_ns"` // with that of the children, summed over cores

	Children []*Plan `json:"children,omitempty"`
}

func newPlan(t *plan.Tree) *Plan {
	p := &Plan{Operator: t.Operator, Detail: t.Detail, Estimate: t.Estimate, Analyzed: t.Analyzed, Rows: t.Rows, Time: t.Time}
	for _, child := range t.Children {
		p.Children = append(p.Children, newPlan(child))
	}
	return p
}

// String draws the tree, a step to a line.
func (p *Plan) String() string {
	var b strings.Builder
	p.draw(&b, "", "")
	return b.String()
}

// maxIndent keeps the drawing of a very deep plan linear in size.
const maxIndent = 300

func (p *Plan) draw(b *strings.Builder, first, rest string) {
	fmt.Fprintf(b, "%s%s  (estimate %.0f", first, strings.TrimSpace(p.Operator+" "+p.Detail), p.Estimate)
	if p.Analyzed {
		fmt.Fprintf(b, ", rows %d, time %.3f ms", p.Rows, p.Time.Seconds()*1000)
	}
	b.WriteString(")\n")
	for i, child := range p.Children {
		switch {
		case len(rest) > maxIndent:
			child.draw(b, rest+"… ", rest)
		case i == len(p.Children)-1:
			child.draw(b, rest+"└─ ", rest+"   ")
		default:
			child.draw(b, rest+"├─ ", rest+"│  ")
		}
	}
}
