package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/screen"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// leaders is the best values of a plan.Leaders so far. All steps and cores share
// it. An end of the order that is not wanted is nil.
type leaders struct {
	reading         screen.Reading
	least, greatest *screen.Cutoff
}

func (q *query) leadersOf(wanted *plan.Leaders) leaders {
	l := shared(q, &q.leaders, wanted)
	q.mu.Lock()
	defer q.mu.Unlock()
	if wanted.Least && l.least == nil {
		l.least = screen.NewCutoff(wanted.Keep, false, wanted.Distinct)
	}
	if wanted.Greatest && l.greatest == nil {
		l.greatest = screen.NewCutoff(wanted.Keep, true, wanted.Distinct)
	}
	l.reading = wanted.Reading
	return *l
}

func (l *leaders) beaten(s summary.Summary) bool {
	return (l.least == nil || l.least.Beaten(s)) && (l.greatest == nil || l.greatest.Beaten(s))
}

func (b builder) newCutoff(n *plan.Cutoff) operator {
	s, best, column := &selector{}, b.leadersOf(n.Leaders), n.Input.Common().Column(n.Var)
	var values summarizer
	s.init(b, n, func(in *batch) {
		terms := unbound
		if column >= 0 {
			terms = in.cols[column]
		}
		summaries := values.summarize(s.query, terms[:in.n])
		for row, id := range terms[:in.n] {
			if expr.IsPacked(id) {
				summaries[row] = expr.PackedSummary(id)
			}
		}
		if best.reading != (screen.Reading{}) {
			for row, value := range summaries {
				summaries[row] = best.reading.Of(value)
			}
		}
		for _, end := range [...]*screen.Cutoff{best.least, best.greatest} {
			if n.Final && end != nil {
				end.Show(summaries)
			}
		}
		for row, value := range summaries {
			if !best.beaten(value) {
				s.add(row)
			}
		}
	})
	return s
}
